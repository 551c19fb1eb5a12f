#!/usr/bin/env bash
# Submits a run to Slurm: a job array with one job for each shard, and a merge job that follows it.
#
#   scripts/submit-slurm.sh [--from FROM] [--cut Y] FOLDER TO SHARDS [SBATCH OPTION...]
#   scripts/submit-slurm.sh "$HOME/big run" 1e13 64 --cpus-per-task=8 --mem=32G --time=4:00:00
#
# Every node must see FOLDER and the binary, which is $STORMER or target/release/stormer. A job uses
# the cores and memory of its allocation. Before its time is up it saves and requeues itself. The
# merge job writes FOLDER/merged.stormer and FOLDER/table.txt. The same command again does what is
# missing. Standard output gets the ids of the two jobs.
set -euo pipefail

# Seconds that a job leaves unused at the end of its allocation, to save and requeue.
readonly MARGIN=30
# The part of the allocation's memory, in percent, that the program may use.
readonly MEMORY_SHARE=90

fail() {
    echo "submit-slurm.sh: $*" >&2
    exit 1
}

usage() {
    echo "usage: submit-slurm.sh [--from FROM] [--cut Y] FOLDER TO SHARDS [SBATCH OPTION...]" >&2
    exit 2
}

# The seconds left to a job, from Slurm's [[days-]hours:]minutes:seconds. Nothing if unlimited.
seconds_left() {
    local left
    left=$(squeue --noheader --jobs "$1" --format %L)
    if [[ $left =~ ^(([0-9]+)-)?(([0-9]+):)?([0-9]+):([0-9]+)$ ]]; then
        local part=("${BASH_REMATCH[@]}")
        echo $(((10#0${part[2]} * 24 + 10#0${part[4]}) * 3600 + 10#${part[5]} * 60 + 10#${part[6]}))
    fi
}

# One field of a run file's status.
field() {
    "$stormer" status --format json "$2" | sed -n "s/^  \"$1\": \"\{0,1\}\([^\",]*\).*/\1/p"
}

shard_job() {
    local shards=$1 index=$SLURM_ARRAY_TASK_ID
    shift
    local job=${SLURM_ARRAY_JOB_ID}_$index file=shard-$index-of-$shards.stormer
    local cores=${SLURM_CPUS_PER_TASK:-$SLURM_CPUS_ON_NODE}
    local mebibytes=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * cores))}
    local limits=(--threads "$cores") left
    if ((mebibytes > 0)); then
        limits+=(--memory "$((mebibytes * MEMORY_SHARE / 100))MiB")
    fi
    left=$(seconds_left "$job")
    if [[ -n $left ]]; then
        limits+=(--time-limit "$((left > 2 * MARGIN ? left - MARGIN : left / 2 + 1))s")
    fi
    local before=0.0 code=0 signalled=''
    if [[ -s $file ]]; then
        before=$(field share_done "$file")
    fi
    echo "shard $index/$shards on $HOSTNAME, restart ${SLURM_RESTART_COUNT:-0}," \
        "share done $before: ${limits[*]}"

    # To cancel or preempt a job, Slurm signals all its processes. The shell waits for the save.
    trap 'signalled=yes' TERM
    "$stormer" run "$file" --shard "$index/$shards" "$@" "${limits[@]}" || code=$?
    if ((code == 3)) && [[ -z $signalled ]]; then
        [[ $(field share_done "$file") != "$before" ]] ||
            fail "no task finished within the time limit; submit again with a longer --time"
        scontrol requeue "$job"
    fi
    exit "$code"
}

merge_job() {
    "$stormer" merge merged.stormer shard-*-of-"$1".stormer
    "$stormer" table --run merged.stormer | tee table.txt
    [[ $(field state merged.stormer) == finished ]] ||
        fail "some shards did not finish; see their logs, then submit again"
}

submit() {
    local run=()
    while [[ ${1-} == --from || ${1-} == --cut ]]; do
        (($# >= 2)) || usage
        run+=("$1=$2")
        shift 2
    done
    [[ $# -ge 3 && $1 != -* && $3 =~ ^[1-9][0-9]*$ ]] || usage
    local folder=$1 shards=$3 array merge
    run+=("--to=$2")
    shift 3

    stormer=$(command -v "${STORMER:-$(dirname "$0")/../target/release/stormer}") ||
        fail "no stormer binary: run cargo build --release, or set STORMER"
    [[ $stormer == /* ]] || stormer=$PWD/$stormer
    [[ $folder == /* ]] || folder=$PWD/$folder
    # A mistake in the request shows here, not in every job.
    "$stormer" run "$folder/shard-1-of-$shards.stormer" --shard "1/$shards" "${run[@]}" \
        --dry-run >/dev/null
    mkdir -p "$folder"

    # Slurm reads % in the whole path of a log as a pattern.
    local logs=${folder//%/%%}
    local common=(--parsable --chdir "$folder" --open-mode append --nodes 1 --ntasks 1)
    array=$(sbatch "${common[@]}" --job-name stormer --output "$logs/shard-%a.log" --requeue \
        --array "1-$shards" "$@" "$0" --shard-job "$stormer" "$shards" "${run[@]}")
    array=${array%%;*}
    # The merge keeps the user's account and partition, but needs one core and no array.
    local options=() option
    while (($#)); do
        option=$1
        shift
        case $option in
            -a | --array) shift ;;
            -a* | --array=*) ;;
            *) options+=("$option") ;;
        esac
    done
    merge=$(sbatch "${common[@]}" --job-name stormer-merge --output "$logs/merge.log" \
        ${options[@]+"${options[@]}"} --cpus-per-task 1 --dependency "afterany:$array" \
        "$0" --merge-job "$stormer" "$shards")
    echo "$array ${merge%%;*}"
}

# Slurm runs a copy of this script for each job.
case ${1-} in
    --shard-job) stormer=$2 && shard_job "${@:3}" ;;
    --merge-job) stormer=$2 && merge_job "$3" ;;
    *) submit "$@" ;;
esac

#!/usr/bin/env bash
# Submits a run to Slurm: a job array with one job for each shard, and a merge job that follows it.
# The binary holds a copy of this script, and runs it as `stormer slurm`.
#
#   scripts/submit-slurm.sh [--from FROM] [--poly F] [--stats [--mod M] | --gaps] [--cut Y] [--device D [--device-memory SIZE]] FOLDER TO SHARDS [SBATCH OPTION...]
#   scripts/submit-slurm.sh "$HOME/big run" 1e13 64 --cpus-per-task=8 --mem=32G --time=4:00:00
#
# Every node must see FOLDER and the binary, which is $STORMER or target/release/stormer. A job uses
# the cores and memory of its allocation. Before its time is up it saves and requeues itself. The
# merge job writes FOLDER/merged.stormer and FOLDER/table.txt. The same command again does what is
# missing and not in the queue. Standard output gets the ids of the two jobs, and so does FOLDER/jobs.
set -euo pipefail

readonly NAME=${0##*/}
# Seconds that a job leaves unused at the end of its allocation, to save and requeue.
readonly MARGIN=30
# The part of the allocation's memory, in percent, that the program may use.
readonly MEMORY_SHARE=90
# The signals that `sbatch --signal` may warn with, beside TERM.
readonly WARNINGS=(HUP INT QUIT USR1 USR2 ALRM XCPU)

# fail MESSAGE [EXIT CODE]
fail() {
    echo "$NAME: $1" >&2
    exit "${2:-1}"
}

usage() {
    echo "usage: submit-slurm.sh [--from FROM] [--poly F] [--stats [--mod M] | --gaps] [--cut Y] [--device D [--device-memory SIZE]] FOLDER TO SHARDS [SBATCH OPTION...]" >&2
    exit 2
}

# A busy controller drops requests, so they are tried for a quarter of a minute.
retry() {
    local pause
    for pause in 1 2 4 8; do
        if "$@"; then return; fi
        sleep "$pause"
    done
    "$@"
}

# ask JOB FORMAT PATTERN: what squeue says of a job, if that has the expected form.
ask() {
    local answer
    # These would hide the job, or change the form.
    unset "${!SQUEUE_@}"
    answer=$(squeue --noheader --states all --jobs "$1" --format "$2") || return
    answer=${answer##*$'\n'}
    [[ $answer =~ ^($3)$ ]] && echo "$answer"
}

# The seconds left to a job, from Slurm's [[days-]hours:]minutes:seconds. Nothing if unlimited.
seconds_left() {
    local left clock='(([0-9]+)-)?(([0-9]+):)?([0-9]+):([0-9]+)'
    left=$(retry ask "$1" %L "UNLIMITED|$clock") || return
    if [[ $left =~ $clock ]]; then
        local part=("${BASH_REMATCH[@]}")
        echo $(((10#0${part[2]} * 24 + 10#0${part[4]}) * 3600 + 10#${part[5]} * 60 + 10#${part[6]}))
    fi
}

# One field of a run file's status.
field() {
    "$stormer" status --format json "$2" | sed -n "s/^  \"$1\": \"\{0,1\}\([^\",]*\).*/\1/p"
}

# Passes a warning on to the binary as TERM, at which it saves and stops.
warn() {
    warned=yes
    [[ -z $child ]] || kill -TERM "$child" 2>/dev/null || true
}

# Runs the binary until it ends or is warned. Sets `code`.
work() {
    (trap '' "${WARNINGS[@]}" && exec "$stormer" "$@") &
    child=$!
    [[ -z $warned ]] || warn
    # A signal ends a wait early.
    while kill -0 "$child" 2>/dev/null; do wait "$child" || true; done
    code=0
    wait "$child" || code=$?
    child=''
    # It had not begun, or had finished and not yet left.
    if [[ -n $warned ]] && ((code == 128 + 15)); then code=3; fi
}

shard_job() {
    local shards=$1 index=$SLURM_ARRAY_TASK_ID child='' warned=''
    shift
    trap warn TERM "${WARNINGS[@]}"
    # It comes from the submission, and may name other clusters than this job's.
    unset SLURM_CLUSTERS
    local job=${SLURM_ARRAY_JOB_ID}_$index file=shard-$index-of-$shards.stormer
    local cores=${SLURM_CPUS_PER_TASK:-$SLURM_CPUS_ON_NODE}
    local mebibytes=${SLURM_MEM_PER_NODE:-0} for_cores=$((${SLURM_MEM_PER_CPU:-0} * cores))
    if ((for_cores > 0 && (mebibytes == 0 || for_cores < mebibytes))); then
        mebibytes=$for_cores
    fi
    local limits=(--threads "$cores") left
    if ((mebibytes > 0)); then
        limits+=(--memory "$((mebibytes * MEMORY_SHARE / 100))MiB")
    fi
    left=$(seconds_left "$job") || fail "squeue does not tell the time left to job $job; submit again"
    if [[ -n $left ]]; then
        limits+=(--time-limit "$((left > 2 * MARGIN ? left - MARGIN : left / 2 + 1))s")
    fi
    local before=0.0 code state
    if [[ -s $file ]]; then
        before=$(field share_done "$file")
    fi
    echo "shard $index/$shards on $HOSTNAME, restart ${SLURM_RESTART_COUNT:-0}," \
        "share done $before: ${limits[*]}"

    work run "$file" --shard "$index/$shards" "$@" "${limits[@]}"
    ((code == 3)) || exit "$code"
    # A job that is being cancelled gets TERM too, and a requeue would bring it back.
    state=$(retry ask "$job" %T '[A-Z_]+') || fail "squeue does not tell the state of job $job; submit again"
    if [[ $state == RUNNING ]]; then
        [[ -s $file && $(field share_done "$file") != "$before" ]] ||
            fail "no task finished within the time limit; submit again with a longer --time"
        # The requeue itself ends this job.
        trap - TERM
        retry scontrol requeue "$job"
    fi
    exit "$code"
}

merge_job() {
    # A merge is short, and has nothing to save.
    trap : TERM "${WARNINGS[@]}"
    local files=(shard-*-of-"$1".stormer)
    [[ -e ${files[0]} ]] || fail "no shard has begun; see their logs, then submit again"
    "$stormer" merge merged.stormer "${files[@]}"
    "$stormer" table --run merged.stormer | tee table.txt
    [[ $(field state merged.stormer) == finished ]] ||
        fail "some shards did not finish; see their logs, then submit again"
}

# The script of a job that calls one of the functions above.
job_script() {
    echo '#!/usr/bin/env bash'
    echo 'set -euo pipefail'
    declare -p NAME MARGIN MEMORY_SHARE WARNINGS stormer
    declare -f fail retry ask seconds_left field warn work "$1"
    printf 'cd %q\n' "$folder"
    printf '%q ' "$@"
    echo
}

# Submits the script on standard input, and prints the job as ID or ID;CLUSTER. With --wait, sbatch
# prints that and then fails if the job does.
enqueue() {
    local job code=0
    job=$(sbatch --parsable --chdir "$folder" --open-mode append --nodes 1 --ntasks 1 "$@") || code=$?
    if [[ $job =~ ^[0-9]+(\;[^[:space:]]+)? ]]; then
        echo "${BASH_REMATCH[0]}" | tee -a "$folder/jobs"
    elif ((code == 0)); then
        fail "sbatch gave no job id; see squeue for what it submitted"
    fi
    return "$code"
}

# on CLUSTER COMMAND...: runs a command of Slurm's for that cluster, or for this one if it is empty.
on() {
    "$2" ${1:+"--clusters=$1"} "${@:3}"
}

# Sorts the user's options into `options`, for both jobs; `array` and `first`, for the shards alone;
# `last`, for the merge alone; and `clusters`.
sort_options() {
    while (($#)); do
        # Each flag of a cluster such as -vW alone.
        if [[ $1 =~ ^(-[HkOQsvW])(.+)$ ]]; then
            set -- "${BASH_REMATCH[1]}" "-${BASH_REMATCH[2]}" "${@:2}"
            continue
        fi
        case $1 in
            # It would hide the ids.
            -Q | --qu | --qui | --quie | --quiet) ;;
            # The merge must be in the queue before anything is waited for.
            -W | --wait) last=(--wait) ;;
            -M | --cluster | --clusters | --cpus-per-gpu)
                (($# >= 2)) || fail "$1 needs a value" 2
                set -- "${1/#-M/--clusters}=$2" "${@:3}"
                continue
                ;;
            -M*) clusters=${1#-M} ;;
            --cluster=* | --clusters=*) clusters=${1#*=} ;;
            # It excludes the merge's --cpus-per-task.
            --cpus-per-gpu=*) first=("$1") ;;
            -h | --help | --usage | -V | --version | --test* | --wrap*)
                fail "with $1, sbatch would not submit the run" 2
                ;;
            -a | --ar | --arr | --arra | --array)
                (($# >= 2)) || fail "$1 needs a value" 2
                array=("--array=$2") && shift
                ;;
            -a* | --ar*=*) array=("$1") ;;
            *) options+=("$1") ;;
        esac
        shift
    done
}

check_array_size() {
    local size
    size=$(on "$clusters" scontrol show config 2>/dev/null | sed -n 's/^MaxArraySize *= *//p') || true
    if [[ $size =~ ^[0-9]+$ ]] && (($1 >= size)); then
        fail "$1 shards are too many: this cluster's MaxArraySize allows $((size > 0 ? size - 1 : 0))" 2
    fi
}

# Takes the shards that this folder's earlier jobs still have in the queue out of `array`, and adds
# those jobs to `earlier`. A file's lock cannot be trusted for this: it may hold on one node only.
# A job can wait only for those of its own cluster, so theirs becomes `clusters`.
leave_out_queued() {
    local queue ids job index queued=' ' wanted='' part place
    [[ -s $folder/jobs ]] || return 0
    ids=" $(tr '\n' ' ' <"$folder/jobs") "
    while read -r place; do
        queue=$(unset "${!SQUEUE_@}" && retry on "$place" squeue --noheader --all --array --format '%F %K' </dev/null) ||
            fail "squeue does not tell whether the jobs in $folder/jobs have ended; submit again"
        while read -r job index; do
            [[ -n $job && $ids == *" $job${place:+;$place} "* ]] || continue
            [[ ,$clusters, == *",$place,"* || ($clusters == all && -n $place) ]] ||
                fail "job $job of this folder is still in the queue of ${place:-this cluster}; submit there, or cancel it"
            clusters=$place
            [[ $earlier: == *":$job:"* ]] || earlier+=:$job
            [[ $index != [0-9]* ]] || queued+="$index "
        done <<<"$queue"
    done < <(sed 's/^[0-9]*;*//' "$folder/jobs" | sort -u)
    [[ $queued != ' ' ]] || return 0

    local asked=${array[0]#*=}
    asked=${asked#-a}
    local list=${asked%\%*}
    for part in ${list//,/ }; do
        [[ $part =~ ^([0-9]+)(-([0-9]+)(:([1-9][0-9]*))?)?$ ]] || fail "cannot read --array=$asked" 2
        local ends=("${BASH_REMATCH[@]}")
        for index in $(seq "${ends[1]}" "${ends[5]:-1}" "${ends[3]:-${ends[1]}}"); do
            [[ $queued == *" $index "* ]] || wanted+=,$index
        done
    done
    [[ -n $wanted ]] || fail "every shard is in the queue already; see squeue for the jobs${earlier//:/ }"
    echo "$NAME: note: these shards are in the queue already, and are left out:${queued% }" >&2
    array=("--array=${wanted#,}${asked#"$list"}")
}

submit() {
    local run=() device=() card=() options=() array=()
    while [[ ${1-} =~ ^--(from|poly|stats|gaps|mod|cut|device|device-memory)$ ]]; do
        if [[ $1 == --stats || $1 == --gaps ]]; then
            run+=("$1") && shift
            continue
        fi
        (($# >= 2)) || usage
        if [[ $1 == --device* ]]; then device+=("$1=$2"); else run+=("$1=$2"); fi
        shift 2
    done
    [[ $# -ge 3 && $1 != -* && $3 =~ ^[1-9][0-9]*$ ]] || usage
    local folder=$1 shards=$3 shard_id merge_id earlier=''
    run+=("--to=$2")
    local first=() last=() clusters=${SBATCH_CLUSTERS:-${SLURM_CLUSTERS-}} code=0
    [[ -z ${SBATCH_WAIT+set} ]] || last=(--wait)
    [[ -z ${SBATCH_CPUS_PER_GPU-} ]] || first=("--cpus-per-gpu=$SBATCH_CPUS_PER_GPU")
    unset SBATCH_CLUSTERS SLURM_CLUSTERS SBATCH_WAIT SBATCH_CPUS_PER_GPU "${!SCANCEL_@}"
    sort_options "${@:4}"

    stormer=$(command -v "${STORMER:-$(dirname "$0")/../target/release/stormer}") ||
        fail "no stormer binary: run cargo build --release, or set STORMER"
    [[ $stormer == /* ]] || stormer=$PWD/$stormer
    [[ $folder == /* ]] || folder=$PWD/${folder#./}
    [[ $folder != *\\* ]] || fail "Slurm cannot write logs to a path with a backslash: $folder" 2
    command -v sbatch >/dev/null || fail "no sbatch here: submit from a node of the cluster"
    # Inside another job these describe that one, and the new jobs would inherit them.
    unset SLURM_MEM_PER_NODE SLURM_MEM_PER_CPU SLURM_CPUS_PER_TASK SLURM_CPUS_ON_NODE \
        SLURM_RESTART_COUNT "${!SLURM_ARRAY_@}" SBATCH_ARRAY_INX
    # A mistake in the request shows here, not in every job.
    "$stormer" run "$folder/shard-1-of-$shards.stormer" --shard "1/$shards" "${run[@]}" \
        --threads 1 --dry-run >/dev/null
    # The node that submits may have no card. Each job gets one, unless the options say otherwise.
    run+=(${device[@]+"${device[@]}"})
    if [[ ${device[*]-} == *--device=gpu* && " ${options[*]-}" != *\ @(--gres|--gpus|-G)* ]]; then
        card=(--gres=gpu:1)
    fi
    ((${#array[@]})) || check_array_size "$shards"
    ((${#array[@]})) || array=("--array=1-$shards")
    mkdir -p "$folder"
    mkdir "$folder/submitting" ||
        fail "$folder is in use by another submission; if there is none, remove $folder/submitting"
    # shellcheck disable=SC2064 # The folder is out of scope by then.
    trap "rmdir $(printf %q "$folder/submitting")" EXIT
    leave_out_queued

    # Slurm reads % in the whole path of a log as a pattern.
    local logs=${folder//%/%%}
    shard_id=$(enqueue --job-name stormer --output "$logs/shard-%a.log" --requeue \
        "${array[@]}" ${card[@]+"${card[@]}"} ${options[@]+"${options[@]}"} \
        ${first[@]+"${first[@]}"} ${clusters:+"--clusters=$clusters"} \
        <<<"$(job_script shard_job "$shards" "${run[@]}")")
    # Of several clusters, sbatch has chosen one.
    [[ $shard_id != *\;* ]] || clusters=${shard_id#*;}
    shard_id=${shard_id%;*}
    # The merge keeps the user's account and partition, but needs one core.
    merge_id=$(enqueue --job-name stormer-merge --output "$logs/merge.log" \
        ${options[@]+"${options[@]}"} ${last[@]+"${last[@]}"} ${clusters:+"--clusters=$clusters"} \
        --cpus-per-task 1 --dependency "afterany:$shard_id$earlier" \
        <<<"$(job_script merge_job "$shards")") || code=$?
    if [[ -z $merge_id ]]; then
        on "$clusters" scancel "$shard_id"
        fail "the merge job was refused, so the shards were cancelled"
    fi
    echo "$shard_id ${merge_id%;*}"
    return "$code"
}

submit "$@"

#!/usr/bin/env bash
# Tests submit-slurm.sh on a real one-node Slurm, which it starts on loopback and stops again.
#
#   scripts/test-slurm.sh [TO]    default: 1e10; at least 1e8
#
# It runs 8 shards, of which one is requeued midway, and compares the merged table with the
# published one. Short runs beside it meet warnings, a cancel, a failing squeue and a job around
# them. Needs root and Debian's slurm-wlm and munge. Nothing outside a temporary folder is touched.
# The binary is $STORMER or target/release/stormer.
set -euo pipefail
export LC_ALL=C PATH=$PATH:/usr/sbin
# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/lib/common.sh"

readonly SHARDS=8 PATIENCE=1800

to=${1:-1e10}
published_rows "$to" >/dev/null
((${to#1e} >= 8)) || fail "below 1e8 a shard is too short to be stopped midway"
find_stormer
((EUID == 0)) || fail "the Slurm daemons need root"
for tool in munged slurmctld slurmd sbatch; do
    command -v "$tool" >/dev/null || fail "no $tool: apt-get install slurm-wlm munge"
done

# Settings meant for a real cluster must not lead there.
unset "${!SLURM_@}" "${!SBATCH_@}" "${!SQUEUE_@}" "${!SCANCEL_@}" "${!SINFO_@}"
home=$(mktemp -d)
chmod 755 "$home"
folder="$home/a run's 100% files"
export SLURM_CONF=$home/slurm.conf
daemons=()

queue_is_empty() {
    local queue
    queue=$(squeue --noheader) && [[ -z $queue ]]
}

clean_up() {
    local code=$? i
    if ((code != 0)); then
        tail -n 20 "$home"/*.log "$home"/*/*.log >&2 || true
        if ((${#daemons[@]} == 3)); then
            scancel --partition test || true
            await 20 queue_is_empty || true
        fi
    fi
    for ((i = ${#daemons[@]} - 1; i >= 0; i--)); do
        kill "${daemons[i]}" 2>/dev/null || true
        wait "${daemons[i]}" || true
    done
    rm -rf "$home"
}
trap clean_up EXIT

start() {
    "$@" >"$home/$1.log" 2>&1 &
    daemons+=($!)
}

# Two neighbouring TCP ports that no socket has, below the range that the kernel hands out.
port=$((20000 + RANDOM % 10000))
while grep -qsE "$(printf ':(%04X|%04X) ' "$port" $((port + 1)))" /proc/net/tcp{,6}; do
    port=$((port + 2))
done

mkdir "$home/state" "$home/spool"
cat >"$SLURM_CONF" <<END
ClusterName=stormer-test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
AuthType=auth/munge
# A requeued job waits until its old credential has expired.
AuthInfo=socket=$home/munge.socket,cred_expire=10
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=8 RealMemory=8000
PartitionName=test Nodes=node Default=YES State=UP
END

(umask 077 && head -c 128 /dev/urandom >"$home/munge.key")
start munged --foreground --key-file "$home/munge.key" --socket "$home/munge.socket" \
    --pid-file "$home/munge.pid" --seed-file "$home/munge.seed" --origin 127.0.0.1
await 20 test -S "$home/munge.socket" || fail "munged did not start"
start slurmctld -D
start slurmd -D -N node
node_is_idle() { [[ $(sinfo --noheader --format %t 2>/dev/null) == idle ]]; }
await 60 node_is_idle || fail "the node did not come up"

# The jobs get the binary through this wrapper. On shard 1's first start it shortens the time limit
# until the run stops with some of its work saved, but not all. So the requeue is no race. With
# LINGER set, it then lasts until it is told to stop.
cat >"$home/the wrapper" <<END
#!/usr/bin/env bash
source ${root@Q}/scripts/lib/common.sh
stormer=${stormer@Q}
END
cat >>"$home/the wrapper" <<'END'
if [[ $1 != run || ${SLURM_ARRAY_TASK_ID-} != 1 || ${SLURM_RESTART_COUNT:-0} != 0 ]]; then
    exec "$stormer" "$@"
fi
[[ ${*: -2:1} == --time-limit ]] || fail "the job has no time limit"
trap 'LINGER=' TERM
limit=100000
for _ in {1..200}; do
    rm -f "$2"
    "$stormer" "${@:1:$#-1}" "$((limit / 1000)).$(printf %03d $((limit % 1000)))ms"
    code=$?
    case $code,$(share_done "$2") in
        0,1.0) limit=$((limit / 2 + 1)) ;;
        2,* | 3,0.0) limit=$((limit * 5 / 4 + 1)) ;;
        *)
            while [[ -n ${LINGER-} ]]; do sleep 0.5; done
            exit "$code"
            ;;
    esac
done
fail "could not stop the shard midway"
END
chmod +x "$home/the wrapper"

# stand_in NAME TOOL CONDITION: a folder for PATH, whose TOOL fails when the condition holds.
stand_in() {
    mkdir "$home/$1"
    printf '#!/usr/bin/env bash\nif %s; then exit 1; fi\nexec %q "$@"\n' \
        "$3" "$(command -v "$2")" >"$home/$1/$2"
    chmod +x "$home/$1/$2"
}
# shellcheck disable=SC2016 # The stand-ins expand these.
{
    stand_in flaky squeue 'mkdir "$0-$SLURM_JOB_ID" 2>/dev/null'
    stand_in dead squeue true
    stand_in picky sbatch '[[ $* == *stormer-merge* ]]'
}

submit() { STORMER="$home/the wrapper" "$root/scripts/submit-slurm.sh" "$@"; }
job_has() { [[ $(scontrol show job "$1") == *"$2"* ]]; }
has_work() { [[ -s $1 && $(share_done "$1") != 0.0 ]]; }

# refused WORDS COMMAND...
refused() {
    local said
    if said=$("${@:2}" 2>&1); then fail "not refused: ${*:2}"; fi
    [[ $said == *"$1"* ]] || fail "no '$1' in: $said"
    queue_is_empty || fail "jobs are left after: ${*:2}"
}

# is_right FOLDER TO
is_right() {
    [[ -s $1/table.txt ]] || fail "$1 has no table"
    expect_published "$1/merged.stormer" "$2"
}

# went_on FOLDER LIMITS
went_on() {
    grep -E "restart 1, share done (0\.0*[1-9]|[1-9.0-9]+e-).*: $2" "$1/shard-1.log" ||
        fail "$1: shard 1 did not go on from its saved work, in its allocation"
}

refused "MaxArraySize allows 1000" submit "$home/no" 1e8 1001
refused backslash "$stormer" slurm "$home/no/a\\b" --to 1e8 --shards 2
refused "would not submit" submit "$home/no" 1e8 2 --test-only
[[ ! -e $home/no ]] || fail "a refused run has made its folder"
PATH=$home/picky:$PATH refused "shards were cancelled" submit "$home/half" 1e8 2 --hold

# Of three held shards one is cancelled, and only that one is queued again.
ids=$(submit "$home/twice" 1e8 3 --hold)
scancel "${ids% *}_2"
submit "$home/twice" 1e8 3 --hold
submit "$home/twice" 1e8 3 --hold && fail "shards in the queue were submitted again"
[[ $(squeue --noheader --array --name stormer --format %K | sort | xargs) == '1 2 3' ]] ||
    fail "a shard is queued twice, or not at all"
scancel --partition test
await 20 queue_is_empty || fail "the held jobs stay"

small=(--cpus-per-task=1 --mem=300M)
# Slurm looks twice a minute, so these warnings come 10 to 40 seconds after the start.
for signal in USR1 TERM; do
    LINGER=yes submit "$home/$signal" 1e8 1 "${small[@]}" --time=3 "--signal=B:$signal@140" -Q
done
PATH=$home/dead:$PATH submit "$home/no squeue" 1e8 1 "${small[@]}" --time=30
sbatch --quiet --mem=900M --cpus-per-task=2 --output "$home/outer.log" <<END
#!/usr/bin/env bash
${stormer@Q} slurm ${home@Q}/inner --to 1e7 --shards 2 -- --mem-per-cpu=100M --quiet
END
"$stormer" slurm "$home/both" --to 1e7 --shards 1 -- --mem-per-cpu=100M --export=ALL,SLURM_MEM_PER_NODE=900

# The binary itself is warned, with all its job's processes, and is cancelled after the restart.
ids=$("$stormer" slurm "$home/long" --to 1e13 --shards 1 -- --cpus-per-task=1 --mem=2G --time=30)
long=${ids% *}_1
await 60 has_work "$home/long/shard-1-of-1.stormer" || fail "the long run saved nothing"
scancel --full --signal USR1 "$long"

ids=$(SQUEUE_PARTITION=elsewhere PATH=$home/flaky:$PATH submit "$folder" "$to" "$SHARDS" \
    --cpus-per-task=1 --mem=1000M --time=30 --array "1-$SHARDS%2")
long_is_back() {
    grep -q 'restart 1' "$home/long/shard-1.log" &&
        [[ $("$stormer" status "$home/long/shard-1-of-1.stormer") == *running* ]]
}
await 120 long_is_back || fail "the long run was not requeued at a warning"
scancel "$long"
await "$PATIENCE" queue_is_empty || fail "the jobs did not end within $PATIENCE seconds"

job_has "$long" JobState=CANCELLED || fail "a cancelled job came back"
(($(grep -c 'stopped by a signal' "$home/long/shard-1.log") == 2)) || fail "a stop was not clean"
went_on "$home/long" '--threads 1 --memory 1843MiB'
for signal in USR1 TERM; do
    went_on "$home/$signal" '--threads 1 --memory 270MiB'
    is_right "$home/$signal" 1e8
done
grep 'does not tell the time left' "$home/no squeue/shard-1.log" || fail "a dead squeue went unseen"
for name in inner both; do
    grep -e '--threads 1 --memory 90MiB$' "$home/$name/shard-1.log" ||
        fail "$name: the job did not keep to its own allocation, with no time limit"
    is_right "$home/$name" 1e7
done

completed=$(squeue --noheader --array --states COMPLETED --jobs "${ids/ /,}" | wc -l)
((completed == SHARDS + 1)) || fail "only $completed jobs completed"
job_has "${ids% *}_1" Restarts=1 || fail "shard 1 was not requeued"
(($(cat "$folder"/shard-*.log | grep -c -e --time-limit) == SHARDS + 1)) || fail "a job had no time limit"
went_on "$folder" '--threads 1 --memory 900MiB'
cat "$folder/table.txt"
is_right "$folder" "$to"
echo "$SHARDS shards to $to, one requeued midway: the merged table equals the published one"

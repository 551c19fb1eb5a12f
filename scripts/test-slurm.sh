#!/usr/bin/env bash
# Tests submit-slurm.sh on a real one-node Slurm, which it starts on loopback and stops again.
#
#   scripts/test-slurm.sh [TO]    default: 1e10; at least 1e8
#
# It runs 8 shards, of which one is requeued midway, and compares the merged table with the
# published one. Needs root and Debian's slurm-wlm and munge. Nothing outside a temporary folder is
# touched. The binary is $STORMER or target/release/stormer.
set -euo pipefail
export LC_ALL=C PATH=$PATH:/usr/sbin
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

readonly SHARDS=8 PATIENCE=1800

to=${1:-1e10}
expected=$(published_rows "$to")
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
daemons=() jobs=()

# Runs a command until it succeeds, for at most this many seconds.
await() {
    local end=$((SECONDS + $1))
    until "${@:2}"; do
        ((SECONDS < end)) || return 1
        sleep 0.2
    done
}

queue_is_empty() {
    local queue
    queue=$(squeue --noheader) && [[ -z $queue ]]
}

clean_up() {
    local code=$? i
    if ((code != 0)); then
        tail -n 20 "$home"/*.log "$folder"/*.log >&2 || true
        if ((${#jobs[@]})); then
            scancel "${jobs[@]}" || true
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
NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=2000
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
# until the run stops with some of its work saved, but not all. So the requeue is no race.
cat >"$home/the wrapper" <<END
#!/usr/bin/env bash
source ${root@Q}/scripts/common.sh
stormer=${stormer@Q}
END
cat >>"$home/the wrapper" <<'END'
if [[ $1 != run || ${SLURM_ARRAY_TASK_ID-} != 1 || ${SLURM_RESTART_COUNT:-0} != 0 ]]; then
    exec "$stormer" "$@"
fi
[[ ${*: -2:1} == --time-limit ]] || fail "the job has no time limit"
limit=500000
for _ in {1..200}; do
    rm -f "$2"
    "$stormer" "${@:1:$#-1}" "$((limit / 1000)).$(printf %03d $((limit % 1000)))ms"
    code=$?
    case $code,$(share_done "$2") in
        0,1.0) limit=$((limit / 2 + 1)) ;;
        3,0.0) limit=$((limit * 5 / 4 + 1)) ;;
        *) exit "$code" ;;
    esac
done
fail "could not stop the shard midway"
END
chmod +x "$home/the wrapper"

ids=$(STORMER="$home/the wrapper" "$root/scripts/submit-slurm.sh" "$folder" "$to" "$SHARDS" \
    --cpus-per-task=1 --mem=1000M --time=30)
read -ra jobs <<<"$ids"
await "$PATIENCE" queue_is_empty || fail "the jobs did not end within $PATIENCE seconds"

completed=$(squeue --noheader --array --states COMPLETED | wc -l)
((completed == SHARDS + 1)) || fail "only $completed jobs completed"
[[ $(scontrol show job "${jobs[0]}_1") == *Restarts=1* ]] || fail "shard 1 was not requeued"
grep -E 'restart 1, share done (0\.0*[1-9]|[1-9.0-9]+e-).*: --threads 1 --memory 900MiB' \
    "$folder/shard-1.log" || fail "shard 1 did not go on from its saved work, in its allocation"
cat "$folder/table.txt"
[[ $(final_rows "$folder/merged.stormer") == "$expected" ]] ||
    fail "the merged table differs from the published one"
echo "$SHARDS shards to $to, one requeued midway: the merged table equals the published one"

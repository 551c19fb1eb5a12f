#!/usr/bin/env bash
# Kills a run with SIGKILL at random moments, resumes it each time, and compares the final table
# with the published one.
#
#   scripts/kill-test.sh [TO] [KILLS]    defaults: 1e10 and 50
#
# Only a kill that ends a live process on an unfinished run counts. The waits are drawn so that the
# kills spread over the whole run; if it finishes before they are used up, it is checked and another
# begins. SEED fixes the draws. The binary is $STORMER or target/release/stormer.
set -euo pipefail
export LC_ALL=C
# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/lib/common.sh"

to=${1:-1e10} kills=${2:-50}
[[ $# -le 2 && $kills =~ ^[1-9][0-9]*$ ]] || fail "usage: scripts/kill-test.sh [TO] [KILLS]"
expected=$(published_rows "$to")
find_stormer
seed=${SEED:-$RANDOM}
RANDOM=$seed

folder=$(mktemp -d) pid=''
trap '[[ -z $pid ]] || kill -KILL "$pid"; rm -rf "$folder"' EXIT
file=$folder/killed.stormer

check() {
    [[ $(final_rows "$file") == "$expected" ]] ||
        fail "the table differs from the published one (SEED=$seed): $(final_rows "$file")"
    runs=$((runs + 1))
}

# `longest` is the longest wait, in milliseconds. It grows while the run lags behind the kills, and
# shrinks fast while it is ahead, since one long wait can finish the run.
killed=0 runs=0 first_kill=0 longest=20 share=0
while ((killed < kills)); do
    if [[ -e $file ]] && ((RANDOM % 2)); then
        "$stormer" resume "$file" --quiet >/dev/null &
    else
        "$stormer" run "$file" --to "$to" --quiet >/dev/null &
    fi
    pid=$! wait_ms=$((RANDOM * longest / 32768)) code=0
    {
        sleep "$((wait_ms / 1000)).$(printf %03d $((wait_ms % 1000)))"
        kill -KILL "$pid" || true
        wait "$pid" || code=$?
    } 2>/dev/null
    pid=''
    ((code == 0 || code == 137)) || fail "the run ended with exit code $code (SEED=$seed)"

    before=$share
    [[ ! -e $file ]] || share=$(share_done "$file")
    awk "BEGIN { exit !($share >= $before) }" || fail "saved work was lost (SEED=$seed)"
    if [[ $share == 1.0 ]]; then
        check
        rm "$file"
        first_kill=$killed share=0 longest=$((longest / 2 + 1))
        continue
    fi
    ((code == 137)) || fail "an unfinished run ended with exit code 0 (SEED=$seed)"
    killed=$((killed + 1))
    printf 'kill %d after %d ms, with %.3f saved\n' "$killed" "$wait_ms" "$share"
    if awk "BEGIN { exit !($share < ($killed - $first_kill) / (1.2 * ($kills - $first_kill))) }"; then
        ((longest > 10 * wait_ms)) || [[ $share != "$before" ]] || longest=$((longest * 3 / 2 + 1))
    else
        longest=$((longest / 8 + 1))
    fi
done

"$stormer" run "$file" --to "$to" --quiet
check
[[ $(ls -A "$folder") == "${file##*/}" ]] || fail "files were left behind: $(ls -A "$folder")"
echo "$kills kills in $runs run(s) to $to: the table equals the published one"

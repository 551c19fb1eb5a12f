#!/usr/bin/env bash
# All that needs a card, in parts of a few minutes each on an H100. With no PART, it does them all.
#
#   cargo build --release --bin stormer --example gpu_parts
#   scripts/bench-gpu.sh [PART...]
#
#   checks    the published counts, other quadratics, runs that change devices, the record's top decade
#   kernels   the time of each kernel, with the card's own cuts and those of shards
#   cuts      the decade to 10^12 with each cut, to hold the model's choice against
#   counts    whole counts, beside the CPU's on 2 to 16 threads
#   far       a sample of the decade to 10^14, and the count to 10^13
#
# STORMER and PARTS name the two programs. TO, which is 1e12, lowers the checks for a slower card.
set -euo pipefail
# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/lib/common.sh"
find_stormer
parts=${PARTS:-$target/release/examples/gpu_parts}
to=${TO:-1e12}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

timed() {
    local TIMEFORMAT="%9R s, %U + %S of the host's: $*"
    time "$stormer" --quiet "$@"
}

checks() {
    local digits=${to#1e} poly first second
    timed run "$work/whole" --to "$to" --device gpu >/dev/null
    expect_published "$work/whole" "$to"
    "$stormer" verify "$work/whole" --against "$root/bench-results/1e13.stormer"
    for poly in n^2+n+41 2n^2-1 163n^2-163n+1000000007 n^2-999999n+9000000000000000041; do
        for first in cpu gpu; do
            "$stormer" -q run "$work/$first-$poly" --to "1e$((digits - 3))" --poly "$poly" \
                --device $first >/dev/null
        done
        "$stormer" verify "$work/cpu-$poly" --against "$work/gpu-$poly"
    done
    for first in cpu gpu; do
        [[ $first == cpu ]] && second=gpu || second=cpu
        timeout -s KILL 2 "$stormer" -q run "$work/$first" --to "1e$((digits - 1))" --device $first \
            >/dev/null || true
        "$stormer" -q resume "$work/$first" --device $second >/dev/null
        "$stormer" verify "$work/$first" --against "$work/whole"
    done
    "$stormer" -q verify "$root/bench-results/1e13.stormer" --device gpu --time-limit "${VERIFY:-40s}"
}

kernels() {
    "$parts" 10
    "$parts" 11
    "$parts" 11 best 20 n^2+n+41
    "$parts" 12 best 30
    "$parts" 12 frozen 30
}

cuts() {
    local cut
    for cut in 16 64 250 1000; do
        "$parts" 12 "${cut}000000000" 20 | sed -n '1p;$p'
    done
}

counts() {
    local end threads
    # The driver may compile the kernels at the first start.
    for end in 1e9 1e9 1e10 1e11 1e12; do timed count $end --device gpu; done
    timed count 1e12 --device gpu --device-memory 8G
    timed count 1e11 --device gpu --poly n^2+n+41
    for threads in 2 4 8 16; do timed count 1e10 --threads $threads; done
    timed count 1e11 --threads 16
}

far() {
    "$parts" 14 best 25
    "$parts" 14 frozen 25
    timed count 1e13 --device gpu
}

(($#)) || set -- checks kernels cuts counts far
for part; do
    [[ $part =~ ^(checks|kernels|cuts|counts|far)$ ]] || fail "no part $part"
    echo "== $part"
    "$part"
done

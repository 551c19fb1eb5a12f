#!/usr/bin/env bash
# The part of bench.sh that measures counts: on each kernel, against threads, and beside BASELINE and
# the textbook sieve. It writes count.md.
set -euo pipefail
# shellcheck source=scripts/bench/measure.sh
source "$(dirname "$0")/measure.sh"
[[ -n ${TEXTBOOK-} ]] || build -p stormer-sieve --example textbook
textbook=${TEXTBOOK:-$release/examples/textbook}
need "$textbook"

# count TABLE BINARY TO ARGUMENT...: measures a count to a power of ten, and holds it against the
# published one.
count() {
    local table=$1 binary=$2 to=$3
    shift 2
    measure "$work/out" "$binary" count "$@" --quiet
    expect "count $*" "$(<"$work/out")" "${published[${to#1e}]}"
    row "$table" "\`stormer count $*\`" "$to"
}

# within TABLE TO THREADS MEGABYTES: the same for stormer under a memory bound, which it must keep.
within() {
    count "$1" "$stormer" "$2" "-t$3" --memory "$4M"
    expect_within "count $2" "$4"
}

median() { printf '%s\n' "$@" | sort -g | sed -n "$(($# / 2 + 1))p"; }

ten=1e$((k + 1)) hundred=1e$((k + 2))
calibrate

for to in "$ten" "$hundred"; do
    for kernel in avx512 avx2 neon; do
        "$stormer" count 1 --simd "$kernel" &>/dev/null || continue
        own=() other=()
        for _ in 1 2 3; do
            count kernels "$stormer" "$to" -t2 --memory 4G --simd "$kernel"
            own+=("$cpu")
            [[ -n ${BASELINE-} ]] || break
            count baseline "$BASELINE" "$to" -t2 --memory 4G --simd "$kernel"
            other+=("$cpu")
        done
        [[ -z ${BASELINE-} ]] ||
            compare "The baseline to this build, median CPU time of \`count $to\` with \`$kernel\`" \
                "$(median "${other[@]}")" "$(median "${own[@]}")"
    done
done

within threads "$ten" 1 4000
alone=$wall
within threads "$ten" 2 4000
compare "One thread to two, wall time of \`count $ten\`" "$alone" "$wall"

within threads "$ten" 2 400
few=$cpu
within threads "$ten" 16 400
compare "16 threads to 2, CPU time of \`count $ten --memory 400M\`" "$cpu" "$few"

tenth=1e$((k - 1))
count peers "$stormer" "$tenth" -t1 --memory 4G
sieved=$cpu
measure "$work/out" "$textbook" $((10 ** (k - 1)))
expect "the textbook sieve" "$(<"$work/out")" "${published[k - 1]}"
row peers "\`textbook $((10 ** (k - 1)))\`" "$tenth"
compare "The textbook sieve to \`stormer count\`, CPU time to 10^$((k - 1))" "$cpu" "$sieved"

cat >"$folder/count.md" <<REPORT
# The speed of counting

Written by \`$invocation\` on $(date -u +%F). Each row is one run, by GNU time. Each count
was checked against OEIS A144848.$baseline_note

$(setting "")

## Kernels

$(table command kernels)
${BASELINE:+
The baseline, each run just after its row above:

$(table command baseline)
}
## Threads

Threads that outnumber the cores take turns, so there the CPU time is the figure to read.

$(table command threads)

## The textbook sieve

It divides out each prime, on one thread: \`crates/stormer-sieve/examples/textbook.rs\`.

$(table command peers)

## Ratios

| of | ratio |
|---|--:|
$(<"$work/ratios")
REPORT
echo "wrote $folder/count.md" >&2

#!/usr/bin/env bash
# The part of bench.sh that measures the statistics: beside a count, against threads, beside their dry
# run, and sampled far out. It writes stats.md, and needs 17 GiB of memory.
set -euo pipefail
# shellcheck source=scripts/bench/measure.sh
source "$(dirname "$0")/measure.sh"
[[ -n ${STATS_PARTS-} ]] || build -p stormer-count --example stats_parts
parts=${STATS_PARTS:-$release/examples/stats_parts}
need "$parts"

# within OUTPUT LENGTH THREADS MEGABYTES ARGUMENT...: measures stormer on LENGTH values of n, under a
# memory bound that it must keep.
within() {
    local arguments=("${@:5}" "-t$3" --memory "$4M")
    measure "$1" "$stormer" "${arguments[@]}" --quiet
    row own "\`stormer ${arguments[*]/#$work\//}\`" "$2"
    expect_within "$5 $6" "$4"
}

ten=1e$((k + 1))
calibrate

within "$work/out" "$ten" 2 4000 count "$ten"
expect "count $ten" "$(<"$work/out")" "${published[k + 1]}"
counting=$cpu
within "$work/out" "$ten" 2 4000 stats "$ten" --format csv
expect "stats $ten" "$(tail -n 1 "$work/out" | cut -d, -f2,3)" "${published[k + 1]},${published_primes[k + 1]}"
compare "\`stats\` to \`count\`, CPU time to 10^$((k + 1))" "$cpu" "$counting"

# A run also keeps the histograms.
two=2e$k
foreseen=$("$stormer" run "$work/2.stormer" --to "$two" --stats -t2 --memory 400M --dry-run |
    awk '$1 == "time" { for (i = 3; $i != "on"; i++) sum += $i * ($i ~ /h/ ? 3600 : $i ~ /m/ ? 60 : 1); print sum }')
within "$work/out" "$two" 2 400 run "$work/2.stormer" --to "$two" --stats
few=$cpu
compare "The dry run to the run, wall time to 2·10^$k" "$foreseen" "$wall"
within "$work/out" "$two" 16 400 run "$work/16.stormer" --to "$two" --stats
compare "16 threads to 2, CPU time of that run" "$cpu" "$few"
cmp -s <("$stormer" stats --run "$work/2.stormer" --by largest) <("$stormer" stats --run "$work/16.stormer" --by largest) ||
    fail "wrong answer: 16 threads change the statistics"

if [[ -n ${BASELINE-} ]]; then
    near=(factor "9e$((k - 1))" "1e$k")
    measure /dev/null "$BASELINE" "${near[@]}" -t2 --memory 4000M --quiet
    before=$cpu
    within /dev/null $((10 ** (k - 1) + 1)) 2 4000 "${near[@]}"
    compare "The baseline to stormer, CPU time of \`${near[*]}\`" "$before" "$cpu"
fi

echo "measuring: samples" >&2
"$parts" $((k + 1)) 4 >"$work/parts"
"$parts" $((k + (k == 9 ? 3 : 2))) 16 >>"$work/parts"
mapfile -t totals < <(cut -d '*' -f3 "$work/parts")
compare "The second row of samples to the first, for each n" "${totals[1]}" "${totals[0]}"

cat >"$folder/stats.md" <<REPORT
# The speed of the statistics

Written by \`$invocation\` on $(date -u +%F). Each figure is from one run, by GNU time. The Størmer numbers
and the primes were checked against the OEIS, and each peak against its bound.$baseline_note

$(setting "")

## Commands

$(table command own)

## Samples

One whole window and samples of the tail, from the top decade of a run on two threads. Costs are in ns of CPU time
per n. \`crates/stormer-count/examples/stats_parts.rs\` prints each row.

| run to | memory | cut | window width | windows | tail | total | cost model |
|---|--:|--:|--:|--:|--:|--:|--:|
$(<"$work/parts")

## Ratios

| of | ratio |
|---|--:|
$(<"$work/ratios")
REPORT
echo "wrote $folder/stats.md" >&2

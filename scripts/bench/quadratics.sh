#!/usr/bin/env bash
# The part of bench.sh that measures other quadratics: beside n²+1, and beside a loop in PARI/GP. It
# writes quadratics.md.
set -euo pipefail
# shellcheck source=scripts/bench/measure.sh
source "$(dirname "$0")/measure.sh"
need gp

ten=$((10 ** (k + 1))) sample=$((10 ** (k - 3)))
calibrate

# primes POLYNOMIAL FIRST LAST: measures a count, and PARI/GP on the last n of its range, where the
# two must agree. Sets own, the count's CPU time.
primes() {
    local poly=$1 first=$2 last=$3 from=$(($3 - sample + 1)) program
    measure "$work/out" "$stormer" count "$first" "$last" --poly "$poly" --only prime -t2 --memory 4G --quiet
    row counts "\`$poly\` from $first to $last: $(<"$work/out")" $((last - first + 1))
    own=$cpu
    program="print(sum(n=$from,$last,ispseudoprime(${poly/2n/2*n})))"
    measure "$work/out" gp -q -f <<<"$program"
    expect "$poly" "$("$stormer" count "$from" "$last" --poly "$poly" --only prime --quiet)" "$(<"$work/out")"
    row peers "\`$program\`" "$sample"
    compare "PARI/GP to stormer, CPU time per n for \`$poly\`" "$cpu / $sample" "$own / ($last - $first + 1)"
}

# beside POLYNOMIAL FIRST LAST: the same, between two counts of n²+1, since the machine's pace drifts.
beside() {
    local before=$plain
    primes "$@"
    plain "$2" "$3"
    compare "\`$1\` to \`n^2+1\`, CPU time" "$own" "($before + $plain) / 2"
}

plain() {
    measure "$work/out" "$stormer" count "$1" "$2" -t2 --memory 4G --quiet
    plain=$cpu
}

primes n^2+1 1 "$ten"
plain=$own
for poly in n^2+n+1 n^2-2 2n^2-1 n^2+n+41; do
    beside "$poly" 1 "$ten"
done
primes n^2+1 $((ten + 1)) $((2 * ten))
plain=$own
beside n^2+n+3399714628553118047 $((ten + 1)) $((2 * ten))

cat >"$folder/quadratics.md" <<REPORT
# The speed of other quadratics

Written by \`$invocation\` on $(date -u +%F). Each figure is from one run, by GNU time.

$(setting "PARI/GP $(gp --version-short)")

## Counts

Each is \`stormer count FIRST LAST --poly F --only prime -t2 --memory 4G\`.

$(table "polynomial, range and primes" counts)

## PARI/GP

It tests the last $sample n of each range, on one thread. stormer's count of those n was the same.

$(table program peers)

## Ratios

Each ratio to n²+1 is to the mean of a count of n²+1 just before and one just after.

| of | ratio |
|---|--:|
$(<"$work/ratios")
REPORT
echo "wrote $folder/quadratics.md" >&2

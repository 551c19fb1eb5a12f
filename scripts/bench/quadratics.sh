#!/usr/bin/env bash
# The part of bench.sh that measures other quadratics: beside n²+1, and beside a loop in PARI/GP. It
# writes quadratics.md.
set -euo pipefail
# shellcheck source=scripts/bench/measure.sh
source "$(dirname "$0")/measure.sh"
need gp

ten=$((10 ** (k + 1))) sample=$((10 ** (k - 3)))
calibrate

# primes POLYNOMIAL FIRST LAST: measures a count of primes, by whichever method it takes, and PARI/GP on
# the last n of its range, where the two must agree.
primes() {
    local poly=$1 first=$2 last=$3 from=$(($3 - sample + 1)) own program
    measure "$work/out" "$stormer" count "$first" "$last" --poly "$poly" --only prime -t2 --memory 4G --quiet
    row primes "\`$poly\` from $first to $last: $(<"$work/out")" $((last - first + 1))
    own=$cpu
    program="print(sum(n=$from,$last,ispseudoprime(${poly/2n/2*n})))"
    measure "$work/out" gp -q -f <<<"$program"
    expect "$poly" "$("$stormer" count "$from" "$last" --poly "$poly" --only prime --quiet)" "$(<"$work/out")"
    row peers "\`$program\`" "$sample"
    compare "PARI/GP to stormer, CPU time per n for \`$poly\`" "$cpu / $sample" "$own / ($last - $first + 1)"
}

# sieves POLYNOMIAL FIRST LAST: measures a count of the primitive n, which only the sieves of a count give.
sieves() {
    measure "$work/out" "$stormer" count "$2" "$3" --poly "$1" -t2 --memory 4G --quiet
    row counts "\`$1\` from $2 to $3: $(<"$work/out")" $(($3 - $2 + 1))
}

# beside FIRST LAST POLYNOMIAL...: both counts. The sieves run between two of n²+1, since the machine's pace drifts.
beside() {
    local poly before own
    primes n^2+1 "$1" "$2"
    sieves n^2+1 "$1" "$2"
    for poly in "${@:3}"; do
        before=$cpu
        primes "$poly" "$1" "$2"
        sieves "$poly" "$1" "$2"
        own=$cpu
        measure "$work/out" "$stormer" count "$1" "$2" -t2 --memory 4G --quiet
        compare "\`$poly\` to \`n^2+1\`, CPU time of the primitive n" "$own" "($before + $cpu) / 2"
    done
}

beside 1 "$ten" n^2+n+1 n^2-2 2n^2-1 n^2+n+41
beside $((ten + 1)) $((2 * ten)) n^2+n+3399714628553118047

cat >"$folder/quadratics.md" <<REPORT
# The speed of other quadratics

Written by \`$invocation\` on $(date -u +%F). Each figure is from one run, by GNU time.

$(setting "PARI/GP $(gp --version-short)")

## Counts

Each is \`stormer count FIRST LAST --poly F -t2 --memory 4G\`.

$(table "polynomial, range and primitive n" counts)

With \`--only prime\`, it takes those sieves or a list, whichever should be cheaper.

$(table "polynomial, range and primes" primes)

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

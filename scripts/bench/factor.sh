#!/usr/bin/env bash
# The part of bench.sh that measures factoring and lists, and writes speed.md.
set -euo pipefail
# shellcheck source=scripts/bench/measure.sh
source "$(dirname "$0")/measure.sh"
python=${PYTHON:-python3}
need factor gp "$python"
flint=$("$python" -c 'import flint; print(f"FLINT {flint.__FLINT_VERSION__} by python-flint {flint.__version__}")') ||
    fail "no FLINT: pip install python-flint, or set PYTHON"

# The samples are the last n of the two ranges that are factored.
far_length=1e6 near_sample=25000 far_sample=5000 short_lengths=([12]=50000 [15]=10000 [18]=3000)
((k == 9)) || far_length=1e3 near_sample=500 far_sample=50 short_lengths=([12]=500 [15]=100 [18]=30)

# peers NAME LAST SAMPLE CPU_PER_N: times PARI/GP, FLINT and GNU factor on the SAMPLE values of n up
# to LAST, and holds stormer's lines for them, in $work/lines, against each.
peers() {
    local name=$1 last=$2 sample=$3 own=$4
    local first=$((last - sample + 1))
    expect "the last line of factor" "$(tail -n 1 "$work/lines" | cut -d: -f1)" "$last"

    local program="print(sum(n=$first,$last,vecsum(factor(n^2+1)[,2])))"
    measure "$work/out" gp -q -f <<<"$program"
    expect "factor near $name" "$(($(cut -d: -f2 "$work/lines" | wc -w)))" "$(<"$work/out")"
    row peers "PARI/GP: \`$program\`" "$sample"
    compare "PARI/GP to \`stormer factor\`, CPU time per n near $name" "$cpu / $sample" "$own"

    program="print(sum(e for n in range($first,$last+1) for p,e in fmpz(n*n+1).factor()))"
    measure "$work/flint" "$python" -c "from flint import fmpz; $program"
    expect "FLINT near $name" "$(<"$work/flint")" "$(<"$work/out")"
    row peers "FLINT: \`$program\`" "$sample"
    compare "FLINT to \`stormer factor\`, CPU time per n near $name" "$cpu / $sample" "$own"

    gp -q -f <<<"for(n=$first,$last,print(n^2+1))" >"$work/values"
    measure "$work/out" factor <"$work/values"
    cmp -s <(cut -d: -f2 "$work/out") <(cut -d: -f2 "$work/lines") ||
        fail "wrong answer: factor near $name differs from GNU factor"
    row peers "GNU \`factor\` on n²+1 for n from $first to $last" "$sample"
    compare "GNU \`factor\` to \`stormer factor\`, CPU time per n near $name" "$cpu / $sample" "$own"
}

# own OUTPUT LENGTH ARGUMENTS...: times stormer on LENGTH values of n, and sets `ours` to its CPU time.
own() {
    local output=$1 length=$2
    shift 2
    measure "$output" "$stormer" "$@" "${two_threads[@]}" --quiet
    row own "\`stormer $*\`" "$length"
    ours=$cpu
}

# baseline OUTPUT ARGUMENTS...: times BASELINE, if there is one, on what `own` has just done.
baseline() {
    [[ -n ${BASELINE-} ]] || return 0
    local output=$1
    shift
    measure "$output" "$BASELINE" "$@" "${two_threads[@]}" --quiet
    compare "The baseline to stormer, CPU time of \`$*\`" "$cpu" "$ours"
}

unit=$((10 ** k))
two_threads=(-t2 --memory 4G)
calibrate

# The timed runs keep no output, so second ones supply the lines to check.
near=("9e$((k - 1))" "1e$k") near_length=$((unit / 10 + 1))
own /dev/null $near_length factor "${near[@]}"
baseline /dev/null factor "${near[@]}"
"$stormer" factor "${near[@]}" "${two_threads[@]}" --quiet | tail -n "$near_sample" >"$work/lines"
peers "10^$k" "$unit" "$near_sample" "$ours / $near_length"
awk -F '[: ]+' -v to="$work/" '
    { print $1 > (to ($NF >= 2 * $1 ? "stormer" : "reducible")) }
    NF == 2 { print $1 > (to "prime") }' "$work/lines"
for kind in stormer reducible prime; do
    own /dev/null $near_length list "${near[@]}" --only $kind
    baseline /dev/null list "${near[@]}" --only $kind
    "$stormer" list "${near[@]}" --only $kind "${two_threads[@]}" --quiet |
        tail -n "$(wc -l <"$work/$kind")" | cmp -s - "$work/$kind" ||
        fail "wrong answer: list --only $kind differs from factor"
done

own "$work/far" "$far_length + 1" factor 1e12 "1e12+$far_length"
baseline /dev/null factor 1e12 "1e12+$far_length"
tail -n "$far_sample" "$work/far" >"$work/lines"
peers "10^12" $((10 ** 12 + 10 ** ${far_length#1e})) "$far_sample" "$ours / ($far_length + 1)"

# Short ranges far out, where splitting takes most of the time.
for digits in "${!short_lengths[@]}"; do
    length=${short_lengths[digits]}
    short=("1e$digits-$((length - 1))" "1e$digits")
    own "$work/far" "$length" factor "${short[@]}"
    best=$ours
    baseline /dev/null factor "${short[@]}"
    own "$work/out" "$length" factor "${short[@]}" --prove
    cmp -s "$work/out" "$work/far" || fail "wrong answer: --prove changes factor ${short[*]}"
    compare "\`--prove\` to none, CPU time at 10^$digits" "$ours" "$best"
    for kernel in scalar avx2 neon; do
        "$stormer" factor 1 --simd $kernel &>/dev/null || continue
        own "$work/out" "$length" factor "${short[@]}" --simd $kernel
        cmp -s "$work/out" "$work/far" || fail "wrong answer: $kernel changes factor ${short[*]}"
        [[ $kernel != scalar ]] || { scalar=$ours && continue; }
        compare "\`scalar\` to \`$kernel\`, CPU time at 10^$digits" "$scalar" "$ours"
    done
    own /dev/null "$length" list "${short[@]}"
done

cat >"$folder/speed.md" <<REPORT
# The speed of factoring and lists

Written by \`$invocation\` on $(date -u +%F). Each figure is from one run, by GNU time, and the
factors were checked against PARI/GP, FLINT and GNU \`factor\` on the peers' samples, and the lists against the
factors. stormer runs with \`${two_threads[*]}\`.$baseline_note

$(setting "PARI/GP $(gp --version-short), $flint, $(factor --version | sed -n 1p)")

## stormer

$(table command own)

## Peers

Each runs on one thread.

$(table work peers)

## Ratios

| of | ratio |
|---|--:|
$(<"$work/ratios")
REPORT
echo "wrote $folder/speed.md" >&2

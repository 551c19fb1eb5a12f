#!/usr/bin/env bash
# Measures stormer and its peers in one run, checks every answer, and writes speed.md.
#
#   scripts/bench.sh [FOLDER]        full sizes; FOLDER defaults to bench-results
#   scripts/bench.sh --quick FOLDER  tiny sizes, to try the script itself
#
# STORMER and TEXTBOOK name the binaries to measure; those not named are built in release mode.
# Needs Linux, GNU time, GNU factor, PARI/GP and primesieve. Run it on an idle machine.
set -euo pipefail
export LC_ALL=C
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

usage() {
    echo "usage: scripts/bench.sh [FOLDER] | scripts/bench.sh --quick FOLDER" >&2
    exit 2
}

# The sizes are multiples of 10^k. The samples are the last n of the two ranges that are factored.
if [[ ${1-} == --quick ]]; then
    [[ $# == 2 ]] || usage
    invocation="scripts/bench.sh --quick" folder=$2
    k=6 far_length=1e3 near_sample=500 far_sample=50
else
    [[ $# -le 1 && ${1-} != -* ]] || usage
    invocation="scripts/bench.sh" folder=${1:-$root/bench-results}
    k=9 far_length=1e6 near_sample=25000 far_sample=5000
fi

# The primes up to 10^k (OEIS A006880).
primes=([8]=5761455 [11]=4118054813)

for tool in time factor gp primesieve; do
    type -P "$tool" >/dev/null || fail "$tool is not installed"
done
gnu_time=$(type -P time)

build() { cargo build --quiet --release --manifest-path "$root/Cargo.toml" "$@"; }
release=${CARGO_TARGET_DIR:-$root/target}/release
[[ -n ${STORMER-} ]] || build -p stormer-cli
[[ -n ${TEXTBOOK-} ]] || build -p stormer-sieve --example textbook
stormer=${STORMER:-$release/stormer}
textbook=${TEXTBOOK:-$release/examples/textbook}
for binary in "$stormer" "$textbook"; do
    type -P "$binary" >/dev/null || fail "cannot run $binary"
done

mkdir -p "$folder"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# measure OUTPUT COMMAND...: sets wall and cpu, in seconds, and peak, in KiB.
measure() {
    local output=$1 user system
    shift
    echo "measuring: $*" >&2
    "$gnu_time" -f '%e %U %S %M' -o "$work/time" "$@" >"$output" || fail "failed: $*"
    read -r wall user system peak <"$work/time"
    cpu=$(awk "BEGIN { print $user + $system }")
}

# ratio PLACES A B: A / B, or a dash if B was too short to measure.
ratio() { awk "BEGIN { b = $3; if (b > 0) printf \"%.$1f\", ($2) / b; else printf \"-\" }"; }

expect() { [[ $2 == "$3" ]] || fail "wrong answer: $1 gave $2, not $3"; }

# row TABLE COMMAND LENGTH: records the last measurement, which covered LENGTH values of n.
row() {
    echo "| $2 | $wall | $(ratio 1 "$wall" "$yardstick") | $(ratio 2 "$cpu * 1e9" "$3") |" \
        "$(ratio 0 "$peak" 1024) |" >>"$work/$1"
}

compare() { echo "| $1 | $(ratio 2 "$2" "$3") |" >>"$work/ratios"; }

# count LENGTH ARGUMENT...: measures `stormer count`, and sets answer.
count() {
    local length=$1
    shift
    measure "$work/out" "$stormer" count "$@" --quiet
    answer=$(<"$work/out")
    row own "\`stormer count $*\`" "$length"
}

# peers NAME LAST SAMPLE CPU_PER_N: times PARI/GP and GNU factor on the SAMPLE values of n up to
# LAST, and holds stormer's lines for them, in $work/lines, against both.
peers() {
    local name=$1 last=$2 sample=$3 own=$4
    local first=$((last - sample + 1))
    expect "the last line of factor" "$(tail -n 1 "$work/lines" | cut -d: -f1)" "$last"

    local program="print(sum(n=$first,$last,vecsum(factor(n^2+1)[,2])))"
    measure "$work/out" gp -q -f <<<"$program"
    expect "factor near $name" "$(($(cut -d: -f2 "$work/lines" | wc -w)))" "$(<"$work/out")"
    row peers "PARI/GP: \`$program\`" "$sample"
    compare "PARI/GP to \`stormer factor\`, CPU time per n near $name" "$cpu / $sample" "$own"

    gp -q -f <<<"for(n=$first,$last,print(n^2+1))" >"$work/values"
    measure "$work/out" factor <"$work/values"
    cmp -s <(cut -d: -f2 "$work/out") <(cut -d: -f2 "$work/lines") ||
        fail "wrong answer: factor near $name differs from GNU factor"
    row peers "GNU \`factor\` on n²+1 for n from $first to $last" "$sample"
    compare "GNU \`factor\` to \`stormer factor\`, CPU time per n near $name" "$cpu / $sample" "$own"
}

unit=$((10 ** k))
ten=1e$((k + 1))
hundred=1e$((k + 2))
two_threads=(-t2 --memory 4G)

measure "$work/out" primesieve "$hundred" -t2 --quiet
expect primesieve "$(tr -cd 0-9 <"$work/out")" "${primes[k + 2]}"
yardstick=$wall

count "$ten" "$ten" "${two_threads[@]}"
expect "count $ten" "$answer" "${published[k + 1]}"
ten_wall=$wall ten_cpu=$cpu

count "$ten" "$ten" -t1 --memory 4G
expect "count $ten on one thread" "$answer" "${published[k + 1]}"
compare "One thread to two, wall time of \`count $ten\`" "$wall" "$ten_wall"

# Where AVX-512 is there, it is the default, which has just been measured.
if "$stormer" count 1 --simd avx512 &>/dev/null; then
    count "$ten" "$ten" "${two_threads[@]}" --simd avx2
    expect "count $ten with AVX2" "$answer" "${published[k + 1]}"
    compare "AVX2 to AVX-512, CPU time of \`count $ten\`" "$cpu" "$ten_cpu"
fi

# No count is published for these ranges, but with their neighbours they add up to one.
count "4e$k" "1e$k+1" "5e$k" "${two_threads[@]}"
up_to_five=$((published[k] + answer))
rest=$("$stormer" count "5e$k+1" "$ten" "${two_threads[@]}" --quiet)
expect "count 1e$k+1 5e$k, with the rest up to $ten," $((up_to_five + rest)) "${published[k + 1]}"

count "3e$k" "3e$k" -t2 --memory 128MiB
rest=$("$stormer" count "3e$k+1" "5e$k" "${two_threads[@]}" --quiet)
expect "count 3e$k, with the rest up to 5e$k," $((answer + rest)) "$up_to_five"
((peak <= 128 * 1024)) || fail "count 3e$k took $peak KiB, more than its bound of 128MiB"

# The timed run keeps no output, so a second one supplies the lines to check.
near=(factor "9e$((k - 1))" "1e$k" "${two_threads[@]}")
measure /dev/null "$stormer" "${near[@]}" --quiet
row own "\`stormer ${near[*]} > /dev/null\`" $((unit / 10 + 1))
"$stormer" "${near[@]}" --quiet | tail -n "$near_sample" >"$work/lines"
peers "10^$k" "$unit" "$near_sample" "$cpu / $((unit / 10 + 1))"

far=(factor 1e12 "1e12+$far_length" "${two_threads[@]}")
measure "$work/far" "$stormer" "${far[@]}" --quiet
row own "\`stormer ${far[*]} > FILE\`" "$far_length + 1"
tail -n "$far_sample" "$work/far" >"$work/lines"
peers "10^12" $((10 ** 12 + 10 ** ${far_length#1e})) "$far_sample" "$cpu / ($far_length + 1)"

tenth=$((unit / 10))
count "$tenth" "1e$((k - 1))" -t1 --memory 4G
expect "count $tenth" "$answer" "${published[k - 1]}"
tenth_cpu=$cpu
measure "$work/out" "$textbook" "$tenth"
expect "the textbook sieve" "$(<"$work/out")" "${published[k - 1]}"
row peers "The textbook division sieve: \`textbook $tenth\`" "$tenth"
compare "The textbook sieve to \`stormer count\`, CPU time to 10^$((k - 1))" "$cpu" "$tenth_cpu"

count "$hundred" "$hundred" "${two_threads[@]}"
expect "count $hundred" "$answer" "${published[k + 2]}"

processor=$(sed -n '/^model name/{s/[^:]*: //p;q}' /proc/cpuinfo)
memory=$(awk '/^MemTotal/ { printf "%.1f", $2 / 2^20 }' /proc/meminfo)
head="| wall (s) | yardsticks | CPU ns per n | peak RSS (MiB) |
|---|--:|--:|--:|--:|"

cat >"$folder/speed.md" <<REPORT
# Speed

Written by \`$invocation\` on $(date -u +%F). Each figure is from one run, by GNU time, and each
answer was checked: counts against OEIS A144848, factors against PARI/GP and GNU \`factor\` on the
peers' samples.

- Hardware: ${processor:-$(uname -m)}, $(nproc) cores, $memory GiB, $(uname -sm).
- Programs: $("$stormer" --version), $(primesieve --version | sed -n '1s/,.*//p'), PARI/GP $(gp --version-short), $(factor --version | sed -n 1p).
- The yardstick, \`primesieve $hundred -t2\`, took $yardstick s. Wall times are also given in multiples of it.

## stormer

| command $head
$(<"$work/own")

## Peers

Each runs on one thread. The textbook sieve is \`crates/stormer-sieve/examples/textbook.rs\`.

| work $head
$(<"$work/peers")

## Ratios

| of | ratio |
|---|--:|
$(<"$work/ratios")
REPORT
echo "wrote $folder/speed.md" >&2

# shellcheck shell=bash
# What the parts of bench.sh share: the arguments, the binary, the yardstick, and the rows of a report.

export LC_ALL=C
# shellcheck source=scripts/lib/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../lib/common.sh"

invocation=scripts/bench/${0##*/}
usage() {
    echo "usage: $invocation [FOLDER] | $invocation --quick FOLDER" >&2
    exit 2
}

# The sizes are multiples of 10^k.
if [[ ${1-} == --quick ]]; then
    [[ $# == 2 ]] || usage
    invocation+=" --quick" folder=$2 k=6
else
    [[ $# -le 1 && ${1-} != -* ]] || usage
    folder=${1:-$root/bench-results} k=9
fi

need() {
    for tool; do
        type -P "$tool" >/dev/null || fail "cannot run $tool"
    done
}
build() { cargo build --quiet --release --manifest-path "$root/Cargo.toml" "$@"; }

need time primesieve
gnu_time=$(type -P time)
release=$target/release
[[ -n ${STORMER-} ]] || build -p stormer-cli
stormer=${STORMER:-$release/stormer}
need "$stormer" ${BASELINE:+"$BASELINE"}

# Builds are named by their commits.
commit=${STORMER_COMMIT:-$(git -C "$root" describe --always --dirty --exclude '*' 2>/dev/null || echo unknown)}
# shellcheck disable=SC2034
baseline_note=${BASELINE:+ The baseline is stormer at commit ${BASELINE_COMMIT:-unknown}.}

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

# expect_within WHAT MEGABYTES: the last measurement has kept to that bound on its memory.
expect_within() { ((peak * 1024 <= $2 * 1000000)) || fail "$1 took $peak KiB, more than its bound of $2M"; }

# row TABLE COMMAND LENGTH: records the last measurement, which covered LENGTH values of n.
row() {
    echo "| $2 | $wall | $(ratio 1 "$wall" "$yardstick") | $(ratio 2 "$cpu * 1e9" "$3") |" \
        "$(ratio 0 "$peak" 1024) |" >>"$work/$1"
}

compare() { echo "| $1 | $(ratio 2 "$2" "$3") |" >>"$work/ratios"; }

# table TITLE TABLE: prints the rows of a table under their headings.
table() {
    echo "| $1 | wall (s) | yardsticks | CPU ns per n | peak RSS (MiB) |"
    echo "|---|--:|--:|--:|--:|"
    cat "$work/$2"
}

# Measures the yardstick, which counts the primes up to 10^(k+2) (OEIS A006880).
calibrate() {
    local primes=([8]=5761455 [11]=4118054813)
    measure "$work/out" primesieve "1e$((k + 2))" -t2 --quiet
    expect primesieve "$(tr -cd 0-9 <"$work/out")" "${primes[k + 2]}"
    yardstick=$wall
}

# setting [PROGRAMS]: prints the hardware, the programs and the yardstick.
setting() {
    local processor memory
    processor=$(sed -n '/^model name/{s/[^:]*: //p;q}' /proc/cpuinfo)
    memory=$(awk '/^MemTotal/ { printf "%.1f", $2 / 2^20 }' /proc/meminfo)
    echo "- Hardware: ${processor:-$(uname -m)}, $(nproc) cores, $memory GiB, $(uname -sm)."
    echo "- Programs: stormer at commit $commit, $(primesieve --version | sed -n '1s/,.*//p')${1:+, $1}."
    echo "- The yardstick, \`primesieve 1e$((k + 2)) -t2\`, took $yardstick s." \
        "Wall times are also given in multiples of it."
}

#!/usr/bin/env bash
# Fuzzes the readers of run files, numbers, polynomials and formulas, and fails on any finding.
#
#   scripts/fuzz.sh [SECONDS]    for each target; default: 300
#
# Needs cargo-fuzz (cargo install cargo-fuzz) and a C++ compiler. Without a sanitizer it works on
# stable Rust; overflow checks and debug assertions are on. What it learns is kept in fuzz/corpus,
# and an input that fails in fuzz/artifacts.
set -euo pipefail
# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/lib/common.sh"

seconds=${1:-300}
[[ $# -le 1 && $seconds =~ ^[1-9][0-9]*$ ]] || fail "usage: scripts/fuzz.sh [SECONDS]"
cargo fuzz --version >/dev/null 2>&1 || fail "no cargo-fuzz: cargo install cargo-fuzz"
cd "$root"

mkdir -p fuzz/corpus/{run_file,number,polynomial,formula}
cp fuzz/seeds/*.stormer crates/stormer-runfile/tests/runfile/fixtures/v1-decades.stormer \
    fuzz/corpus/run_file
texts=(1_000 '1,000,000' 2.5e12 '5*10^11' '2**32 - 1' '10¹²' '(1e12+1e6)×3' '1 000^{2}'
    1.5GiB 1h30m 2-12:00:00)
for i in "${!texts[@]}"; do
    printf %s "${texts[i]}" >"fuzz/corpus/number/seed-$i"
done
texts=('n^2+n+41' 'x² − 2' '2*x**2 - 1' 'n(n+1)+41' '(2n+1)^{2}+2.5e9' 'f(n) = 36n^2 - 810n + 2,753')
for i in "${!texts[@]}"; do
    printf %s "${texts[i]}" >"fuzz/corpus/polynomial/seed-$i"
done
# The texts in the tests of spellings and of tables, with the tables' tabs and line ends.
for subject in spellings:%s tables:%b; do
    i=0
    grep -E '\[|tan|pi' "crates/stormer-arctan/tests/arctan/${subject%:*}.rs" |
        sed -E 's/^[^"]*"([^"]*)".*/\1/' | while IFS= read -r text; do
        # shellcheck disable=SC2059
        printf "${subject#*:}" "$text" >"fuzz/corpus/formula/${subject%:*}-$i"
        i=$((i + 1))
    done
done

for target in run_file:2048 number:256 polynomial:256 formula:256; do
    cargo fuzz run --sanitizer none --debug-assertions "${target%:*}" -- -max_len="${target#*:}" \
        -max_total_time="$seconds" -timeout=10 -rss_limit_mb=512 -print_final_stats=1
done
echo "no finding in $seconds seconds for each target"

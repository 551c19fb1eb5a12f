#!/usr/bin/env bash
# Has PARI/GP check the certificates of `stormer smooth`, and refuse them once a figure is changed.
#
#   scripts/check/smooth.sh
#
# STORMER names the binary (default: target/release/stormer). Exits 1 at the first fault.
set -euo pipefail
# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/../lib/common.sh"
command -v gp >/dev/null || fail "PARI/GP (gp) is not installed"
find_stormer

work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

check() {
    CERTIFICATE=$1 gp -q -f "$root/scripts/check-certificate.gp" </dev/null
}

# proven COUNT ARGUMENTS...: the list has so many values, and its certificate holds.
proven() {
    "$stormer" smooth "${@:2}" --quiet --certificate "$work/proof" >"$work/list" 2>"$work/said" ||
        fail "stormer smooth ${*:2} failed: $(<"$work/said")"
    [[ $(wc -l <"$work/list") -eq $1 ]] || fail "stormer smooth ${*:2} does not list $1 values"
    check "$work/proof" | grep 'is below' || fail "the certificate of stormer smooth ${*:2} fails"
}

# refused WHAT: the checker names a fault in the changed certificate.
refused() {
    if check "$work/changed" &>"$work/said" || ! grep -q '^check-certificate.gp: line' "$work/said"; then
        fail "the certificate is not refused with $1: $(<"$work/said")"
    fi
}

# Raises and lowers the last figure of each number in turn, and leaves out each line.
each_change_is_refused() {
    local line word words step changes=0
    for ((line = 1; line <= $(wc -l <"$work/proof"); line++)); do
        sed "${line}d" "$work/proof" >"$work/changed"
        refused "line $line left out"
        read -ra words < <(sed -n "${line}p" "$work/proof")
        for ((word = 2; word <= ${#words[@]}; word++)); do
            for step in 1 9; do
                awk -v line="$line" -v word="$word" -v step="$step" 'NR == line {
                    last = length($word)
                    $word = substr($word, 1, last - 1) (substr($word, last) + step) % 10
                } 1' "$work/proof" >"$work/changed"
                refused "word $word of line $line changed"
                changes=$((changes + 1))
            done
        done
    done
    echo "each of $changes changes of one figure is refused"
}

for certificate in "$root"/bench-results/smooth/*-certificate.txt; do
    check "$certificate" | grep 'is below' || fail "$certificate fails"
done

# OEIS A285283 and A002071.
proven 811 197
proven 13374 97 --pairs
proven 0 --primes 3
proven 1 --primes 2 --pairs
proven 22 --primes 2,5,17,29,97,181,257,293,142357,232189
proven 9 13
each_change_is_refused
proven 10 5 --pairs
each_change_is_refused

# As Windows saves it, and among the program's other output.
{ printf '\xef\xbb\xbf' && sed 's/$/\r/' "$work/proof"; } >"$work/changed"
check "$work/changed" | grep 'is below' || fail "a certificate with CRLF fails"
"$stormer" smooth 13 --certificate - 2>&1 | cat "$work/list" - >"$work/changed"
check "$work/changed" | grep 'is below' || fail "a certificate among other lines fails"
cat "$work/proof" "$work/proof" >"$work/changed"
refused "a second one"

#!/usr/bin/env bash
# Compares `stormer factor`, and each kind of `list` and `stats`, with PARI/GP, on each kernel that the
# processor has and with --prove, on random windows near 10^6, 2^32, 10^12 and 10^18, and on
# three windows of drawn quadratics: from 1, at a random height, and at the limit. Longer windows
# compare the primes alone: their list, count and gaps.
#
#   scripts/check-pari.sh [SEED [ROUNDS]]
#
# The seed is printed, and repeats a run. Each round checks one window at each height.
# STORMER names the binary (default: target/release/stormer). Exits 1 at the first difference.
set -euo pipefail
# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/lib/common.sh"

seed=${1-$((RANDOM * 32768 + RANDOM + 1))}
rounds=${2-3}
if [[ $# -gt 2 || ! $seed =~ ^[1-9][0-9]{0,17}$ || ! $rounds =~ ^[1-9][0-9]{0,5}$ ]]; then
    echo "usage: scripts/check-pari.sh [SEED [ROUNDS]], both positive whole numbers" >&2
    exit 2
fi
command -v gp >/dev/null || fail "PARI/GP (gp) is not installed"
find_stormer

work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

pari() {
    gp --quiet --fast --stacksize 128M --default recover=0
}

echo "seed $seed"
# The window near 2^32 always holds the place where n^2+1 leaves 64 bits.
pari >"$work/windows" <<GP
setrand($seed);
window(last, size) = print(max(1, last - size + 1), " ", last, " ", f);
any(top) = random(2 * top + 1) - top;
sized(top) = any(top >> random(exponent(top) + 1));
draw() = until(poldegree(f) == 2 && pollead(f) > 0 && content(f) == 1 && polisirreducible(f), \\
    f = sized(10^4) * n^2 + sized(10^9) * n + sized(2^63 - 1));
{
for (i = 1, $rounds,
    f = n^2 + 1;
    window(10^6 + random(10^5), 1 + random(10^5));
    my(size = 2 + random(10^4)); window(2^32 + random(size - 1), size);
    window(10^12 + random(10^10), 1 + random(5000));
    window(10^18 - random(10^16), 1 + random(200));
    draw(); window(size = 1 + random(10^4), size);
    draw(); window(1 + random(2^(20 + random(20))), 1 + random(2000));
    draw(); window(sqrtint(10^36 \\ pollead(f)), 1 + random(50)));
}
GP
[[ $(wc -l <"$work/windows") -eq $((7 * rounds)) ]] || fail "PARI/GP did not list the windows"

ways=(--prove)
for kernel in avx512 avx2 neon scalar; do
    if refusal=$("$stormer" factor 1 --simd "$kernel" 2>&1); then
        ways+=("--simd=$kernel")
    else
        [[ $refusal == *lacks* ]] || fail "stormer factor 1 --simd $kernel failed: $refusal"
        echo "skipped: the $kernel kernel, which this processor lacks"
    fi
done

# agree TAG ARGUMENTS...: holds stormer's output, in each way, against PARI/GP's lines with the tag.
# Of a CSV, only the first $columns columns count.
agree() {
    local way
    sed -n "s/^$1 //p" "$work/pari" >"$work/expected"
    shift
    for way in "${ways[@]}"; do
        "$stormer" "$@" "$way" --quiet 2>"$work/notes" </dev/null |
            cut -d, -f"1-${columns-}" >"$work/stormer" || fail "stormer $* $way failed: $(<"$work/notes")"
        if ! diff "$work/expected" "$work/stormer" >"$work/difference"; then
            head -n 20 "$work/difference" >&2
            fail "PARI/GP (<) and stormer $* $way (>) differ, with seed $seed"
        fi
    done
}

while read -r first last poly; do
    pari >"$work/pari" <<GP
default(factor_proven, 1);
f = $poly;
\\\\ Whether p divides no f(k) with 1 <= k < m.
is_new(p, m) = vecmin([if (r, lift(r), p) | r <- Vec(polrootsmod(f, p))]) == m;
sums = vector(7); bins = matrix(3, 121); classes = matrix(7, 2);
{
for (m = $first, $last,
    my(value = abs(subst(f, n, m)), g = factor(value));
    print1("factor ", m, ":");
    for (i = 1, #g~, for (k = 1, g[i, 2], print1(" ", g[i, 1])));
    my(new = #[p | p <- g[, 1]~, is_new(p, m)] > 0, big = bigomega(g));
    print("\n", if (new, "stormer ", "reducible "), m);
    if (big == 1, print("prime ", m));
    sums += [new, big == 1, issquarefree(g), moebius(g), (-1)^big, omega(g), big];
    classes[m % 7 + 1, ] += [new, big == 1];
    my(values = [omega(g), big, if (big, exponent(g[#g~, 1]) + 1, 1)]);
    for (i = 1, 3, bins[i, values[i] + 1]++));
print("sums n,stormer,primes,squarefree,moebius,liouville,omega,big_omega");
print("sums $last,", strjoin(sums, ","));
for (i = 1, 3,
    my(by = ["omega", "big-omega", "largest"][i]);
    print(by, " value,count");
    for (k = 1, 121, if (bins[i, k], print(by, " ", k - 1, ",", bins[i, k]))));
print("classes residue,stormer,primes");
for (r = 0, 6, print("classes ", r, ",", strjoin(classes[r + 1, ], ",")));
}
GP
    size=$((last - first + 1))
    [[ $(grep -c ^factor "$work/pari") -eq $size ]] || fail "PARI/GP failed on $poly, $first to $last"
    agree factor factor "$first" "$last" --poly "$poly"
    for kind in stormer reducible prime; do
        agree "$kind" list "$first" "$last" --poly "$poly" --only "$kind"
    done
    stats=(stats "$first" "$last" --poly "$poly" --format csv)
    columns=8 agree sums "${stats[@]}" --every 1e18
    columns=3 agree classes "${stats[@]}" --mod 7
    for by in omega big-omega largest; do
        agree "$by" "${stats[@]}" --by "$by"
    done
    echo "$poly, $first to $last: $size factorizations, their lists and statistics agree, with each of ${ways[*]}"
done <"$work/windows"

# Every third polynomial is n^2+1, and every third has small coefficients, as its own base needs.
for ((round = 1; round <= 3 * rounds; round++)); do
    pari >"$work/pari" <<GP
setrand($seed + $round);
top = if ($round % 3 == 1, [10^4, 10^9, 2^63 - 1], [2^random(4), 2^random(8), 2^random(12)]);
any(top) = random(2 * top + 1) - top;
f = n^2 + 1;
{
if ($round % 3, until(poldegree(f) == 2 && pollead(f) > 0 && content(f) == 1 && polisirreducible(f),
    f = Pol(apply(any, top), n)));
last = 1 + random(min(2^(18 + random(43)), sqrtint(10^36 \\ pollead(f))));
first = max(1, last - random(if (last < 2^40, 3 * 10^5, 5 * 10^4)));
print("window ", first, " ", last, " ", f);
found = [m | m <- [first..last], isprime(abs(subst(f, n, m)))];
foreach(found, m, print("list ", m));
print("count ", #found, "\\ngaps gap,count,first,record");
gaps = vector(max(0, #found - 1), i, found[i + 1] - found[i]);
foreach(Set(gaps), gap, my(at = select(g -> g == gap, gaps, 1));
    print("gaps ", gap, ",", #at, ",", found[at[1]], ",", if (vecmax(gaps[1..at[1]]) == gap, "true", "false")));
}
GP
    read -r _ first last poly <"$work/pari"
    agree list list "$first" "$last" --poly "$poly" --only prime
    agree count count "$first" "$last" --poly "$poly" --only prime
    agree gaps gaps "$first" "$last" --poly "$poly" --format csv
    echo "$poly, $first to $last: $(grep -c ^list "$work/pari" || true) primes and their gaps agree"
done

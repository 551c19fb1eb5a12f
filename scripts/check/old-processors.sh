#!/usr/bin/env bash
# Runs the x86-64 binary on emulated processors without AVX (Nehalem) and without AVX-512 (Haswell).
# Needs qemu-user. The binary is $STORMER or target/release/stormer.
set -euo pipefail
# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/../lib/common.sh"

find_stormer
command -v qemu-x86_64 >/dev/null || fail "no qemu-x86_64: apt-get install qemu-user"

# The emulator warns of each feature that it cannot provide.
emulated() { qemu-x86_64 -cpu "$processor,check=off" "$stormer" "$@"; }

for lacking in Nehalem:avx2 Haswell:avx512; do
    processor=${lacking%:*} kernel=${lacking#*:} code=0
    [[ $(emulated table 1e7 --format csv | tail -n +2 | cut -d, -f1,2) == "$(published_rows 1e7 | cut -d, -f1,2)" ]] ||
        fail "$processor: the table differs from the published one"
    [[ $(emulated factor 1e12 1e12+200) == "$("$stormer" factor 1e12 1e12+200)" ]] ||
        fail "$processor: the factors differ from this processor's"
    emulated count 1e5 --simd "$kernel" 2>/dev/null || code=$?
    ((code == 2)) || fail "$processor: --simd $kernel ended with exit code $code"
    echo "$processor: counts and factors are right, and --simd $kernel is refused"
done

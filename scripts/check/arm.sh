#!/usr/bin/env bash
# Builds for 64-bit Arm Linux, and under qemu runs the tests of the crates that have vector code.
# Then each of the Arm binary and this machine's finishes a run that the other began.
#
#   scripts/check/arm.sh [--quick]
#
# Emulated floating point is slow. --quick leaves out the longest tests and the runs, and keeps the
# lanes' products, curves and primality tests, roots, lists, and windows at 10^12.
#
# This machine's binary is $STORMER or target/release/stormer.
set -euo pipefail
# shellcheck source=scripts/lib/cross.sh
source "$(dirname "$0")/../lib/cross.sh"

readonly TARGET=aarch64-unknown-linux-gnu TO=1e8

need_packages rustc-web cargo-web gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Debian's standard library for Arm is fetched with package lists of its own, so that the system
# needs no second architecture.
version=$(dpkg-query -W -f '${Version}' rustc-web)
sysroot=$cross/arm-$version
if [[ ! -d $sysroot ]]; then
    mkdir -p "$work/lists/partial"
    apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User=root
        -o Dir::State::Lists="$work/lists" -o Dir::State::Status=/dev/null -o Dir::Cache="$work")
    "${apt[@]}" update
    (cd "$work" && "${apt[@]}" download "libstd-rust-web-dev=$version") ||
        fail "no standard library $version for Arm: upgrade rustc-web"
    dpkg-deb --extract "$work"/*.deb "$sysroot.part"
    mv "$sysroot.part" "$sysroot"
fi

# The plain Cortex-A72 is emulated faster than qemu's default, and has nothing beyond NEON.
cat >"$work/emulate" <<'END'
#!/bin/sh
exec qemu-aarch64 -cpu cortex-a72 -L /usr/aarch64-linux-gnu "$@"
END
printf '#!/usr/bin/env bash\nexec %q %q "$@"\n' "$work/emulate" "$cross/$TARGET/debug/stormer" >"$work/arm"
chmod +x "$work/emulate" "$work/arm"
settings=(--target "$TARGET"
    --config "target.$TARGET.linker='aarch64-linux-gnu-gcc'"
    --config "target.$TARGET.runner=['$work/emulate']"
    --config "target.$TARGET.rustflags=['--sysroot', '$sysroot/usr', '-D', 'warnings']")

# With this, far windows are done with NEON on two threads only, and the edge cases end at 2*10^8.
export STORMER_EMULATED=1
if [[ ${1-} == --quick ]]; then
    slow=(random_windows edge_cases a_narrow_window_at whole_tails far_out at_the_bounds_of_the_lanes
        whole_segments primes_of_every_size far_lists far_ranges a_stream_with_proofs
        in_narrow_slices at_the_limit at_every_height each_trap_with a_prime_is_new edges_between)
    cross_cargo test "${settings[@]}" --lib -p stormer-integer -p stormer-sieve -- "${slow[@]/#/--skip=}"
    exit
fi
find_stormer
native=$stormer
cross_cargo test "${settings[@]}" --tests -p stormer-integer -p stormer-sieve
cross_cargo build "${settings[@]}" -p stormer-cli

# hand_over BEGINNER FINISHER
hand_over() {
    stormer=$1 stop_midway "$work/run" "$TO"
    echo "begun by ${1##*/}, to a share of $(share_done "$work/run")"
    "$2" resume "$work/run" >/dev/null
    stormer=$2 expect_published "$work/run" "$TO"
    "$native" status "$work/run" | grep 'counted by.*neon' || fail "the NEON kernel did no work"
}
hand_over "$native" "$work/arm"
hand_over "$work/arm" "$native"
[[ $("$work/arm" factor 1e12 1e12+200) == "$("$native" factor 1e12 1e12+200)" ]] ||
    fail "the factors differ from this machine's"
echo "Arm: the tests pass, and runs to $TO that change processors end in the published counts"

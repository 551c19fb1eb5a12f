#!/usr/bin/env bash
# Compiles the GPU's kernels to crates/stormer-gpu/kernels/kernels.ptx, and has ptxas take that for
# several cards with no spills. With --check it changes nothing, and fails if that file is stale.
#
# One compiler gives the same bytes each time, so its version is fixed. It comes with its library's
# source from rustup (rustup toolchain install 1.95.0 -c rust-src), or else through micromamba.
set -euo pipefail
# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/lib/common.sh"
version=1.95.0
ptx=$root/crates/stormer-gpu/kernels/kernels.ptx
work=$target/ptx

rust=$(RUSTUP_AUTO_INSTALL=0 rustc "+$version" --print sysroot 2>/dev/null) || true
if [[ ! -d $rust/lib/rustlib/src ]]; then
    rust=$work/rust-$version
    [[ -d $rust/lib/rustlib/src ]] || micromamba create -q -y -p "$rust" -c conda-forge --no-deps \
        "rust=$version" "rust-src=$version" "rust-std-$(rustc --print host-tuple)=$version" >/dev/null ||
        fail "no Rust $version with its source: rustup toolchain install $version -c rust-src"
fi
ptxas=$work/nvidia/cuda_nvcc/bin/ptxas
[[ -x $ptxas ]] ||
    python3 -m pip install --quiet --no-deps --target "$work" nvidia-cuda-nvcc-cu12==12.9.86

# RUSTC_BOOTSTRAP allows unstable features. The last two flags inline every function, and keep no copy.
cd "$root"
touch crates/stormer-gpu/kernels/src/lib.rs
RUSTC=$rust/bin/rustc RUSTC_BOOTSTRAP=1 RUSTFLAGS=-Ctarget-cpu=sm_70 CARGO_PROFILE_RELEASE_LTO=false \
    "$rust/bin/cargo" rustc --quiet --locked --release -p stormer-gpu-kernels -Zbuild-std=core \
    --target nvptx64-nvidia-cuda --target-dir "$work" \
    -- --emit="asm=$work/kernels.s" -Ccodegen-units=1 -Cllvm-args=-inline-threshold=100000 \
    -Zcross-crate-inline-threshold=always
grep -v 'inline asm$' "$work/kernels.s" >"$work/kernels.ptx"

# Nothing is linked, so a call into `core`, such as a panic, would fail only when a driver loads it.
! grep -E '\.func|\.local' "$work/kernels.ptx" || fail "a call or a stack frame is left in the PTX"
for card in sm_70 sm_75 sm_86 sm_90 sm_120; do
    "$ptxas" -arch=$card --verbose --warn-on-spills --warning-as-error \
        "$work/kernels.ptx" -o "$work/cubin" 2>"$work/log" || fail "$(<"$work/log")"
    echo "$card: no spills, and at most $(grep -o '[0-9]* registers' "$work/log" | sort -n | tail -1)"
done

if [[ ${1:-} == --check ]]; then
    cmp "$work/kernels.ptx" "$ptx" || fail "kernels.ptx is stale: run scripts/make-ptx.sh"
else
    cp "$work/kernels.ptx" "$ptx"
fi

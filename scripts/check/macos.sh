#!/usr/bin/env bash
# Checks that the library and the binary compile for macOS on Arm. Nothing is linked or run.
set -euo pipefail
# shellcheck source=scripts/lib/cross.sh
source "$(dirname "$0")/../lib/cross.sh"

need_packages rustc-web cargo-web rust-web-src
CARGO_TARGET_AARCH64_APPLE_DARWIN_RUSTFLAGS='-D warnings' \
    cross_cargo_with_std check --target aarch64-apple-darwin
echo "the library and the binary compile for macOS on Arm"

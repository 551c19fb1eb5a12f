# shellcheck shell=bash
# What the scripts for other systems share. They need Debian 12 and its packages alone, so they use
# Debian's Rust, which comes with its standard library as source and for other processors.

# shellcheck source=scripts/lib/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

# Another compiler's products are kept apart.
cross=$target/cross
mkdir -p "$cross"

# From here on, `cargo` is Debian's.
use_debian_rust() {
    export CARGO=/usr/bin/cargo RUSTC=/usr/bin/rustc RUSTDOC=/usr/bin/rustdoc
    export CARGO_TARGET_DIR=$cross CARGO_INCREMENTAL=0
}

cross_cargo() {
    (cd "$root" && use_debian_rust && "$CARGO" "$1" --locked "${@:2}")
}

# For a system whose standard library must be built from source.
cross_cargo_with_std() {
    RUSTC_BOOTSTRAP=1 cross_cargo "$1" -Zbuild-std "${@:2}"
}

# stop_midway FILE TO: leaves a run with some of its work saved, but not all, by finding a time
# limit that does so.
stop_midway() {
    local limit=100 code
    for _ in {1..50}; do
        rm -f "$1"
        code=0
        "$stormer" run "$1" --to "$2" --threads 1 --time-limit "${limit}ms" &>/dev/null || code=$?
        case $code,$(share_done "$1") in
            0,1.0) limit=$((limit / 2 + 1)) ;;
            2,* | 3,0.0) limit=$((limit * 3 / 2 + 1)) ;;
            3,?*) return ;;
            *) fail "run ended with exit code $code" ;;
        esac
    done
    fail "could not stop a run midway"
}

#!/usr/bin/env bash
# Checks that the Rust programs in each release's user docs still work: the examples of its README and
# its library manual are run, and those of the crate stormer are compiled.
#
#   scripts/check/interface.sh [COMMIT...]    default: every release with a library
#
# Needs the git history back to those commits.
set -euo pipefail
# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/../lib/common.sh"

(($#)) || set -- "${releases[@]:1}"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The libraries that `cargo test` has built serve here too.
cd "$root"
cargo test --locked --no-run --message-format json >"$work/built"
flags=(--edition 2024 -L "dependency=$target/debug/deps")
for crate in stormer tempfile; do
    flags+=(--extern "$crate=$(grep -om 1 "[^\"]*/lib$crate-[0-9a-f]*\.rlib" "$work/built")")
done

for release; do
    user=$work/$release
    unpack_release "$release" "$user" README.md docs/library.md crates/stormer/examples
    cd "$user"
    rustdoc --test "${flags[@]}" README.md
    rustdoc --test "${flags[@]}" docs/library.md
    for example in crates/stormer/examples/*.rs; do
        rustc --emit metadata "${flags[@]}" "$example"
    done
done
echo "the programs in the docs of $* work with today's library"

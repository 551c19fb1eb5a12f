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

for release; do
    user=$work/$release
    unpack_release "$release" "$user" README.md docs/library.md crates/stormer/examples
    mv "$user/crates/stormer/examples" "$user"
    cp "$root/Cargo.lock" "$user"
    printf '#![doc = include_str!("%s")]\n' README.md docs/library.md >"$user/lib.rs"
    cat >"$user/Cargo.toml" <<END
package = { name = "user-$release", edition = "2024" }
lib.path = "lib.rs"
dependencies = { stormer.path = "$root/crates/stormer", tempfile = "3" }
profile.dev.package."*" = { opt-level = 1, debug = false }
END
    cargo test --manifest-path "$user/Cargo.toml" --target-dir "$target/interface"
done
echo "the programs in the docs of $* work with today's library"

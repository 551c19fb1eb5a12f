#!/usr/bin/env bash
# For scripts/release.sh: writes the licence notices of all that is linked into a crate's product, as
# FOLDER/LICENSE-LINKED-*.
#
#   scripts/release/notices.sh CRATE TRIPLE FOLDER
set -euo pipefail
# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/../lib/common.sh"

out=$3/LICENSE-LINKED
notices=$(cd "$root/crates/$1" && RUST_LOG=error cargo-bundle-licenses --format yaml)
# A few crates are packaged without a licence file. Apache 2.0 asks only for a copy of its own text,
# and for a crate's NOTICE file, which the tool passes over. So it does the BSD text of encoding_rs.
awk '/^- package_name:/ { name = $3 }
    /^  license:/ { offers_apache = /Apache-2\.0/ && !/ AND / }
    name == "encoding_rs" { sub(/NOT FOUND/, "See LICENSE-LINKED-NOTICES.txt.") }
    sub(/NOT FOUND/, "The crate has no such file, and is used under the terms in LICENSE-APACHE.") && !offers_apache {
        print "no text of the licence of " name >"/dev/stderr"
        exit 1
    }
    { print }' <<<"$notices" >"$out-CRATES.yml"
awk '/^- package_name:/ { name = $3 } /^  package_version:/ { print name "-" $2 }' <<<"$notices" |
    while read -r crate; do
        for file in "${CARGO_HOME:-$HOME/.cargo}"/registry/src/*/"$crate"/{NOTICE*,LICENSE-WHATWG}; do
            [[ ! -f $file ]] || printf '== %s\n\n%s\n\n' "$crate" "$(<"$file")"
        done
    done >"$out-NOTICES.txt"

cp "$(rustc --print sysroot)/share/doc/rust/COPYRIGHT-library.html" "$out-RUST.html"

# What the linker adds.
case $2 in
    *-linux-*)
        zig=$(python -c 'import ziglang; print(ziglang.__path__[0])')
        cat "$zig/LICENSE" "$zig/lib/libunwind/LICENSE.TXT" >"$out-RUNTIME.txt"
        ;;
    *-windows-*) cat /usr/share/doc/{mingw-w64-common,gcc-mingw-w64-base}/copyright >"$out-RUNTIME.txt" ;;
esac

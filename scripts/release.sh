#!/usr/bin/env bash
# Makes a release in dist/, with checksums, and tries it. It publishes nothing.
#
#   scripts/release.sh [PART...]
#
#   linux-x86_64, linux-aarch64   a wheel and an archive of the binary, for glibc 2.17
#   windows-x86_64                an archive of the binary
#   source                        the Python source package and the crates
#   macos-aarch64                 a wheel and an archive, on such a Mac only
#
# The default is all but the last, which takes Debian 12 on x86-64, and Rust 1.90 or later. It
# installs the other tools: Debian's as root, and the rest under the target folder.
set -euo pipefail
# shellcheck source=scripts/lib/cross.sh
source "$(dirname "$0")/lib/cross.sh"
cd "$root"

(($#)) || set -- linux-x86_64 linux-aarch64 windows-x86_64 source
for part; do
    case $(uname -sm),$part in
        "Linux x86_64,"linux-x86_64 | "Linux x86_64,"source) install_packages python3-venv binutils ;;
        "Linux x86_64,"linux-aarch64)
            install_packages python3-venv binutils rustc-web cargo-web rust-web-src qemu-user \
                libc6-arm64-cross libgcc-s1-arm64-cross
            ;;
        "Linux x86_64,"windows-x86_64)
            install_packages python3-venv rustc-web cargo-web rust-web-src \
                gcc-mingw-w64-x86-64-win32 wine64
            ;;
        "Darwin arm64,"macos-aarch64) ;;
        *) fail "cannot make $part on $(uname -sm): the head of this script lists the parts" ;;
    esac
done
use_python_tools requirements-release.txt
cargo install --quiet --locked --debug --root "$target/tools" cargo-bundle-licenses@5.0.0
PATH=$target/tools/bin:$PATH

version=$(cargo pkgid -p stormer | sed 's/.*[#@]//')
work=$(mktemp -d)
trap 'rm -rf "$work" "$root"/LICENSE-LINKED-*' EXIT
mkdir "$work/dist"
export CARGO_INCREMENTAL=0 CARGO_PROFILE_RELEASE_STRIP=symbols

# link_for_old_glibc TRIPLE: the binary and the wheel get the same linker, and so share one build.
link_for_old_glibc() {
    local linker=$target/zig-$1 system=${1/-unknown/} libgcc=/usr/lib/x86_64-linux-gnu/libgcc_s.so.1
    [[ $1 == x86_64-* ]] || libgcc=/usr/$system/lib/libgcc_s.so.1
    cat >"$linker" <<END
#!/bin/bash
# As Python exits, glibc unwinds its daemon threads with libgcc. A module with zig's unwinder crashes there.
[[ " \$* " != *" -shared "* ]] || set -- "\${@/#-lgcc_s/$libgcc}"
exec cargo-zigbuild zig cc -- -target $system.2.17 "\$@"
END
    chmod +x "$linker"
    export "CARGO_TARGET_$(tr a-z- A-Z_ <<<"$1")_LINKER=$linker"
}

# Writes the man page and the completions, which are the same on every system, by a binary that runs here.
make_help() {
    local shell
    mkdir -p "$work/help/completions"
    "$@" man >"$work/help/stormer.1"
    for shell in bash:stormer.bash zsh:_stormer fish:stormer.fish elvish:stormer.elv powershell:_stormer.ps1; do
        "$@" completions "${shell%:*}" >"$work/help/completions/${shell#*:}"
    done
}

# make_binaries PART, in a subshell of its own
make_binaries() (
    local name=stormer-$version-$1 triple options=(--release --locked) tag=() exe=stormer
    case $1 in
        linux-*)
            triple=${1#linux-}-unknown-linux-gnu tag=(--compatibility manylinux2014)
            link_for_old_glibc "$triple"
            ;;
        windows-*) triple=x86_64-pc-windows-gnu exe=stormer.exe ;;
        macos-*) triple=aarch64-apple-darwin ;;
    esac
    options+=(--target "$triple")
    if [[ $1 == linux-aarch64 || $1 == windows-* ]]; then
        [[ -d $work/help ]] || make_help cargo run --quiet --locked -p stormer-cli --
        use_debian_rust
        export RUSTC_BOOTSTRAP=1
        options+=(-Zbuild-std)
    fi

    # With the features that the wheel needs.
    "${CARGO:-cargo}" build "${options[@]}" -p stormer-cli -p stormer-python --bin stormer
    exe=${CARGO_TARGET_DIR:-$target}/$triple/release/$exe
    [[ -d $work/help ]] || make_help "$exe"
    cp -R "$work/help" "$work/$name"
    cp "$exe" LICENSE-APACHE LICENSE-MIT CITATION.cff crates/README.md "$work/$name"
    scripts/release/notices.sh stormer-cli "$triple" "$work/$name"
    if [[ $1 == windows-* ]]; then
        python -m zipfile --create "$work/dist/$name.zip" "$work/$name"
        return
    fi
    tar -czf "$work/dist/$name.tar.gz" -C "$work" "$name"

    scripts/release/notices.sh stormer-python "$triple" "$root"
    maturin build "${options[@]}" ${tag[@]+"${tag[@]}"} --out "$work/dist"
    rm LICENSE-LINKED-*
)

make_source() {
    maturin sdist --out "$work/dist"
    cargo package --locked --no-verify --allow-dirty --target-dir "$work"
    cp "$work"/package/*.crate "$work/dist"
}

for part; do
    if [[ $part == source ]]; then make_source; else make_binaries "$part"; fi
done
(cd "$work/dist" && shasum -a 256 -- * >"$work/SHA256SUMS" && mv "$work/SHA256SUMS" .)
rm -rf dist
mv "$work/dist" dist
scripts/release/try.sh "$@"

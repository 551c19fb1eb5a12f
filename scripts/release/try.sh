#!/usr/bin/env bash
# Tries the products in dist/ as a user would, away from the checkout. scripts/release.sh ends with
# this, and lists the parts.
#
#   scripts/release/try.sh PART...
set -euo pipefail
# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/../lib/common.sh"

(($#)) || fail "name the parts to try"
use_python_tools requirements-release.txt
dist=$root/dist
(cd "$dist" && shasum -a 256 --check --quiet SHA256SUMS)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset CARGO_TARGET_DIR

# does_a_run COMMAND...
does_a_run() {
    rm -f run
    "$@" run run --to 1e8 &>log || fail "$*: $(<log)"
    command=("$@")
    stormer=run_command expect_published run 1e8
}
run_command() { "${command[@]}" "$@"; }

# Sets `folder` to the unpacked archive of a part.
unpack() {
    local file
    case $1 in
        windows-*) python -m zipfile --extract "$dist"/stormer-*-"$1".zip . ;;
        *) tar -xzf "$dist"/stormer-*-"$1".tar.gz ;;
    esac
    folder=$(echo "$work"/stormer-*-"$1")
    for file in stormer.1 completions/{stormer.bash,_stormer,stormer.fish} LICENSE-{MIT,LINKED-{NOTICES.txt,RUST.html}}; do
        [[ -s $folder/$file ]] || fail "the archive for $1 lacks $file"
    done
    grep -q 'package_name: clap$' "$folder/LICENSE-LINKED-CRATES.yml" || fail "$1 lacks the notices of its crates"
}

needs_old_glibc_only() {
    local newest
    newest=$(readelf --version-info "$1" | grep -o 'GLIBC_[0-9.]*' | sort -V | tail -n 1)
    printf '%s\n' "$newest" GLIBC_2.17 | sort -VC || fail "$1 needs $newest"
}

check_wheel() {
    twine check --strict "$1"
    rm -rf wheel && python -m zipfile --extract "$1" wheel
    grep -q 'Toshiki Teramura' wheel/*.dist-info/licenses/LICENSE-LINKED-CRATES.yml ||
        fail "${1##*/} lacks the notice of rust-numpy"
    [[ $1 != *linux* ]] || auditwheel show "$1" | tr '\n' ' ' |
        grep -E 'following +platform +tag: +"manylinux_2_17_' >/dev/null || fail "${1##*/} is not manylinux2014"
}

# works_in_python OPTION OF PIP...: in a new environment, which is all that is on the path.
works_in_python() {
    python -m venv --clear venv
    venv/bin/pip install --quiet --no-compile "$@"
    local alone=(env -i "PATH=$work/venv/bin")
    does_a_run "${alone[@]}" stormer
    [[ $("${alone[@]}" python -c 'import stormer
print(stormer.run("run", to=2 * 10**8)[6]["count"], stormer.is_stormer(10**6).sum())') == \
        "${published[8]} ${published[6]}" ]] || fail "Python counts wrongly"
}

# The packaged crates take each other in place of the registry's.
install_crates() {
    local crate name patches=()
    for crate in "$dist"/*.crate; do
        name=${crate##*/} && name=${name%-*}
        mkdir -p "crates/$name" && tar -xzf "$crate" -C "crates/$name" --strip-components 1
        [[ $name == stormer-cli ]] || patches+=(--config "patch.crates-io.$name.path='$work/crates/$name'")
    done
    cargo install --quiet --path crates/stormer-cli --root installed "${patches[@]}"
}

for part; do
    [[ $part == source ]] || unpack "$part"
    [[ $part != linux-* ]] || needs_old_glibc_only "$folder/stormer"
    case $part in
        linux-x86_64 | macos-aarch64)
            [[ $part == linux-* ]] && wheel=("$dist"/*_x86_64.whl) || wheel=("$dist"/*_arm64.whl)
            does_a_run "$folder/stormer"
            check_wheel "${wheel[0]}"
            works_in_python --only-binary :all: "${wheel[0]}"
            ;;
        linux-aarch64)
            does_a_run qemu-aarch64 -cpu cortex-a72 -L /usr/aarch64-linux-gnu "$folder/stormer"
            check_wheel "$dist"/*_aarch64.whl
            ;;
        windows-x86_64) "$root/scripts/check/windows.sh" "$folder/stormer.exe" ;;
        source)
            twine check --strict "$dist"/stormer_numbers-*.tar.gz
            works_in_python --no-cache-dir "$dist"/stormer_numbers-*.tar.gz
            install_crates
            does_a_run installed/bin/stormer
            ;;
        *) fail "no part $part" ;;
    esac
    echo "$part: its products work"
done

# shellcheck shell=bash
# What the test and benchmark scripts share: the binary, and the published counts to hold it against.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
target=${CARGO_TARGET_DIR:-$root/target}
[[ $target == /* ]] || target=$PWD/$target

fail() {
    echo "${0##*/}: $*" >&2
    exit 1
}

# The commits that were released, oldest first.
# shellcheck disable=SC2034
releases=(6227e91 a170328 727eaf4)

# unpack_release COMMIT FOLDER PATH...: copies those paths of a release into a new folder.
unpack_release() {
    git -C "$root" cat-file -e "$1^{commit}" ||
        fail "no commit $1 here; in a shallow clone, run: git fetch --unshallow"
    mkdir "$2"
    git -C "$root" archive "$1" "${@:3}" | tar -xm -C "$2"
}

# Sets `stormer` to the absolute path of the binary.
find_stormer() {
    stormer=$(command -v "${STORMER:-$root/target/release/stormer}") ||
        fail "no stormer binary: run cargo build --release, or set STORMER"
    [[ $stormer == /* ]] || stormer=$PWD/$stormer
}

# The Størmer numbers up to 10^k, by k (OEIS A144848, by Bernhard Helmes).
published=([2]=70 720 7102 70780 704537 7026559 70122424 700184485 6993568566 69870544960
    698175242376)

# The n up to 10^k with n²+1 prime (OEIS A206709).
published_primes=([2]=19 112 841 6656 54110 456362 3954181 34900213 312357934 2826683630
    25814570672)

# The rows "n,count,primes" from 100 to TO, which is 1e2 to 1e12.
published_rows() {
    local k
    [[ $1 =~ ^1e([2-9]|1[0-2])$ ]] || fail "TO must be one of 1e2, 1e3, ..., 1e12"
    for ((k = 2; k <= ${1#1e}; k++)); do
        echo "$((10 ** k)),${published[k]},${published_primes[k]}"
    done
}

# The rows "n,count,primes" of a run file.
final_rows() {
    "$stormer" status "$1" | awk '$1 ~ /^[0-9]+$/ { print $1 "," $2 "," $3 }'
}

# The share of a run that is saved, from 0.0 to 1.0.
share_done() {
    "$stormer" status --format json "$1" | sed -n 's/^  "share_done": \(.*\),$/\1/p'
}

# expect_published FILE TO
expect_published() {
    [[ $(final_rows "$1") == "$(published_rows "$2")" ]] ||
        fail "$1: the table differs from the published one"
}

# await SECONDS COMMAND...: runs a command until it succeeds, for at most that long.
await() {
    local end=$((SECONDS + $1))
    until "${@:2}"; do
        ((SECONDS < end)) || return 1
        sleep 0.2
    done
}

is_installed() {
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

# Fails unless these Debian packages are installed.
need_packages() {
    local package
    for package; do
        is_installed "$package" || fail "no $package: apt-get install $*"
    done
}

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Installs those of these Debian packages that are missing.
install_packages() {
    local package missing=()
    for package; do
        is_installed "$package" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    command -v apt-get >/dev/null || fail "this needs Debian 12, for ${missing[*]}"
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# use_python_tools REQUIREMENTS: installs them in a virtual environment under the target folder, and
# puts that first on the path.
use_python_tools() {
    local venv=$target/python/venv
    [[ -x $venv/bin/pip ]] || python3 -m venv "$venv"
    export PATH=$venv/bin:$PATH PIP_DISABLE_PIP_VERSION_CHECK=1
    pip install --quiet --no-compile --requirement "$root/python/$1"
}

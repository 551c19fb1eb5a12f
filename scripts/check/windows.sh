#!/usr/bin/env bash
# Under Wine, the binary for 64-bit Windows counts, stops, resumes, reads a live run and merges.
#
#   scripts/check/windows.sh [EXE]
#
# Without EXE it builds one.
set -euo pipefail
# shellcheck source=scripts/lib/cross.sh
source "$(dirname "$0")/../lib/cross.sh"

readonly TARGET=x86_64-pc-windows-gnu

need_packages gcc-mingw-w64-x86-64-win32 wine64
if (($# == 0)); then
    need_packages rustc-web cargo-web rust-web-src
    CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUSTFLAGS='-D warnings' \
        cross_cargo_with_std build --target "$TARGET" -p stormer-cli
fi

work=$(mktemp -d)
export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml=' LC_ALL=C.UTF-8
# This ends the Wine of that prefix alone.
trap '/usr/lib/wine/wineserver64 --kill || true; /usr/lib/wine/wineserver64 --wait; rm -rf "$work"' EXIT
cp "${1:-$cross/$TARGET/debug/stormer.exe}" "$work/stormer.exe"
cd "$work"

# Rust's random numbers come from a library that Wine 8 lacks.
x86_64-w64-mingw32-gcc -shared -x c -o bcryptprimitives.dll - -ladvapi32 <<'END'
unsigned char SystemFunction036(void *, unsigned long);
__declspec(dllexport) int ProcessPrng(void *data, unsigned long long size) { return SystemFunction036(data, size); }
END
mkdir "$WINEPREFIX"
/usr/lib/wine/wineserver64 --persistent
/usr/lib/wine/wine64 wineboot --init &>/dev/null
windows() { /usr/lib/wine/wine64 "$work/stormer.exe" "$@"; }
stormer=windows

# fails CODE WORDS ARGUMENT...
fails() {
    local said code=0
    said=$(windows "${@:3}" 2>&1) || code=$?
    [[ $code == "$1" && $said == *"$2"* ]] || fail "${*:3}: exit code $code, and: $said"
}

[[ $(windows count 1e7) == "${published[7]}" ]] || fail "the count to 1e7 is wrong"

# The default memory is half of what is free, and a run this long takes nearly all that it may.
planned() { windows run big --to 1e14 --threads 2 --dry-run | sed -n 's/^memory *//p'; }
mebibytes() { numfmt --from iec-i --to-unit Mi "${1%B}"; }
free=$(awk '/^MemAvailable/ { print $2 }' /proc/meminfo)
if ((free > 6 << 20)); then
    memory=$(planned)
    (($(mebibytes "$memory") > 1024)) || fail "with $((free >> 10))MiB free, a long run takes $memory"
    echo "with $((free >> 10))MiB free, a long run takes $memory"
fi

stop_midway "a run" 1e8
windows resume "a run" >/dev/null
expect_published "a run" 1e8

env --default-signal=INT /usr/lib/wine/wine64 stormer.exe run "a run" --to 1e13 --threads 1 2>live.log &
live=$!
is_running() { [[ $(windows status "a run") == *running* ]]; }
await 60 is_running || fail "status does not see the live run"
[[ $(final_rows "a run" 2>/dev/null) == "$(published_rows 1e8)"* ]] || fail "table cannot read the live run"
windows merge copy "a run"
[[ $(final_rows copy 2>/dev/null) == "$(published_rows 1e8)"* ]] || fail "merge cannot read the live run"
fails 1 "in use" resume "a run"
fails 1 "in use" merge "a run" copy
is_running || fail "the run ended while it was read"
# Wine turns SIGINT into Ctrl-C.
kill -INT "$live"
code=0
wait "$live" || code=$?
[[ $code == 3 && $(<live.log) == *'by a signal'*'resume "a run"'* ]] || fail "Ctrl-C gave $code: $(<live.log)"
fails 3 "time limit" resume "a run" --time-limit 1s

for index in 1 2 3; do
    windows run "part-$index" --to 1e7 --shard "$index/3" 2>/dev/null
done
windows merge all part-1 part-2
# This one replaces a file.
windows merge all part-1 part-2 part-3
expect_published all 1e7
fails 2 "one of the inputs" merge part-1 ./PART-1 part-2
! compgen -G '.stormer-*' || fail "a draft was left"
echo "Windows: it counts, stops, resumes, reads a live run and merges, with the published counts"

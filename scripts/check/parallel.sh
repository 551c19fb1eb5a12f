#!/usr/bin/env bash
# Repeats the GNU parallel recipe of docs/cluster.md, on four shards to 10^7. The hosts are two
# folders behind a stand-in for ssh. The binary is $STORMER or target/release/stormer.
set -euo pipefail
# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/../lib/common.sh"

need_packages parallel rsync
find_stormer
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work"/{bin,here,host1,host2}
cd "$work/here"
export PATH=$work/bin:$PATH PARALLEL_SSH=$work/bin/ssh PARALLEL_HOME=$work REAL=$stormer

cat >"$work/bin/ssh" <<'END'
#!/usr/bin/env bash
while [[ $1 != host[12] ]]; do shift || exit; done
cd "$PARALLEL_HOME/$1" && shift || exit
[[ $1 != -- ]] || shift
# A login sets SHELL, and parallel starts its jobs with it.
export SHELL=$BASH
exec bash -c "$*"
END
# A shard that is named in $CUT_SHORT comes back with nothing done.
cat >"$work/bin/stormer" <<'END'
#!/usr/bin/env bash
[[ $1 == run && $CUT_SHORT == *${2//[^0-9]/}* ]] || exec "$REAL" "$@"
"$REAL" "$@" >/dev/null 2>&1
truncate --size 400 "$2"
exit 3
END
chmod +x "$work"/bin/*

# shellcheck disable=SC2016 # The backticks are Markdown's.
recipe=$(sed -n '/^## GNU parallel/,/^```$/p' "$root/docs/cluster.md" |
    sed '1,/^```sh/d; $d; s/1e13/1e7/; s/64/4/g')
attempt() { CUT_SHORT=$1 bash -c "$recipe" 2>"$work/said" || fail "$(<"$work/said")"; }

attempt 34
grep 'unfinished: 3/4, 4/4' "$work/said" || fail "shards 1 and 2 did not come back finished"
# Without its log parallel runs every shard again, and this time the other two end early.
rm parts.log
attempt 124
grep 'unfinished: 4/4' "$work/said" || fail "an unfinished shard has taken the place of a finished one"
attempt ''
expect_published all.stormer 1e7
attempt 1234
expect_published all.stormer 1e7
echo "GNU parallel: repeating the recipe loses no finished shard, and ends in the published table"

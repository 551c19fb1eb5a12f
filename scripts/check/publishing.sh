#!/usr/bin/env bash
# Checks what GitHub reads: the workflows, by actionlint, and CITATION.cff, by cffconvert.
#
# Without actionlint on the path, micromamba installs it under the target folder.
set -euo pipefail
# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/../lib/common.sh"
cd "$root"

PATH=$PATH:$target/actionlint/bin
if ! command -v actionlint >/dev/null; then
    command -v micromamba >/dev/null || fail "install actionlint, or micromamba to fetch it"
    micromamba create --quiet --yes --prefix "$target/actionlint" --channel conda-forge actionlint
fi
actionlint .github/workflows/*.yml

# It needs an older jsonschema than the notebook's tools do.
python3 -m venv "$target/cffconvert"
"$target/cffconvert/bin/pip" install --quiet --no-compile --disable-pip-version-check cffconvert
"$target/cffconvert/bin/cffconvert" --validate

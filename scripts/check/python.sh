#!/usr/bin/env bash
# Installs the Python package in a virtual environment under the target folder, and checks it:
# ruff, mypy, stubtest, and pytest with the examples of the docs. Then it runs the examples in
# each release's docs against it.
#
#   scripts/check/python.sh [WHEEL]
#
# Without WHEEL it builds one.
# Needs Python 3.10 or later with venv, PyPI, and the git history back to the releases.
set -euo pipefail
# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/../lib/common.sh"
package=$(realpath "${1:-$root}")
cd "$root"

home=$target/python
use_python_tools requirements-dev.txt
export RUFF_CACHE_DIR=$home/ruff MYPY_CACHE_DIR=$home/mypy

ruff check
ruff format --check --exclude '*.md'
mypy

pip install --quiet --force-reinstall --no-deps "$package"

# Away from the source, so that it is the wheel that is checked.
(cd "$home" && python -m mypy.stubtest stormer)
pytest --quiet -p no:cacheprovider

# The first release had no Python package.
for release in "${releases[@]:1}"; do
    rm -rf "${home:?}/$release"
    unpack_release "$release" "$home/$release" pyproject.toml README.md crates docs python/{tests,examples}
    (cd "$home/$release" && pytest --quiet -p no:cacheprovider python/tests/test_docs.py -k 'not docstrings')
done

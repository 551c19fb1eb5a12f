#!/usr/bin/env bash
# Times every feature through the shell, Rust and Python, and beside its peers. It checks the answers
# against each other, and prints bench-results/speed.md. Run it on an idle Debian 12 with 10 GiB free.
#
#   scripts/bench.sh [SECTION...] >bench-results/speed.md
#
# The sections are features, peers, machine and parts. On two cores all take a quarter of an hour.
set -euo pipefail
# shellcheck source=scripts/lib/common.sh
source "$(dirname "$0")/lib/common.sh"
cd "$root"

install_packages pari-gp primesieve python3-venv gcc >&2
use_python_tools requirements-dev.txt
pip install --quiet --force-reinstall --no-deps .

# The binary is built apart from the examples, whose crates have more features for their tests.
programs=$target/bench
mkdir -p "$programs"
cargo build --quiet --release -p stormer-cli -p stormer-python --bin stormer
cp "$target/release/stormer" "$programs"
calls=$(cargo build --quiet --release --message-format json -p stormer -p stormer-sieve -p stormer-count \
    --bench calls --example textbook --example parts --example stats_parts | grep -o '[^"]*/calls-[0-9a-f]*"')
cp "$target"/release/examples/{textbook,parts,stats_parts} "$programs"
cp "$(head -n 1 <<<"${calls//\"/}")" "$programs/calls"
[[ $(uname -m) != x86_64 ]] ||
    cc -O3 -march=native -ffp-contract=off -fopenmp scripts/recount-primes.c -lm -o "$programs/recount-primes"

PATH=$programs:$PATH exec python scripts/bench/speed.py "$@"

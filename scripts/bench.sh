#!/usr/bin/env bash
# Measures stormer and its peers, checks every answer, and writes count.md, quadratics.md, speed.md
# and stats.md.
#
#   scripts/bench.sh [FOLDER]        full sizes; FOLDER defaults to bench-results
#   scripts/bench.sh --quick FOLDER  tiny sizes, to try the script itself
#
# Its four parts take the same arguments, and can be run alone. STORMER, TEXTBOOK and STATS_PARTS name
# the binaries to measure; those not named are built in release mode. BASELINE may name another build of
# stormer to compare with. BASELINE_COMMIT says which that is, and STORMER_COMMIT does so for a build from
# another tree. Needs Linux, GNU time, GNU factor, PARI/GP, primesieve, and python-flint in python3 or in
# PYTHON. Run it on an idle machine.
set -euo pipefail
"$(dirname "$0")/bench/count.sh" "$@"
"$(dirname "$0")/bench/quadratics.sh" "$@"
"$(dirname "$0")/bench/factor.sh" "$@"
"$(dirname "$0")/bench/stats.sh" "$@"

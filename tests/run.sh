#!/usr/bin/env bash
# Sets up if needed, then runs the tests. Arguments go to pytest, as in: tests/run.sh -k lattice
# Those that run a whole recipe take minutes, and are left out. This runs them too: tests/run.sh -m ""
set -euo pipefail

# shellcheck source=path.sh
. "$(dirname -- "${BASH_SOURCE[0]}")/../path.sh"
cd "$TICKERASR_ROOT"
unset PYTHONDONTWRITEBYTECODE  # the tests start thousands of processes, and each would compile what has changed
export OPENBLAS_NUM_THREADS=1  # the cores are busy, and idle threads would spin
exec python -m pytest --numprocesses auto --maxprocesses 3 --dist loadgroup --no-loadscope-reorder "$@"

#!/usr/bin/env bash
# Sets up if needed, then runs the tests. Arguments go to pytest, as in: tests/run.sh -k lattice
set -euo pipefail

# shellcheck source=path.sh
. "$(dirname -- "${BASH_SOURCE[0]}")/../path.sh"
cd "$TICKERASR_ROOT"
exec python -m pytest "$@"

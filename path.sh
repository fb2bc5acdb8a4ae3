# shellcheck shell=bash
# Source this, from any directory, to put tickerasr and its scripts on PATH. It sets up on first use.

# shellcheck disable=SC2296  # the second form is zsh's
TICKERASR_ROOT=$(CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]:-${(%):-%x}}")" && pwd)
export TICKERASR_ROOT

if [ -f "$TICKERASR_ROOT/tools/setup.sh" ]; then
  "$TICKERASR_ROOT/tools/setup.sh" || return
  PATH=$TICKERASR_ROOT/.venv/bin:$PATH
else
  # An installed copy. `tickerasr run` names its Python, and `tickerasr init` leaves the name in .python.
  [ ! -f "$TICKERASR_ROOT/.python" ] || TICKERASR_PYTHON=$(cat "$TICKERASR_ROOT/.python")
  if [ ! -x "${TICKERASR_PYTHON-}" ]; then
    echo "error: $TICKERASR_ROOT/.python: names no Python. Write the path of the one that has tickerasr into it." >&2
    return 1
  fi
  export TICKERASR_PYTHON
  PATH=$TICKERASR_ROOT/utils/bin:$PATH
fi
export PATH="$TICKERASR_ROOT/steps:$TICKERASR_ROOT/utils:$PATH"
# The directories of conf files, weakest first, one a line.
export TICKERASR_CONF=$TICKERASR_ROOT/conf

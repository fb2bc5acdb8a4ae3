# shellcheck shell=bash
# Source this, from any directory, to put tickerasr and its scripts on PATH. It sets up on first use.

# shellcheck disable=SC2296  # the second form is zsh's
TICKERASR_ROOT=$(CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]:-${(%):-%x}}")" && pwd)
export TICKERASR_ROOT

"$TICKERASR_ROOT/tools/setup.sh" || return
export PATH="$TICKERASR_ROOT/.venv/bin:$TICKERASR_ROOT/steps:$TICKERASR_ROOT/utils:$PATH"
# The directories of conf files, weakest first, one a line.
export TICKERASR_CONF=$TICKERASR_ROOT/conf

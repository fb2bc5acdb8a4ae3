#!/usr/bin/env bash
# Sets up on first use, then runs a recipe from egs/. The default is bootstrap: news videos to a speech recogniser.
#
#   ./run.sh                                  a demonstration on synthetic Turkish bulletins
#   ./run.sh --videos DIR --lang tr           your own recordings
#   ./run.sh [--recipe NAME] --help           a recipe's options
set -euo pipefail

root=$(CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]}")" && pwd)
recipe=bootstrap
options=()
while [ $# -gt 0 ]; do
  if [ "$1" = --recipe ] && [ $# -gt 1 ]; then
    recipe=$2
    shift
  else
    options+=("$1")
  fi
  shift
done

if [ ! -f "$root/egs/$recipe/run.sh" ]; then
  echo "error: --recipe $recipe: no such recipe. Choose from:" "$(cd "$root/egs" && echo *)" >&2
  exit 2
fi
if [ -f "$root/.venv/only-transcribe" ] && [[ " ${options[*]-} " != *" --help "* ]]; then
  echo "error: only what transcribing needs is installed. To add what a recipe needs: $(printf %q "$root/tools/setup.sh") --all" >&2
  exit 1
fi
script=run.sh
if [[ $recipe == bootstrap && " ${options[*]-} " != *" --videos "* ]]; then script=demonstration.sh; fi
exec bash "$root/egs/$recipe/$script" ${options[@]+"${options[@]}"}

#!/usr/bin/env bash
# The sliding-text experiments of Som (2009, chapter 4) on rendered clips, beside our reader and Tesseract.
#
#   ./run.sh --recipe svtr                                     made-up Turkish text
#   ./run.sh --recipe svtr --lang tr --text news.txt           your text, a sentence a line
set -euo pipefail

lang=           # the language: an ISO 639 code, or your own .toml file (default: tr)
text=()         # sentences for the clips and, from the rest, for the character LMs; may be repeated
conditions=clean,degraded  # the clips to read; the degraded ones take most of the time

# shellcheck source=utils/recipe.sh
. "$(dirname -- "${BASH_SOURCE[0]}")/../../utils/recipe.sh"
begin_recipe "$@"
absolute text
lang=${lang:-tr}
[[ $conditions, =~ ^((clean|degraded),)+$ ]] || usage_error "--conditions takes clean, degraded or clean,degraded."
IFS=, read -r -a chosen <<<"$conditions"
claim_work demonstration ""

if in_stage 0 "render the clips"; then
  "$local/svtr_render.py" --lang "$lang" ${text[@]+"${text[@]/#/--text=}"} "$work/clips"
fi

if in_stage 1 "train and test the paper's models"; then
  "$local/svtr_experiments.py" --lang "$lang" "$work" "${chosen[@]}"
fi

if in_stage 2 "set our reader and Tesseract beside them"; then
  steps/train_glyphs.py --lang "$lang" "$exp/glyphs"
  "$local/svtr_compare.py" --lang "$lang" "$work" "${chosen[@]}"
  write_report
fi

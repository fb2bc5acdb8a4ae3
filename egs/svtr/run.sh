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
each --text ${text[@]+"${text[@]}"}
[[ $conditions, =~ ^((clean|degraded),)+$ ]] || usage_error "--conditions takes clean, degraded or clean,degraded."
IFS=, read -r -a chosen <<<"$conditions"
claim_work demonstration ""

# score CONDITION MODEL LM_ORDER...     choose the multipliers on dev, and read the test clip with them
score() {
  local condition=$1 model=$2 order
  shift 2
  for order in "$@"; do
    "$local/svtr_decode.py" "$work/clips/$condition" "$data/$condition" "$data/lang" "$exp/graph_$order" \
      "$exp/$condition/$model" "$exp/$condition/$model/lm_$order"
  done
}

if in_stage 0 "render the clips"; then
  "$local/svtr_render.py" --lang "$lang" ${repeated[@]+"${repeated[@]}"} "$work/clips"
fi

if in_stage 1 "cut word-aligned text images"; then
  for condition in "${chosen[@]}"; do
    for rate in 5 1.25; do
      "$local/svtr_images.py" --rate "$rate" "$work/clips/$condition/train.avi" "$data/$condition/train_$rate"
    done
    for part in dev test; do
      "$local/svtr_images.py" --condition "$condition" "$work/clips/$condition/$part.avi" "$data/$condition/$part"
    done
  done
fi

if in_stage 2 "build the graphs: no LM, and character LMs of order 3 to 7"; then
  "$local/svtr_graphs.py" --lang "$lang" --orders 0,3,4,5,6,7 "$work/clips/lm.txt" "$data/lang" "$exp"
fi

if in_stage 3 "bootstrap from one sample a glyph, and train the baselines"; then
  for condition in "${chosen[@]}"; do
    "$local/svtr_train.py" --condition "$condition" "$data/lang" "$exp/$condition/bootstrap"
    score "$condition" bootstrap 0
    for rate in 5 1.25; do
      "$local/svtr_train.py" --from "$exp/$condition/bootstrap" --data "$data/$condition/train_$rate" \
        "$data/lang" "$exp/$condition/baseline_$rate"
    done
    score "$condition" baseline_5 0 3 4 5 6 7
    score "$condition" baseline_1.25 0 3 6
  done
fi

if in_stage 4 "retrain with the baselines' own reading of dev"; then
  for condition in "${chosen[@]}"; do
    for rate in 5 1.25; do
      "$local/svtr_train.py" --from "$exp/$condition/baseline_$rate" --data "$data/$condition/train_$rate" \
        --data "$exp/$condition/baseline_$rate/lm_6/dev" "$data/lang" "$exp/$condition/semi_$rate"
      score "$condition" "semi_$rate" 3 6
    done
  done
fi

if in_stage 5 "read the test clips with our reader and with Tesseract"; then
  steps/train_glyphs.py --lang "$lang" "$exp/glyphs"
  for condition in "${chosen[@]}"; do
    "$local/svtr_others.py" --lang "$lang" "$exp/glyphs" "$work/clips/$condition/test.avi" "$data/$condition/test" \
      "$exp/$condition/others"
  done
fi

if in_stage 6 "write the tables"; then
  "$local/svtr_tables.py" --conditions "$conditions" "$exp" "$work"
  write_report
fi

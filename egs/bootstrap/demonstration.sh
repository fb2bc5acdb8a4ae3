#!/usr/bin/env bash
# The main job on bulletins that are rendered here. Their truth is known, so the reading and the harvest are measured too.
set -euo pipefail

corpus=         # in place of --videos: festvox-ru, which apt-get then fetches, or the folder that holds it
lang=           # as in run.sh, whose other options are passed on
test=           # likewise
lexicon=        # likewise
encoder=        # likewise
verbose=false   # likewise

# shellcheck source=utils/recipe.sh
. "$(dirname -- "${BASH_SOURCE[0]}")/../../utils/recipe.sh"
option_files=("$recipe_dir/run.sh" "${option_files[@]}")
begin_recipe "$@"
$verbose || keep_log
[ "$corpus" = festvox-ru ] || absolute corpus
absolute test lexicon
rendered=$work/rendered options=()
while [ $# -gt 0 ]; do
  [ "$1" = --corpus ] || options+=("$1" "$2")
  shift 2
done

if [ -n "$corpus" ]; then
  lang=ru options+=(--compare true) facts=(--note "real speech under a rendered ticker")
  use_conf "$recipe_dir/conf/corpus"
  claim_work "" "$corpus"
else
  lang=${lang:-tr} facts=(--note "synthetic speech under a rendered ticker" --synthetic true)
  echo "No --videos was given, so this is the demonstration, on synthetic bulletins." >&2
  claim_work demonstration ""
fi

[ "$stop_stage" -lt 4 ] || choose_encoder  # one that is missing is refused before slow work

if in_stage 0 "render the bulletins"; then
  if [ -n "$corpus" ]; then
    [ "$corpus" = festvox-ru ] || from=$corpus
    local/prepare_corpus.py festvox ${from:+"--from=$from"} "$work/festvox"
  fi
  "$local/render_bulletins.py" --lang "$lang" ${corpus:+"--speech=$work/festvox"} "$rendered"
fi

run_inner "$recipe_dir/run.sh" ${options[@]+"${options[@]}"} --videos "$rendered/videos" --test "${test:-$rendered/test}" --lang "$lang"

if in_stage 7 "compare with the truth"; then
  for learnt in "$data"/language/*.toml; do [ ! -f "$learnt" ] || lang=$learnt; done
  "$local/score_harvest.py" --lang "$lang" "$work"
  rows=("ticker=$exp/harvest/ticker" "durations=$exp/harvest/durations" "verbatim=$exp/harvest/verbatim" "harvest=$exp/harvest/harvested")
  if [ -n "$corpus" ]; then
    # The paper's tables 5.3 and 5.4: the same training on the true transcripts, and a vocabulary with every word.
    own_lexicon=${lexicon:+--lexicon=$lexicon}
    utils/import_data.py --lang "$lang" --not-during "$data/dev" "$rendered/truth" "$data/true"
    utils/prepare_dict.py --lang "$lang" ${own_lexicon:+"$own_lexicon"} --data "$data/true" "$data/dict_true"
    utils/prepare_lang.py "$data/dict_true" "$data/lang_true"
    steps/make_mfcc.py "$data/true"
    [ ! -f "$exp/encoder/encoder.json" ] || use_conf "$recipe_dir/conf/aligning"
    steps/train_gmm.py mono --max-minutes 15 "$data/true" "$data/lang_true" "$exp/true_mono"
    steps/train_gmm.py tri --from "$exp/true_mono" "$data/true" "$data/lang_true" "$exp/true_tri"
    utils/train_lm.py --lang "$lang" --units words --transcripts "$data/train" \
      --words-of "$data/true" --words-of "$data/dev" --words-of "$data/test" "$data/lm_closed"
    make_test_lang closed ${own_lexicon:+"$own_lexicon"}
    steps/evaluate.py --test "$data/test" "$data/lang_closed" "$data/dev" "$exp/"{tri,sat,true_tri}
    for model in tri sat true_tri; do rows+=("${model}_closed=$exp/$model/decode_closed_test"); done
    evaluate true_tri full
    rows+=("true_tri=$exp/true_tri/decode_full_test")
  fi
  utils/write_results.py --final "$exp/final" "${facts[@]}" "${rows[@]}" "$work/results.json"
  write_report
fi
sum_up

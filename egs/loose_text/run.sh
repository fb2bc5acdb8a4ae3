#!/usr/bin/env bash
# Harvest training speech from long recordings whose text is only approximate, round by round (Buzo et al. 2013).
#
#   ./run.sh --recipe loose_text                                            a demonstration on synthetic voices
#   ./run.sh --recipe loose_text --recordings DIR --lang ro                 your recordings, with text beside them
#   ./run.sh --recipe loose_text --recordings DIR --model model/            with a model to start from
#   ./run.sh --recipe loose_text --recordings DIR --seed DATA_DIR --lang ro    a few transcribed minutes for a model
#   ./run.sh --recipe loose_text --corpus ~/Mici_Princ                      a real audiobook and its text
#   ./run.sh --recipe loose_text --corpus ~/festvox-ru --text prose.txt     real speech, with its text damaged
set -euo pipefail

recordings=       # a folder of audio or video, each with a text, a book or subtitles of its name
documents=        # a folder of documents to search for the recordings that have none
model=            # the model/ of any recipe, to start from and to take the phones of
seed_model=       # or one of any language, which only places the first passages
seed=             # or a Kaldi data directory of transcribed speech to start from; it is trained on in every round
lang=             # the language: an ISO 639 code, or your own .toml file (default: the model's)
text=()           # general text for the language model; may be repeated
dev=              # a data directory that chooses the best round (default: part of the first harvest)
test=             # a data directory to test each round on (default: the figures are those of --dev)
corpus=           # a folder with Mići Princ or festvox-ru, in place of the recordings and the seed
closed=false      # put the words of --dev and --test in the vocabulary, so that unknown words don't hide the gain
max_rounds=5      # rounds stop sooner if the harvest stops growing
encoder=          # the pretrained speech encoder: its name on Hugging Face, its folder, or none (default: see conf/encoder.conf)
allow_pipes=false # run the commands in wav.scp files

# shellcheck source=utils/recipe.sh
. "$(dirname -- "${BASH_SOURCE[0]}")/../../utils/recipe.sh"
begin_recipe "$@"
absolute recordings documents model seed_model seed text dev test corpus
texts=(${text[@]+"${text[@]/#/--text=}"})
[ "$max_rounds" -ge 1 ] || usage_error "--max-rounds must be 1 or more."

# A corpus comes with its truth, which only the scoring of each round looks at.
found="" truth="" demonstration="" prepare=() note="your test set" reference=given
[ -n "$recordings" ] || [ -z "$model$seed" ] || usage_error "--model and --seed need --recordings."
if [ -z "$recordings" ] && [ -d "$corpus/MP.mp3" ]; then
  lang=hr recordings=$work/corpus/recordings truth=$work/corpus/truth prepare=(local/prepare_corpus.py audiobook --from "$corpus")
elif [ -z "$recordings" ]; then
  found=$work/found recordings=$found/recordings seed=$found/seed dev=$found/dev test=$work/corpus/test truth=$found/truth
  if [ -n "$corpus" ]; then
    lang=ru note="real speech, festvox-ru, with damaged transcripts" prepare=(local/prepare_corpus.py festvox --from "$corpus")
  else
    lang=${lang:-tr} demonstration=true note="synthetic speech" prepare=(local/synthesise_corpus.py --lang "$lang")
  fi
fi
[ -n "$test" ] || reference=development note="the development set, which also chose the weights"
[ -n "$test$dev" ] ||
  reference=harvest note="confirmed harvest that was held out, but whose text is in the language model, and which also chose the weights"
if $closed; then note+=", with a closed vocabulary"; fi
[ -n "$model$lang" ] || usage_error "--recordings needs --lang or --model."
[ -z "$seed_model" ] || [ -z "$model$seed" ] || usage_error "--seed-model goes with neither --model nor a seed."
claim_work "$demonstration" "$truth" "${lang:-$model/language.toml}"
[ "$stage" -gt 0 ] || [ ! -d "$work/audio" ] || local/forget_removed.py --check "$recordings" "$work"
if [ -n "$model" ]; then
  utils/copy_system.py "$model" "$exp/round0"
  lang=${lang:-$model/language.toml}
  use_conf "$model"  # its features and beams
elif [ -n "$seed_model" ]; then
  utils/copy_system.py "$seed_model" "$exp/seed"
  use_conf "$seed_model"
fi
import() { utils/import_data.py --lang "$lang" --allow-pipes "$allow_pipes" "$1" "$2" && steps/make_mfcc.py "$2"; }
learn_alphabet() {
  learn_language --documents "$recordings" ${documents:+"--documents=$documents"} ${seed:+"--data=$seed"} ${texts[@]+"${texts[@]}"}
}

# Stage 2 is the first to need it, but one that is missing is refused now.
[ "$stop_stage" -lt 2 ] || choose_encoder
[ "$stage" -eq 0 ] || [ ! -d "$data/language" ] || learn_alphabet

if in_stage 0 "prepare the recordings and their text"; then
  utils/check_inputs.py --lang "$lang" ${texts[@]+"${texts[@]}"}
  [ -z "$truth" ] || "${prepare[@]}" "$work/corpus"
  if [ -n "$found" ]; then
    utils/import_data.py --lang "$lang" "$work/corpus/train" "$data/speech"
    # The prose becomes part of the documents, which model/ keeps whole, so the demonstration makes up its own.
    prose=()
    [ -n "$demonstration" ] || prose=(${texts[@]+"${texts[@]}"})
    "$local/make_loose_corpus.py" --lang "$lang" ${prose[@]+"${prose[@]}"} "$data/speech" "$found"
  fi
  [ -n "$model" ] || learn_alphabet
  "$local/prepare_loose.py" --lang "$lang" ${documents:+"--documents=$documents"} ${texts[@]+"${texts[@]}"} \
    "$recordings" "$work/audio" "$data/loose"
  local/find_answers.py --lang "$lang" "$work"
  steps/make_mfcc.py "$data/loose"
  for part in seed dev test; do [ -z "${!part}" ] || import "${!part}" "$data/$part"; done
fi

# This has the recogniser's phones and lexicon. With a model or a seed, exp/round0 is its system, and this its general LM.
phones=${model:-$data/lang_seed}
if in_stage 1 "something to start from"; then
  if [ -n "$seed" ] && [ -z "$model" ]; then
    utils/train_lm.py --lang "$lang" --units words --transcripts "$data/seed" ${dev:+"--dev=$data/dev"} \
      ${texts[@]+"${texts[@]}"} "$data/lm_seed"
    make_test_lang seed
    steps/train_gmm.py mono "$data/seed" "$data/lang_seed" "$exp/mono"
    steps/train_gmm.py tri --from "$exp/mono" "$data/seed" "$data/lang_seed" "$exp/round0"
  elif [ -z "$model$seed_model" ]; then
    steps/place_text.py --lang "$lang" "$data/loose" "$data/paired"
  fi
fi
if [ -n "$model$seed" ]; then
  harvest_dict=$phones/dict
  start=(--seed "$exp/round0" "$phones/dict" "--lm=$phones/lm.arpa.gz" ${seed:+"--also=$data/seed"})
else
  harvest_dict=$data/dict_harvest
  start=(${seed_model:+--seed "$exp/seed" "$seed_model/dict"})
  utils/prepare_dict.py --lang "$lang" "$harvest_dict"
fi

# harvest ROUNDS     data/harvest1 and so on, until the matches stop growing. exp/rounds lists them
harvest() {
  steps/harvest.py --lang "$lang" ${encoder:+"--encoder=$encoder"} ${start[@]+"${start[@]}"} --each-round "$1" "$harvest_dict" "$work"
}

# check ROUND     set `checked` to that round's corpus, as the answers of `tickerasr review` leave it
check() {
  checked=$data/harvest$1
  [ ! -s "$work/review/answers.jsonl" ] || checked+=_checked
}

scored=decode_main_test
[ -n "$test" ] || scored=decode_main_dev
# measure ROUND     score exp/roundROUND on the development set, and on the test set if there is one
measure() { tune "round$1" main ${test:+"--test=$data/test"}; }

if in_stage 2 "the first harvest, and the language model that all rounds are measured with"; then
  harvest 1
  check 1
  [ -z "$found" ] || "$local/compare_spotting.py" --lang "$lang" "$found" "$data/loose" "$exp/heard1" "$exp/spotting"
  if [ -z "$dev" ]; then
    utils/hold_out.py --unit story --share 0.1 "$checked" "$data/rest" "$data/dev"
    steps/make_mfcc.py "$data/dev"
  fi
  utils/normalise_text.py --lang "$lang" "$data/loose/texts"/*.txt "$data/documents"
  known=()
  if $closed; then known=(--words-of "$data/dev" ${test:+"--words-of=$data/test"}); fi
  # A development set from the harvest is itself in the documents, so it can't weigh them against other text.
  utils/train_lm.py --lang "$lang" --transcripts "$([ -n "$seed" ] && echo "$data/seed" || echo "$checked")" \
    ${dev:+"--dev=$data/dev"} ${model:+"--lm=$model/lm.arpa.gz"} --shown-text "$data/documents/text.txt" \
    ${texts[@]+"${texts[@]}"} ${known[@]+"${known[@]}"} "$data/lm_main"
  if [ -z "$model$seed" ]; then
    utils/prepare_dict.py --lang "$lang" --words "$data/lm_main/vocab.txt" "$data/dict_seed"
    utils/prepare_lang.py --lm "$data/lm_main/lm.arpa.gz" "$data/dict_seed" "$phones"
  fi
  utils/lang_like.py --lang "$lang" --lm "$data/lm_main/lm.arpa.gz" "$phones" "$data/lang_main"
  [ -z "$model$seed" ] || measure 0
fi

if in_stage 3 "the other rounds, and a recogniser from each"; then
  harvest "$max_rounds"
  rounds=$(cat "$exp/rounds")
  for round in $rounds; do
    check "$round"
    utils/combine_data.py --not-during "$data/dev" ${seed:+"$data/seed"} "$checked" "$data/train$round"
    steps/make_mfcc.py "$data/train$round"
    utils/lang_like.py --lang "$lang" --data "$data/train$round" "$phones" "$data/lang$round"
    before=$exp/round$((round - 1))
    if [ "$round" -eq 1 ] && [ -z "$model$seed" ]; then
      before=$exp/mono
      steps/train_gmm.py mono "$data/train$round" "$data/lang$round" "$before"
    fi
    steps/train_gmm.py tri --from "$before" "$data/train$round" "$data/lang$round" "$exp/round$round"
    measure "$round"
    "$local/score_round.py" --lang "$lang" ${truth:+"--truth=$truth"} "$data/harvest$round" "$exp/round$round/"{"$scored",result}
  done
fi

if in_stage 4 "keep the last round unless an earlier one is surely better, and train a network on it"; then
  # An earlier release left no list.
  rounds=$(cat "$exp/rounds" 2>/dev/null || printf '%s\n' "$exp"/round*/result | sed -E 's/.*round(.*)\/result/\1/' | sort -n)
  rows=() tuned=() gmms=()
  if [ -n "$model$seed" ]; then rows=("seed=$exp/round0/$scored") gmms=(round0); fi
  for round in $rounds; do
    rows+=("round$round=$exp/round$round/result") tuned+=("$round=$exp/round$round/decode_main_dev") gmms+=("round$round")
  done
  utils/choose_system.py --favourite "$round" "${tuned[@]}" "$exp/kept_round"
  kept=$(<"$exp/kept_round")
  check "$kept"
  utils/combine_data.py "$checked" "$data/harvested"
  utils/combine_data.py "$data/train$kept" "$data/train"
  steps/make_mfcc.py "$data/train"
  if [ -z "$dev" ] || $closed; then dev_in_lm=true; else dev_in_lm=false; fi
  steps/finish_model.py --lang "$lang" ${encoder:+"--encoder=$encoder"} --aligner "$exp/round$kept" "$data/lang$kept" \
    --fixed-lm true --dev-in-lm "$dev_in_lm" ${test:+"--test=$data/test"} "${gmms[@]}" main "$work"
  utils/write_results.py --final "$exp/final" --note "$note" --reference "$reference" ${demonstration:+--synthetic=true} \
    "${rows[@]}" "$work/results.json"
  local/forget_removed.py "$recordings" "$work"
  write_report
else
  local/forget_removed.py "$recordings" "$work"
fi

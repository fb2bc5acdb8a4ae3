#!/usr/bin/env bash
# Adapt the language model to each lecture's slides and documents, and measure the gain (Martinez-Villaronga 2013).
#
#   ./run.sh --recipe lecture                                    made-up lectures
#   ./run.sh --recipe lecture --recordings DIR --model model/    recorded lectures, with subtitles to score against
#   ./run.sh --recipe lecture --corpus DIR --documents DIR       their text alone: talk.txt and slides.pdf in a folder each
set -euo pipefail

recordings=     # a folder with a folder for each lecture: its recordings, their subtitles, and any documents
model=          # the model/ of any recipe, to transcribe --recordings with
corpus=         # a folder of lectures; each has talk.txt or words_timed.txt, and slides.pdf or a video
documents=      # a folder of PDF, HTML and text files to choose related documents from
lang=           # the language: an ISO 639 code, or your own .toml file (default: the model's, or en)
text=()         # more text for the base language model; may be repeated

before_setup() {
  [ "${recordings:+1}" = "${model:+1}" ] || usage_error "--recordings and --model go together."
  [ -z "$recordings" ] || [ -z "$corpus${text[*]-}" ] || usage_error "--recordings goes with neither --corpus nor --text."
}

# shellcheck source=utils/recipe.sh
. "$(dirname -- "${BASH_SOURCE[0]}")/../../utils/recipe.sh"
begin_recipe "$@"
absolute recordings model corpus documents text
texts=(${text[@]+"${text[@]/#/--text=}"})

if [ -n "$recordings" ]; then
  claim_work "" "" "${lang:-$model/language.toml}"
  if in_stage 0 "read the slides, choose documents, and transcribe with each kind of adaptation"; then
    utils/copy_system.py "$model" "$exp/system"  # which refuses a wrong --model before the slow work
    "$local/recorded_lectures.py" --lang "${lang:-$model/language.toml}" ${documents:+"--documents=$documents"} \
      "$model" "$recordings" "$work"
  fi
  if in_stage 3 "write the results"; then
    rows=()
    for row in base slides documents slides_documents per_slide; do rows+=("$row=$exp/recorded/$row"); done
    utils/write_results.py --note "your recordings, against their own subtitles" "${rows[@]}" "$work/results.json"
    write_report
  fi
  exit
fi

lang=${lang:-en} note="real talks for perplexity and OOV; synthetic speech for WER" pronunciations=spelling made_up=
[ "$lang" != en ] || pronunciations=cmudict
if [ -n "$corpus" ]; then
  claim_work "" "$corpus"
else
  claim_work demonstration ""
  note="made-up talks and synthetic speech" made_up=$work/corpus corpus=$work/corpus/lectures documents=$work/corpus/documents
fi

if in_stage 0 "read the slides, choose documents, and speak the test sentences"; then
  utils/check_inputs.py --lang "$lang" ${texts[@]+"${texts[@]}"}
  "$local/prepare_lectures.py" --lang "$lang" ${made_up:+"--made-up=$made_up"} ${documents:+"--documents=$documents"} \
    "$corpus" "$data/lectures"
  spoken=()
  while read -r name; do spoken+=("$data/lectures/$name/speech"); done <"$data/lectures/names"
  steps/make_mfcc.py "${spoken[@]}"
fi

if in_stage 1 "train an acoustic model on other synthetic voices and other text"; then
  local/synthesise_corpus.py --lang "$lang" "$work/voices"
  utils/import_data.py --lang "$lang" "$work/voices/train" "$data/train"
  utils/import_data.py --lang "$lang" "$work/voices/test" "$data/dev"
  steps/make_mfcc.py "$data/"{train,dev}
  utils/prepare_dict.py --lang "$lang" --pronunciations "$pronunciations" --data "$data/train" "$data/dict"
  utils/prepare_lang.py "$data/dict" "$data/lang"
  steps/train_gmm.py mono "$data/train" "$data/lang" "$exp/mono"
  steps/train_gmm.py tri --from "$exp/mono" "$data/train" "$data/lang" "$exp/tri"
fi

if in_stage 2 "test each lecture, with the others as its base text"; then
  "$local/lecture_table.py" --lang "$lang" ${texts[@]+"${texts[@]}"} "$data/lectures" "$data/dict" "$exp/tri" "$exp/table"
fi

if in_stage 3 "write the model and the results"; then
  while read -r name; do texts+=(--shown-text "$data/lectures/$name/text/talk.txt"); done <"$data/lectures/names"
  utils/train_lm.py --lang "$lang" --transcripts "$data/train" "${texts[@]}" "$data/lm_main"
  make_test_lang main --pronunciations "$pronunciations"
  tune tri main
  steps/make_model.py --lang "$lang" "$data/lang_main" "$exp/tri/"{graph_main,decode_main_dev} "$work/model"
  rows=()
  for row in base vocabulary_only {true,ocr}_slides documents {true,ocr}_slides_documents; do rows+=("$row=$exp/table/$row"); done
  utils/write_results.py --note "$note" --synthetic true "${rows[@]}" "$work/results.json"
  write_report
  echo "The weights for these lectures are in $exp/table/adapt.conf." >&2
fi

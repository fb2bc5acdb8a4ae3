#!/usr/bin/env bash
# From recordings whose ticker, captions or subtitles follow the speech to a speech recogniser, with no manual labels.
#
#   ./run.sh                                  a demonstration on synthetic Turkish bulletins
#   ./run.sh --videos DIR --lang tr           your own recordings
#   ./run.sh --corpus festvox-ru              real Russian speech under a rendered ticker
set -euo pipefail

videos=         # a folder of videos, and of sound files with subtitles beside them
lang=           # their language: an ISO 639 code (see tickerasr languages), or your own .toml file
text=()         # more text for the language models; may be repeated
test=           # a Kaldi data directory to test on (default: held-out videos)
lexicon=        # your own pronunciations (default: see conf/dict.conf)
font=()         # a font file like the channel's; may be repeated
reader=         # who reads the text: auto, glyphs, ppocr or tesseract (default: see conf/reader.conf)
search_pictures=auto  # auto leaves the picture of a video whose subtitles are what is said; always searches it
corpus=         # festvox-ru, which apt-get then fetches, or the folder that holds it
pairing=sound   # how the first stories are placed: by their sound, or by their durations
seed_model=     # the model/ of any recipe and any language, to place the first stories with instead
encoder=        # the pretrained speech encoder: its name on Hugging Face, its folder, or none (default: see conf/encoder.conf)
allow_pipes=false  # run the commands in the wav.scp of --test
check_disk=true    # stop at once if the forecast says that the disk can't hold the run
verbose=false      # show each step's detail, which otherwise goes to run.log, and no progress bar

before_setup() {
  [ -z "$videos" ] || [ -n "$lang" ] || usage_error "--videos needs --lang."
  [ -z "$videos" ] || [ -z "$corpus" ] || usage_error "give either --videos or --corpus."
  [ -z "$videos" ] || [ -e "$videos" ] || [ "$stage" -gt 1 ] || [ "$stop_stage" -lt 1 ] ||
    usage_error "--videos $videos: no such folder. Check the path."
  [[ $search_pictures == @(auto|always) ]] || usage_error "--search-pictures must be auto or always."
  [[ $pairing == @(sound|durations) ]] || usage_error "--pairing must be sound or durations."
  [ -z "$seed_model" ] || [ "$pairing" = sound ] || usage_error "give either --seed-model or --pairing durations."
}

# shellcheck source=utils/recipe.sh
. "$(dirname -- "${BASH_SOURCE[0]}")/../../utils/recipe.sh"
begin_recipe "$@"
$verbose || keep_log
corpus_dir=$corpus
[ "$corpus" != festvox-ru ] || corpus_dir=
absolute videos text test lexicon font corpus_dir seed_model
each --text ${text[@]+"${text[@]}"} && texts=(${repeated[@]+"${repeated[@]}"})
each --font ${font[@]+"${font[@]}"} && fonts=(${repeated[@]+"${repeated[@]}"})
own_lexicon=${lexicon:+--lexicon=$lexicon}

# Rendered videos come with their truth, which only the comparisons of stages 6 and 7 look at.
rendered=
demonstration=
note="your videos; the reference is $(basename "$test")"
if [ -n "$corpus" ]; then
  lang=ru rendered=$work/rendered note="real speech under a rendered ticker"
  use_conf "$recipe_dir/conf/corpus"
elif [ -z "$videos" ]; then
  lang=${lang:-tr} rendered=$work/rendered demonstration=--demonstration note="synthetic speech under a rendered ticker"
  echo "No --videos was given, so this is the demonstration, on synthetic bulletins." >&2
fi
if [ -n "$rendered" ]; then
  videos=$rendered/videos test=${test:-$rendered/test}
fi
claim_work "$demonstration" "$corpus"
[ "$stage" -gt 2 ] || [ ! -d "$exp/strips" ] || local/forget_removed.py --check "$videos" "$work"

is_reviewed() { [ -s "$work/review/answers.jsonl" ]; }

# The answers get their second copy before anything can fail.
if is_reviewed; then local/find_answers.py --lang "$lang" "$work"; fi

# Stage 4 is the first to need it, but one that is missing is refused now.
if [ "$stop_stage" -ge 4 ]; then choose_encoder $demonstration; else encoder=; fi

if in_stage 0 "gather and check the inputs"; then
  utils/check_inputs.py --lang "$lang" ${texts[@]+"${texts[@]}"} ${fonts[@]+"${fonts[@]}"} ${own_lexicon:+"$own_lexicon"}
  [ -z "$seed_model" ] || utils/copy_system.py "$seed_model" "$exp/seed"
  if [ -n "$corpus" ]; then
    local/prepare_festvox.py ${corpus_dir:+--from "$corpus_dir"} "$work/festvox"
    "$local/render_bulletins.py" --lang ru --speech "$work/festvox" "$rendered"
  elif [ -n "$rendered" ]; then
    "$local/render_bulletins.py" --lang "$lang" "$rendered"
  fi
  [ -z "$test" ] || utils/import_data.py --lang "$lang" --allow-pipes "$allow_pipes" "$test" "$data/test"
fi

if [ -e "$videos" ] && [ "$stop_stage" -ge 1 ]; then
  "$local/forecast.py" --lang "$lang" --stages "$stage" "$stop_stage" --search-pictures "$search_pictures" \
    --check-disk "$check_disk" ${encoder:+"--encoder=$encoder"} ${texts[@]+"${texts[@]}"} "$videos" "$work"
  $verbose || show_progress
fi

given_lang=$lang

find_text() {
  local unless=$given_lang
  [ "$search_pictures" = auto ] || unless=
  "$local/stitch_tickers.py" --optional --captions ${unless:+"--unless-subtitled=$unless"} "$videos" "$exp/strips" "$data/ticker"
}

read_text() {
  [ -e "$exp/strips/sound-only" ] || steps/train_glyphs.py --optional --lang "$given_lang" ${reader:+--reader "$reader"} \
    ${texts[@]+"${texts[@]}"} ${fonts[@]+"${fonts[@]}"} "$exp/glyphs"
  steps/read_captions.py --lang "$given_lang" --strips "$exp/strips" "$exp/glyphs" "$videos" "$exp/text"
  steps/read_tickers.py --lang "$given_lang" --also "$exp/text" "$exp/glyphs" "$data/ticker" "$exp/readings" "$data/read"
}

learn_letters() { lang=$given_lang && learn_language --data "$data/read" ${texts[@]+"${texts[@]}"}; }

say_text() { "$local/normalise_stories.py" --lang "$lang" "$data/read" "$data/spoken"; }

if in_stage 1 "find the text in the pictures"; then find_text; fi

if in_stage 2 "read the tickers, the captions and the subtitles"; then read_text; fi

[ "$stop_stage" -lt 3 ] || [ ! -f "$data/read/text" ] || learn_letters

if in_stage 3 "turn the text into spoken words"; then say_text; fi

pair_by_durations() { "$local/pair_stories.py" --lang "$lang" "$data/spoken" "$work/audio" "$data/durations"; }

# harvest ACTION [OPTION...]
harvest() { steps/harvest.py --lang "$lang" ${encoder:+"--encoder=$encoder"} "$@" "$data/dict_harvest" "$work"; }

# data/harvested, from a first few pairs in data/paired or from a seed model. The subshell keeps that model's settings in.
# harvest_videos ACTION
harvest_videos() (
  set -e  # which bash turns off inside $(...)
  [ -z "$seed_model" ] || use_conf "$seed_model"
  no_text=()
  [ ! -d "$exp/text" ] || no_text=(--untranscribed "$data/no_text" --text-dir "$exp/text")
  "$local/prepare_tickers.py" --lang "$lang" ${no_text[@]+"${no_text[@]}"} ${test:+"--test=$data/test"} \
    "$data/spoken" "$work/audio" "$data/loose"
  local/find_answers.py --lang "$lang" "$work"
  steps/make_mfcc.py "$data/loose"
  utils/prepare_dict.py --lang "$lang" ${own_lexicon:+"$own_lexicon"} --data "$data/spoken" \
    --guessed "$data/spoken/number_words" "$data/dict_harvest"
  if [ -n "$seed_model" ]; then
    utils/copy_system.py "$seed_model" "$exp/seed"
  elif [ "$pairing" = durations ]; then
    pair_by_durations || harvest refuse
    utils/prepare_lang.py "$data/dict_harvest" "$data/lang_durations"
    steps/make_mfcc.py "$data/durations"
    steps/train_gmm.py mono "$data/durations" "$data/lang_durations" "$exp/durations"
    steps/cut_utterances.py "$data/durations" "$data/lang_durations" "$exp/durations" "$data/paired" || harvest refuse
  else
    steps/place_text.py --lang "$lang" "$data/loose" "$data/paired"
  fi
  out=$data/harvested verbatim=$data/verbatim
  if is_reviewed; then out=$data/unreviewed verbatim=$data/unreviewed_verbatim; fi
  harvest "$1" --out "$out" ${seed_model:+--seed "$exp/seed" "$seed_model/dict"} --confirm-option="--verbatim=$verbatim"
  if is_reviewed && [ "$1" = best ]; then
    local/apply_review.py --lang "$lang" --part "$verbatim" "$data/verbatim" "$work" "$out" "$data/"{harvested,reviewed}
  fi
)

if in_stage 4 "find the stories in the speech, and harvest what is confirmed"; then
  # Pictures that were left for their subtitles are searched now, if those prove not to be what is said.
  if [ -s "$exp/strips/waiting-pictures" ]; then
    matched=$(harvest_videos try)
    wanting=$("$local/judge_subtitles.py" ${matched:+"--matched=$matched"} "$data/loose" "$exp/strips")
    if [ "$wanting" != 0 ]; then
      find_text
      read_text
      learn_letters
      say_text
    fi
  fi
  harvest_videos best
fi

# The test set that `tickerasr review` has made, if any.
reviewed=
if is_reviewed && [ -s "$data/reviewed/utt2spk" ]; then reviewed=--reviewed=$data/reviewed; fi

if in_stage 5 "train acoustic models"; then
  # A run that stopped after stage 4 of a release whose stage 5 did the harvesting.
  if [ -d "$data/paired" ] && [ ! -d "$data/harvested" ]; then harvest_videos best; fi
  [ ! -d "$data/harvested" ] || [ -s "$data/harvested/utt2spk" ] || harvest refuse
  pool=$data/harvested
  fairly=(--whole-scripts --not-from "$data/spoken/machine_written")
  if [ -z "$test" ]; then
    utils/hold_out.py "${fairly[@]}" --unit recording --or-else story --share 0.1 "$pool" "$data/rest" "$data/test"
    pool=$data/rest
  fi
  utils/hold_out.py "${fairly[@]}" --unit story --share 0.06 "$pool" "$data/train" "$data/dev"
  utils/prepare_dict.py --lang "$lang" ${own_lexicon:+"$own_lexicon"} --data "$data/spoken" --data "$pool" "$data/dict"
  utils/prepare_lang.py "$data/dict" "$data/lang"
  for part in train dev test; do steps/make_mfcc.py "$data/$part"; done
  steps/train_gmm.py mono --max-minutes 25 "$data/train" "$data/lang" "$exp/mono"
  steps/train_gmm.py tri --from "$exp/mono" "$data/train" "$data/lang" "$exp/tri"
  steps/train_gmm.py lda_mllt --from "$exp/tri" "$data/train" "$data/lang" "$exp/lda_mllt"
  steps/train_gmm.py sat --from "$exp/lda_mllt" "$data/train" "$data/lang" "$exp/sat"
fi

# The rung that did best on data/dev.
best_rung() { utils/best_model.py "$exp/{}/decode_small_dev" mono tri lda_mllt sat; }

# The user's text, and what the videos showed but didn't say. Sets lm_texts
gather_texts() {
  "$local/unspoken_text.py" --harvest "$data/harvested" ${reviewed:+"$reviewed"} "$data/"{spoken,train,dev,test,unspoken}
  lm_texts=(${texts[@]+"${texts[@]}"})
  [ ! -f "$data/unspoken/text.txt" ] || lm_texts+=(--shown-text "$data/unspoken/text.txt")
}

if in_stage 6 "build the language model, decode and score"; then
  gather_texts
  # Every rung meets a small LM, whose graph is quick to build. Triphones and the best rung go on to the full one.
  utils/train_lm.py --lang "$lang" --units words --transcripts "$data/train" --words-of "$data/dev" "$data/lm_small"
  make_test_lang small ${own_lexicon:+"$own_lexicon"}
  make_graphs small mono tri lda_mllt sat
  for rung in mono tri lda_mllt sat; do tune "$rung" small; done
  best=$(best_rung)
  models=(tri ${corpus:+true_tri})
  [ "$best" = tri ] || models+=("$best")
  utils/train_lm.py --lang "$lang" --transcripts "$data/train" --dev "$data/dev" ${lm_texts[@]+"${lm_texts[@]}"} "$data/lm_full"
  make_test_lang full ${own_lexicon:+"$own_lexicon"}
  if [ -n "$corpus" ]; then
    # The paper's tables 5.3 and 5.4: the same training on the true transcripts, and a vocabulary with every word.
    utils/import_data.py --lang "$lang" --not-during "$data/dev" "$rendered/truth" "$data/true"
    utils/prepare_dict.py --lang "$lang" ${own_lexicon:+"$own_lexicon"} --data "$data/true" "$data/dict_true"
    utils/prepare_lang.py "$data/dict_true" "$data/lang_true"
    steps/make_mfcc.py "$data/true"
    steps/train_gmm.py mono --max-minutes 25 "$data/true" "$data/lang_true" "$exp/true_mono"
    steps/train_gmm.py tri --from "$exp/true_mono" "$data/true" "$data/lang_true" "$exp/true_tri"
    utils/train_lm.py --lang "$lang" --units words --transcripts "$data/train" \
      --words-of "$data/true" --words-of "$data/dev" --words-of "$data/test" "$data/lm_closed"
    make_test_lang closed ${own_lexicon:+"$own_lexicon"}
    make_graphs closed "${models[@]}"
    for model in "${models[@]}"; do evaluate "$model" closed; done
  fi
  make_graphs full "${models[@]}"
  for model in "${models[@]}"; do evaluate "$model" full; done
fi

if in_stage 7 "the network, the vocabulary, the model and the results"; then
  best=$(best_rung)
  rows=("tri=$exp/tri/decode_full_test" "$best=$exp/$best/decode_full_test")
  gather_texts
  "$local/gather_untranscribed.py" --also "$data/no_text" --dev "$data/dev" --test "$data/test" ${reviewed:+"$reviewed"} \
    "$data/"{loose,harvested,train,untranscribed}
  steps/finish_model.py --lang "$lang" ${encoder:+"--encoder=$encoder"} --untranscribed "$data/untranscribed" \
    ${own_lexicon:+"--lexicon-option=$own_lexicon"} ${lm_texts[@]+"${lm_texts[@]/#/--vocabulary-option=}"} "$best" full "$work"
  if [ -n "$reviewed" ]; then
    steps/score_model.py "$work/model" "$data/reviewed" "$exp/reviewed"
    rows+=("reviewed=$exp/reviewed")
  fi
  if [ -n "$corpus" ]; then
    rows+=("true_tri=$exp/true_tri/decode_full_test")
    for model in tri "$best" true_tri; do rows+=("${model}_closed=$exp/$model/decode_closed_test"); done
  fi
  if [ -n "$rendered" ]; then
    pair_by_durations
    "$local/score_harvest.py" --lang "$lang" --durations "$data/durations" "$rendered" "$data/"{read,verbatim,harvested} "$exp/harvest"
    for row in ticker durations verbatim; do rows+=("$row=$exp/harvest/$row"); done
    rows+=("harvest=$exp/harvest/harvested")
  fi
  reference=given
  if [ -z "$test" ]; then
    held_out="held-out videos"
    # With few recordings, no whole one can be spared for the test.
    if awk 'NR == FNR { held[$1]; next } $1 in held { shared = 1 } END { exit !shared }' "$data/"{test,train}/wav.scp; then
      held_out="held-out sentences of videos that it was also trained on"
    fi
    reference=harvest
    note="your videos; the reference is the confirmed harvest of $held_out, which flatters the model: on all speech it makes more errors"
  fi
  stop_progress
  utils/write_results.py --final "$exp/final" --note "$note" --reference "$reference" ${demonstration:+--synthetic=true} \
    ${reviewed:+--listener=reviewed} "${rows[@]}" "$work/results.json"
  local/forget_removed.py "$videos" "$work"
  write_report
  "$local/sum_up.py" --with-model --prefix="$(activate)" "$work"
elif [ "$stop_stage" -ge 2 ]; then
  stop_progress
  local/forget_removed.py "$videos" "$work"
  [ "$stop_stage" -lt 4 ] || [ ! -s "$data/harvested/utt2spk" ] || "$local/sum_up.py" --prefix="$(activate)" "$work"
fi

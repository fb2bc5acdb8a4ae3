#!/usr/bin/env bash
# From recordings with a ticker, captions, subtitles or annotations that follow the speech to a speech recogniser.
#
#   ./run.sh --videos DIR --lang tr           your own recordings
#   ./run.sh                                  a demonstration on synthetic Turkish bulletins
#   ./run.sh --corpus festvox-ru              real Russian speech under a rendered ticker
set -euo pipefail

videos=         # a folder of videos, and of sound files with subtitles, ELAN files or TextGrids beside them
lang=           # their language: an ISO 639 code (see tickerasr languages), or your own .toml file
text=()         # more text for the language models; may be repeated
test=           # a Kaldi data directory, or a folder of annotated recordings, to test on (default: held-out recordings)
lexicon=        # your own pronunciations (default: see conf/dict.conf)
font=()         # a font file like the channel's; may be repeated
reader=         # who reads the text: auto, glyphs, ppocr or tesseract (default: see conf/reader.conf)
search_pictures=auto  # auto leaves the picture of a video whose subtitles are what is said; always searches it
pairing=sound   # how the first stories are placed: by their sound, or by their durations
seed_model=     # the model/ of any recipe and any language, to place the first stories with instead
encoder=        # the pretrained speech encoder: its name on Hugging Face, its folder, or none (default: see conf/encoder.conf)
effort=normal   # how much time goes into the recogniser: quick, normal or best. The forecast names what each would take
compare=false      # also decode and score the GMM systems, where a network is trained
allow_pipes=false  # run the commands in the wav.scp of --test
check_disk=true    # stop at once if the forecast says that the disk can't hold the run
verbose=false      # show each step's detail, which otherwise goes to run.log, and no progress bar

before_setup() {
  [[ -n $videos && -n $lang ]] || usage_error "--videos needs --lang, and this script needs both."
  [ -e "$videos" ] || [ "$stage" -gt 1 ] || [ "$stop_stage" -lt 1 ] || usage_error "--videos $videos: no such folder. Check the path."
  [[ $search_pictures == @(auto|always) ]] || usage_error "--search-pictures must be auto or always."
  [[ $effort == @(quick|normal|best) ]] || usage_error "--effort must be quick, normal or best."
  [[ $pairing == @(sound|durations) ]] || usage_error "--pairing must be sound or durations."
  [ -z "$seed_model" ] || [ "$pairing" = sound ] || usage_error "give either --seed-model or --pairing durations."
}

# shellcheck source=utils/recipe.sh
. "$(dirname -- "${BASH_SOURCE[0]}")/../../utils/recipe.sh"
begin_recipe "$@"
$verbose || keep_log
absolute videos text test lexicon font seed_model
texts=(${text[@]+"${text[@]/#/--text=}"}) fonts=(${font[@]+"${font[@]/#/--font=}"}) own_lexicon=${lexicon:+--lexicon=$lexicon}
claim_work "" ""
# Release 0.1 harvested in stage 5, so a run that it left after stage 4 has yet to.
[ "$stage" -ne 5 ] || [ ! -d "$data/paired" ] || [ -d "$data/harvested" ] || stage=4
# Releases up to 0.3 chose the vocabulary in stage 7.
[ "$stage" -ne 7 ] || [ -f "$data/open_lms" ] || stage=6
# A review's answers get their second copy before anything can fail, and a missing encoder is refused before slow work.
[ ! -s "$work/review/answers.jsonl" ] || local/find_answers.py --lang "$lang" "$work"
if [ "$stop_stage" -ge 4 ]; then choose_encoder; else encoder=; fi
second_encoder=
if [[ $effort == best && -n $encoder && $stop_stage -ge 7 ]]; then
  utils/choose_encoder.py --second true "$exp/second_encoder"
  [ ! -f "$exp/second_encoder/encoder.json" ] || second_encoder=$exp/second_encoder
fi

import_test() { [ -z "$test" ] || utils/import_data.py --lang "$lang" --allow-pipes "$allow_pipes" "$test" "$data/test"; }

if in_stage 0 "check the inputs"; then
  [ -z "${text[*]-}${font[*]-}$lexicon" ] ||
    utils/check_inputs.py --lang "$lang" ${texts[@]+"${texts[@]}"} ${fonts[@]+"${fonts[@]}"} ${own_lexicon:+"$own_lexicon"}
  [ -z "$seed_model" ] || utils/copy_system.py "$seed_model" "$exp/seed"
  [[ -d $data/language && $stop_stage -ge 3 ]] || import_test
fi

"$local/forecast.py" --lang "$lang" --stages "$stage" "$stop_stage" --search-pictures "$search_pictures" \
  --effort "$effort" --check-disk "$check_disk" ${encoder:+"--encoder=$encoder"} ${texts[@]+"${texts[@]}"} "$videos" "$work"
$verbose || show_progress

if in_stage 1 "find the text in the pictures"; then
  "$local/search_pictures.py" --lang "$lang" --search-pictures "$search_pictures" "$videos" "$work"
fi

reading=(--lang "$lang" ${reader:+"--reader=$reader"} ${texts[@]+"${texts[@]}"} ${fonts[@]+"${fonts[@]}"})
given_lang=$lang
learn_letters() { lang=$given_lang && learn_language --data "$data/read" ${texts[@]+"${texts[@]}"}; }

make_spoken() {
  "$local/normalise_stories.py" --lang "$lang" "$data/read" "$data/spoken"
  import_test  # in the letters that have been learnt
}

harvest() (
  [ -z "$seed_model" ] || use_conf "$seed_model"  # its features and beams, for this stage alone
  steps/segment_speech.py --lang "$lang" --text-dir "$exp/text" --untranscribed "$data/no_text" ${test:+"--test=$data/test"} \
    --annotated "$data/annotated" "$data/spoken" "$work/audio" "$data/loose"
  local/find_answers.py --lang "$lang" "$work"
  utils/prepare_dict.py --lang "$lang" ${own_lexicon:+"$own_lexicon"} --data "$data/spoken" \
    --guessed "$data/spoken/number_words" "$data/dict_harvest"
  annotations=()
  if [ -f "$data/annotated/utt2spk" ]; then
    steps/make_mfcc.py "$data/annotated"
    steps/check_annotations.py --lang "$lang" ${encoder:+"--encoder=$encoder"} "$data/annotated" "$data/dict_harvest" "$exp/checkers" "$data/checked"
    annotations=(--checked "$data/checked")
    [ -n "$seed_model" ] || [ ! -f "$data/checked/utt2spk" ] || annotations+=(--also "$data/annotated")
  fi
  [ ! -f "$data/loose/utt2spk" ] || steps/make_mfcc.py "$data/loose"
  if [ -n "$seed_model" ]; then
    utils/copy_system.py "$seed_model" "$exp/seed"
  elif [ ! -f "$data/loose/utt2spk" ]; then
    :  # there are only annotations
  elif [ "$pairing" = durations ]; then
    "$local/pair_by_durations.py" --lang "$lang" "$work"
  else
    steps/place_text.py --lang "$lang" "$data/loose" "$data/paired"
  fi
  steps/harvest.py --lang "$lang" ${encoder:+"--encoder=$encoder"} ${seed_model:+--seed "$exp/seed" "$seed_model/dict"} \
    ${annotations[@]+"${annotations[@]}"} "$data/dict_harvest" "$work"
)

if in_stage 2 "read the tickers, the captions and the subtitles"; then
  "$local/read_text.py" "${reading[@]}" "$videos" "$work"
fi

[ "$stop_stage" -lt 3 ] || [ ! -f "$data/read/text" ] || learn_letters

if in_stage 3 "turn the text into spoken words"; then
  make_spoken
fi

if in_stage 4 "find the stories in the speech, and harvest what is confirmed"; then
  harvest
  # A run that starts later than stage 2 may follow the user's own corrections of data/read.
  again=
  [[ $stage -gt 2 || ! -f $exp/glyphs/glyphs.json ]] || again=$("$local/teach_reader.py" "${reading[@]}" "$work")
  if [ -n "$again" ]; then
    "$local/read_text.py" "${reading[@]}" "$videos" "$work"
    learn_letters
    make_spoken
    harvest
  fi
fi

lm_options=(--lang "$lang" ${own_lexicon:+"$own_lexicon"} ${texts[@]+"${texts[@]}"} --shown-text "$data/unspoken")

if in_stage 5 "hold out the development and test sets, and train Gaussian models"; then
  pool=$data/harvested fairly=(--whole-scripts --not-from "$data/spoken/machine_written")
  if [ -z "$test" ]; then
    sources=(--loose "$data/loose")
    # Each round of corrections is measured on the same annotations.
    [ ! -f "$data/annotated/utt2spk" ] || sources+=(--loose "$data/annotated" --fixed)
    utils/hold_out.py "${fairly[@]}" --unit recording --or-else story --share 0.1 "${sources[@]}" "$pool" "$data/rest" "$data/test"
    pool=$data/rest
  fi
  utils/hold_out.py "${fairly[@]}" --unit story --share 0.06 "$pool" "$data/train" "$data/dev"
  utils/prepare_dict.py --lang "$lang" ${own_lexicon:+"$own_lexicon"} --data "$data/spoken" --data "$pool" "$data/dict"
  utils/prepare_lang.py "$data/dict" "$data/lang"
  steps/make_mfcc.py "$data/"{train,dev,test}
  [ -z "$encoder" ] || use_conf "$recipe_dir/conf/aligning"
  steps/train_gmm.py mono --max-minutes 15 "$data/train" "$data/lang" "$exp/mono"
  steps/train_gmm.py tri --from "$exp/mono" "$data/train" "$data/lang" "$exp/tri"
  if [ -z "$encoder" ]; then  # the network then hears speaker-adapted features
    steps/train_gmm.py lda_mllt --from "$exp/tri" "$data/train" "$data/lang" "$exp/lda_mllt"
    steps/train_gmm.py sat --from "$exp/lda_mllt" "$data/train" "$data/lang" "$exp/sat"
  fi
fi

if in_stage 6 "choose the vocabulary, and build its language models"; then
  "$local/unspoken_text.py" "$work"
  utils/choose_vocabulary.py "${lm_options[@]}" "$data"
fi

if in_stage 7 "the network, the model and the results"; then
  "$local/make_recogniser.py" "${lm_options[@]}" ${encoder:+"--encoder=$encoder"} ${second_encoder:+"--second-encoder=$second_encoder"} \
    --effort "$effort" --compare "$compare" ${test:+"--given-test=$test"} "$work"
fi

stop_progress
[ "$stop_stage" -lt 2 ] || local/forget_removed.py "$videos" "$work"
! is_inner || exit 0  # the demonstration has more to say
if [ "$stop_stage" -ge 7 ]; then
  utils/write_results.py --final "$exp/final" "$work/results.json"
  write_report
fi
sum_up

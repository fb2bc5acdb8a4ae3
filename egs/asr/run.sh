#!/usr/bin/env bash
# Supervised training, from monophones to a network, on any Kaldi data directories.
#
#   ./run.sh --recipe asr                                               a demonstration on synthetic voices
#   ./run.sh --recipe asr --corpus DIR                                  DIR is LibriSpeech, CMU's AN4, or festvox-ru
#   ./run.sh --recipe asr --train DATA_DIR --test DATA_DIR --lang CODE  your own data
set -euo pipefail

train=()        # a Kaldi data directory, or a folder of annotated recordings, to train on; may be repeated
weights=        # how much each --train counts, as in 1,2
dev=            # a data directory to tune on (default: a tenth of the training speakers)
test=           # a data directory to test on
lang=           # the language: an ISO 639 code, or your own .toml file
corpus=         # a folder with LibriSpeech, AN4 or festvox-ru, in place of the four options above
lexicon=        # your own pronunciations (default: see conf/dict.conf)
phone_classes=  # a file with a class of phones a line, for the trees to ask about
noises=         # tags in the transcripts that each get a phone, as in "[breath] [music]"
text=()         # more text for the language model; may be repeated
lm=             # an ARPA file to use in place of a trained LM
rescore_lm=     # a larger ARPA file to rescore the last systems' lattices with
from_model=     # another language's model, for the first alignments
phone_map=      # with --from-model: lines of "our_phone their_phone"
rungs=mono,tri,lda_mllt,sat  # the GMM systems to measure; each costs a graph, and sat is always among them
early_minutes=120  # the most speech that tri and lda_mllt are trained on
adaptation=true    # also measure VTLN and MLLR
beams=8,10,13,16   # the beams of the plot of WER against real-time factor, or none
encoder=        # the pretrained speech encoder: its name on Hugging Face, its folder, or none (default: see conf/encoder.conf)
allow_pipes=false  # run the commands in wav.scp files

# shellcheck source=utils/recipe.sh
. "$(dirname -- "${BASH_SOURCE[0]}")/../../utils/recipe.sh"
begin_recipe "$@"
absolute train dev test corpus lexicon phone_classes text lm rescore_lm from_model phone_map
texts=(${text[@]+"${text[@]/#/--text=}"})

note="your test set" prepare=() closed=() mono_minutes=25 demonstration=
if [ -z "$corpus" ] && [ ${#train[@]} -gt 0 ]; then
  [[ -n $test && -n $lang ]] || usage_error "--train needs --test and --lang."
else
  train=("$work/corpus/train") test=$work/corpus/test
  if [ -z "$corpus" ]; then
    lang=${lang:-tr} demonstration=true note="synthetic speech" prepare=(local/synthesise_corpus.py --lang "$lang")
  elif [ -f "$corpus/etc/an4.dic" ]; then
    lang=en note="real speech, AN4" prepare=(local/prepare_corpus.py an4 --from "$corpus")
    lexicon=${lexicon:-$corpus/etc/an4.dic} lm=${lm:-$corpus/etc/an4.lm}
    use_conf "$recipe_dir/conf/an4"
    mono_minutes=$early_minutes
  elif [ -n "$(find -L "$corpus" -name '*.trans.txt' -print -quit 2>/dev/null)" ]; then
    lang=en note="real speech, LibriSpeech" prepare=(local/prepare_corpus.py librispeech --from "$corpus")
    dev=${dev:-$work/corpus/dev}
    # On this much speech the side experiments would take longer than the recogniser, so they must be asked for.
    [[ " $* " == *" --rungs "* ]] || rungs=sat
    [[ " $* " == *" --adaptation "* ]] || adaptation=false
    [[ " $* " == *" --beams "* ]] || beams=none
  else
    lang=ru note="real speech, festvox-ru, with all its words in the vocabulary"
    use_conf "$root/egs/bootstrap/conf"  # which suits a small corpus with letters for phones
    prepare=(local/prepare_corpus.py festvox --from "$corpus") closed=(--words-of "$data/dev" --words-of "$data/test")
  fi
fi
claim_work "$demonstration" "$corpus"
[[ ${from_model:+1} == "${phone_map:+1}" ]] || usage_error "--from-model and --phone-map go together."
[[ $rungs, =~ ^((mono|tri|lda_mllt|sat),)+$ ]] || usage_error "--rungs $rungs: choose from mono, tri, lda_mllt and sat."
if $adaptation || [ "$beams" != none ]; then rungs+=,tri; fi
measured=()
for rung in mono tri lda_mllt sat; do [[ ,$rungs,sat, != *,$rung,* ]] || measured+=("$rung"); done
measure() { [[ " ${measured[*]} " != *" $1 "* ]] || evaluate "$1" main; }
dict_options=(${lexicon:+"--lexicon=$lexicon"} ${phone_classes:+"--phone-classes=$phone_classes"} "--noises=$noises")
import() { utils/import_data.py --lang "$lang" --allow-pipes "$allow_pipes" ${lexicon:+"--lexicon=$lexicon"} "$@"; }

learn_alphabet() { learn_language "${train[@]/#/--data=}" ${texts[@]+"${texts[@]}"}; }

# Stage 8 is the first to need it, but one that is missing is refused now.
[ "$stop_stage" -lt 8 ] || choose_encoder
[ "$stage" -eq 0 ] || [ ! -d "$data/language" ] || learn_alphabet

if in_stage 0 "prepare the data"; then
  [ ${#prepare[@]} -eq 0 ] || "${prepare[@]}" "$work/corpus"
  utils/check_inputs.py --lang "$lang" ${texts[@]+"${texts[@]}"} ${lexicon:+"--lexicon=$lexicon"}
  learn_alphabet
  parts=()
  for source in "${train[@]}"; do
    parts+=("$data/part$((${#parts[@]} + 1))")
    import "$source" "${parts[${#parts[@]} - 1]}"
  done
  import "$test" "$data/test"
  if [ -n "$dev" ]; then
    utils/combine_data.py ${weights:+"--weights=$weights"} "${parts[@]}" "$data/train"
    import "$dev" "$data/dev"
  else
    utils/combine_data.py ${weights:+"--weights=$weights"} "${parts[@]}" "$data/all"
    utils/hold_out.py --unit speaker --share 0.1 "$data/all" "$data/train" "$data/dev"
  fi
fi

if in_stage 1 "make the lexicon, the language model and the features"; then
  utils/prepare_dict.py --lang "$lang" "${dict_options[@]}" --data "$data/train" "$data/dict"
  utils/prepare_lang.py "$data/dict" "$data/lang"
  if [ -n "$lm" ]; then
    utils/import_lm.py --lang "$lang" "$lm" "$data/lm_main"
  else
    utils/train_lm.py --lang "$lang" --transcripts "$data/train" --dev "$data/dev" \
      ${texts[@]+"${texts[@]}"} ${closed[@]+"${closed[@]}"} "$data/lm_main"
  fi
  make_test_lang main "${dict_options[@]}"
  steps/make_mfcc.py "$data/"{train,dev,test}
fi

if in_stage 2 "monophones"; then
  steps/train_gmm.py mono --max-minutes "$mono_minutes" ${from_model:+"--from=$from_model" "--phone-map=$phone_map"} \
    "$data/train" "$data/lang" "$exp/mono"
  measure mono
fi

if in_stage 3 "context-dependent phones"; then
  steps/train_gmm.py tri --max-minutes "$early_minutes" --from "$exp/mono" "$data/train" "$data/lang" "$exp/tri"
  measure tri
fi

if in_stage 4 "LDA and MLLT"; then
  steps/train_gmm.py lda_mllt --max-minutes "$early_minutes" --from "$exp/tri" "$data/train" "$data/lang" "$exp/lda_mllt"
  measure lda_mllt
fi

if in_stage 5 "speaker-adaptive training"; then
  steps/train_gmm.py sat --from "$exp/lda_mllt" "$data/train" "$data/lang" "$exp/sat"
  evaluate sat main
fi

if $adaptation && in_stage 6 "VTLN and MLLR, each on top of the triphones"; then
  # Triphones have learnt each training speaker as they are, so it takes the simpler model to see their warps.
  "$local/warp_features.py" "$data/train" "$data/lang" "$exp/mono" "$data/train_vtln"
  steps/train_gmm.py tri --max-minutes "$early_minutes" --from "$exp/tri" "$data/train_vtln" "$data/lang" "$exp/vtln"
  for part in dev test; do
    "$local/warp_features.py" --hypotheses "$exp/tri/decode_main_$part" "$data/$part" "$data/lang_main" "$exp/vtln" "$data/${part}_vtln"
  done
  steps/evaluate.py --test "$data/test_vtln" "$data/lang_main" "$data/dev_vtln" "$exp/vtln"
  for kind in speaker segment two-stage; do evaluate tri main --mllr "$kind" --name "$kind"; done
fi

if [ "$beams" != none ] && in_stage 7 "WER against real-time factor"; then
  decodes=()
  for beam in ${beams//,/ }; do
    decodes+=("$exp/tri/decode_beam${beam}_test")
    steps/decode.py --beam "$beam" "$exp/tri/graph_main" "$data/test" "$exp/tri/decode_beam${beam}_test"
    steps/score.py --weights-from "$exp/tri/decode_main_dev" "$data/test" "$exp/tri/graph_main" "$exp/tri/decode_beam${beam}_test"
  done
  "$local/plot_speed.py" "${decodes[@]}" "$work/wer_against_rtf.png"
fi

if in_stage 8 "the network, the vocabulary, the model and the results"; then
  rows=() options=(${encoder:+"--encoder=$encoder"})
  for rung in "${measured[@]}"; do rows+=("$rung=$exp/$rung/decode_main_test"); done
  if [ -n "$rescore_lm" ]; then
    utils/prepare_rescoring.py --lang "$lang" "$data/lang_main/lm.arpa.gz" "$rescore_lm" "$data/rescoring"
    evaluate sat main --rescoring "$data/rescoring"
    rows+=("sat_rescored=$exp/sat/decode_main_rescored_test") options+=(--rescoring "$data/rescoring")
  fi
  if $adaptation; then
    rows+=("tri_vtln=$exp/vtln/decode_main_test")
    for kind in speaker segment two-stage; do rows+=("tri_mllr_${kind/-/_}=$exp/tri/decode_${kind}_test"); done
  fi
  if [ -n "$lm$rescore_lm" ]; then
    options+=(--fixed-lm true)
  else
    utils/choose_vocabulary.py --lang "$lang" "${dict_options[@]}" ${texts[@]+"${texts[@]}"} ${closed[@]+"${closed[@]}"} "$data"
  fi
  steps/finish_model.py --lang "$lang" --test "$data/test" ${options[@]+"${options[@]}"} "${measured[@]}" main "$work"
  utils/write_results.py --final "$exp/final" --note "$note" ${demonstration:+--synthetic=true} "${rows[@]}" "$work/results.json"
  write_report
fi

#!/usr/bin/env bash
# News in a highly inflected language, from a read-speech system to the methods for unknown words (Scheytt 1997).
#
#   ./run.sh --recipe broadcast                                        synthetic voices say made-up Serbo-Croatian
#   ./run.sh --recipe broadcast --text hr.txt --related-text sr.txt    they say your text
#   ./run.sh --recipe broadcast --train NEWS --test DATA_DIR --lang hr --text hr.txt       your own data
#   ./run.sh --recipe broadcast --corpus ~/festvox-ru --text prose.txt                     real Russian speech
set -euo pipefail

train=            # a Kaldi data directory of news to train on
dictation=        # one of read speech, which gives the news its first labels
dev=              # one to tune on (default: a tenth of the news speakers)
test=             # one to test on
corpus=           # a folder with festvox-ru, in place of the four options above
lang=hr           # the language: an ISO 639 code, or your own .toml file
text=()           # text for the language models; may be repeated
related_text=()   # text in a related dialect; may be repeated
related_lang=sr   # its language
lexicon=          # your own pronunciations, in the language's letters if subwords are to be tried
lm=               # an ARPA file to mix in with the text
variants=         # lines of one word's forms in both dialects (default: proposed from the two texts)
word_list=()      # text or `word count` lines for lexicon adaptation (default: the language's packaged list)
adaptation=true   # measure MLLR and speaker-adaptive training
methods=sentencepiece,suffixes,similarity,hdla  # the methods for unknown words to compare
allow_pipes=false # run the commands in wav.scp files

# shellcheck source=utils/recipe.sh
. "$(dirname -- "${BASH_SOURCE[0]}")/../../utils/recipe.sh"
begin_recipe "$@"
absolute train dictation dev test corpus text related_text lexicon lm variants word_list
[[ $related_lang != *.toml ]] || absolute related_lang
[[ $methods, =~ ^((sentencepiece|suffixes|similarity|characters|hdla|none),)+$ ]] || usage_error "--methods $methods: unknown method."
each --text ${text[@]+"${text[@]}"} && texts=(${repeated[@]+"${repeated[@]}"})
each --related-text ${related_text[@]+"${related_text[@]}"} && related=(${repeated[@]+"${repeated[@]}"})
each --word-list ${word_list[@]+"${word_list[@]}"} && word_lists=(${repeated[@]+"${repeated[@]}"})

note="your test set" prepare=()
if [ -n "$corpus" ]; then
  lang=ru note="real speech, festvox-ru" train=$work/corpus/train test=$work/corpus/test
  prepare=(local/prepare_festvox.py --from "$corpus")
  use_conf "$root/egs/bootstrap/conf"  # which suits a small corpus with letters for phones
elif [ -z "$train" ]; then
  note="synthetic speech and channels"
  prepare=(local/synthesise_broadcast.py --lang "$lang" --related-lang "$related_lang")
  prepare+=(${texts[@]+"${texts[@]}"} ${related[@]+"${related[@]}"})
  dictation=$work/corpus/dictation train=$work/corpus/train dev=$work/corpus/dev test=$work/corpus/test
  texts=(--text "$work/corpus/text.txt") related_text=("$work/corpus/related.txt")
fi
[ -n "$test" ] || usage_error "--train needs --test."
dialects=false all_texts=(${texts[@]+"${texts[@]}"})
if [ ${#related_text[@]} -gt 0 ]; then dialects=true all_texts+=(--text "$data/related/text.txt"); fi
own_lexicon=${lexicon:+--lexicon=$lexicon} own_lm=${lm:+--lm=$data/lm_given/lm.arpa.gz}

import() { utils/import_data.py --lang "$lang" --allow-pipes "$allow_pipes" ${own_lexicon:+"$own_lexicon"} "$@"; }

# try_lm MODEL NAME [OPTION...]     train an LM, and evaluate exp/MODEL with it
try_lm() {
  utils/train_lm.py --lang "$lang" --transcripts "$data/train" --dev "$data/dev" "${@:3}" "$data/lm_$2"
  make_test_lang "$2" ${own_lexicon:+"$own_lexicon"}
  evaluate "$1" "$2"
}

learn_alphabet() { learn_language --data "$train" ${texts[@]+"${texts[@]}"}; }
[ "$stage" -eq 0 ] || [ ! -d "$data/language" ] || learn_alphabet

if in_stage 0 "prepare the data"; then
  [ ${#prepare[@]} -eq 0 ] || "${prepare[@]}" "$work/corpus"
  utils/check_inputs.py --lang "$lang" ${texts[@]+"${texts[@]}"} ${own_lexicon:+"$own_lexicon"}
  learn_alphabet
  [ -z "$lm" ] || utils/import_lm.py --lang "$lang" "$lm" "$data/lm_given"
  if $dialects; then
    utils/normalise_text.py --lang "$related_lang" "${related_text[@]}" "$data/related"
    if [ -z "$variants" ] && [ ${#texts[@]} -gt 0 ]; then
      utils/propose_variants.py --lang "$lang" "${texts[@]}" --related-text "$data/related/text.txt" "$data/variants"
    fi
  fi
  import "$test" "$data/test"
  if [ -n "$dev" ]; then
    import "$train" "$data/news"
    import "$dev" "$data/dev"
  else
    import "$train" "$data/all"
    utils/hold_out.py --unit speaker --share 0.1 "$data/all" "$data/news" "$data/dev"
  fi
  if [ -n "$dictation" ]; then
    import "$dictation" "$data/dictation"
    utils/combine_data.py --weights 1,2 "$data/dictation" "$data/news" "$data/train"
  else
    utils/combine_data.py "$data/news" "$data/train"
  fi
  for part in train dev test ${dictation:+dictation news}; do steps/make_mfcc.py "$data/$part"; done
  utils/prepare_dict.py --lang "$lang" ${own_lexicon:+"$own_lexicon"} --data "$data/train" "$data/dict"
  utils/prepare_lang.py "$data/dict" "$data/lang"
fi

rows=()  # of results.json, as NAME=DECODE_DIR
row() { rows+=("$1=$exp/$2/decode_$3_test"); }

# The acoustic steps are measured with a closed vocabulary, since unknown words would drown what they gain.
closed=(closed --words-of "$data/dev" --words-of "$data/test")

if [ -n "$dictation" ]; then
  row dictation_closed dictation closed && row news_closed news closed
  if in_stage 1 "a read-speech system, tried on the news"; then
    steps/train_gmm.py mono "$data/dictation" "$data/lang" "$exp/mono"
    steps/train_gmm.py tri --from "$exp/mono" "$data/dictation" "$data/lang" "$exp/dictation"
    try_lm dictation "${closed[@]}"
  fi
  if in_stage 2 "first labels for the news, and a system trained on them"; then
    steps/train_gmm.py tri --from "$exp/dictation" "$data/news" "$data/lang" "$exp/news"
    evaluate news closed
  fi
fi

row joint_closed tri closed
if in_stage 3 "training on all the speech"; then
  [ -n "$dictation" ] || steps/train_gmm.py mono "$data/train" "$data/lang" "$exp/news"
  steps/train_gmm.py tri --from "$exp/news" "$data/train" "$data/lang" "$exp/tri"
  try_lm tri "${closed[@]}"
fi

model=tri
if $adaptation; then
  row mllr_closed tri mllr && row sat_closed sat closed
  model=sat
  if in_stage 4 "adaptation"; then
    for part in dev test; do
      steps/decode.py --mllr two-stage "$exp/tri/graph_closed" "$data/$part" "$exp/tri/decode_mllr_$part"
    done
    score_both tri closed mllr
    steps/train_gmm.py sat --from "$exp/tri" "$data/train" "$data/lang" "$exp/sat"
    evaluate sat closed
  fi
fi

if $dialects; then row own_text "$model" own; fi
row words "$model" words && row stem_classes "$model" classes
if in_stage 5 "interpolated language models"; then
  if $dialects; then try_lm "$model" own ${texts[@]+"${texts[@]}"}; fi
  try_lm "$model" words ${own_lm:+"$own_lm"} ${all_texts[@]+"${all_texts[@]}"}
  try_lm "$model" classes ${own_lm:+"$own_lm"} --stem-classes true ${all_texts[@]+"${all_texts[@]}"}
  if [ ${#all_texts[@]} -gt 0 ]; then
    utils/plot_vocabulary.py --lang "$lang" "${all_texts[@]}" --transcripts "$data/train" --test "$data/dev" "$exp/vocabulary"
  fi
fi

# The last system again, in data/normalised and exp/normalised, with the language that has the variants.
normalised_system() {
  local plain=$data from=$exp/tri
  local lang=$plain/language/language.toml data=$plain/normalised exp=$exp/normalised
  for part in train dev test; do
    import "$plain/$part" "$data/$part"
    steps/make_mfcc.py "$data/$part"
  done
  utils/prepare_dict.py --lang "$lang" ${own_lexicon:+"$own_lexicon"} --number-class true --data "$data/train" "$data/dict"
  utils/prepare_lang.py "$data/dict" "$data/lang"
  steps/train_gmm.py "$model" --from "$from" "$data/train" "$data/lang" "$exp/$model"
  utils/train_lm.py --lang "$lang" --number-class true --transcripts "$data/train" --dev "$data/dev" \
    ${own_lm:+"$own_lm"} ${all_texts[@]+"${all_texts[@]}"} "$data/lm_words"
  make_test_lang words ${own_lexicon:+"$own_lexicon"} --number-class true
  evaluate "$model" words
}

if $dialects && [ ${#texts[@]} -gt 0 ]; then variants=${variants:-$data/variants/variants.txt}; fi
if [ -n "$variants" ]; then
  rows+=("words_rescored=$exp/$model/decode_words_test/normalised" "normalised=$exp/normalised/$model/decode_words_test")
  if in_stage 6 "dialects' forms as one word, and numbers as a class"; then
    utils/add_variants.py --lang "$lang" "$variants" "$data/language"
    # Merging forms forgives some errors by itself, so the system before is scored that way too.
    local/score_normalised.py --lang "$data/language/language.toml" "$exp/$model/decode_words_test"
    normalised_system
  fi
fi

methods=${methods//none/} kept=(words classes)
for method in ${methods//,/ }; do
  row "$method" "$model" "$method"
  [ "$method" = hdla ] || kept+=("$method")
  in_stage 7 "unknown words: $method" || continue
  if [ "$method" != hdla ]; then
    try_lm "$model" "$method" --units "$method" --order 4 ${all_texts[@]+"${all_texts[@]}"}
    continue
  fi
  utils/train_lm.py --lang "$lang" --vocab-size 0 --transcripts "$data/train" --dev "$data/dev" \
    ${own_lm:+"$own_lm"} ${all_texts[@]+"${all_texts[@]}"} "$data/lm_all"
  for part in dev test; do
    steps/adapt_lexicon.py --lang "$lang" ${word_lists[@]+"${word_lists[@]}"} "$data/$part" "$data/lang_words" \
      "$data/lm_all/lm.arpa.gz" "$exp/$model/decode_"{words,hdla}"_$part"
  done
  decode=$exp/$model/decode_hdla
  steps/score.py "$data/dev" "${decode}_dev" "${decode}_dev"
  steps/score.py --weights-from "${decode}_dev" "$data/test" "${decode}_test" "${decode}_test"
done

if in_stage 8 "write the model and the results"; then
  best=$(utils/best_model.py "$exp/$model/decode_{}_dev" "${kept[@]}")
  steps/make_model.py --lang "$lang" "$data/lang_$best" "$exp/$model/graph_$best" "$exp/$model/decode_${best}_dev" "$work/model"
  utils/write_results.py --note "$note, with an open vocabulary unless a row says closed" "${rows[@]}" "$work/results.json"
  write_report
fi

#!/usr/bin/env bash
# News in a highly inflected language, from a read-speech system to the methods for unknown words (Scheytt 1997).
#
#   ./run.sh --recipe broadcast                                        synthetic voices say made-up Serbo-Croatian
#   ./run.sh --recipe broadcast --text hr.txt --related-text sr.txt    they say your text
#   ./run.sh --recipe broadcast --train NEWS --test DATA_DIR --lang hr --text hr.txt       your own data
#   ./run.sh --recipe broadcast --corpus ~/Mici_Princ --related-text hr.txt                a real dialect
set -euo pipefail

train=            # a Kaldi data directory of news to train on
dictation=        # one of read speech, which gives the news its first labels
dev=              # one to tune on (default: a tenth of the news speakers)
test=             # one to test on
corpus=           # a folder with Mići Princ or festvox-ru, in place of the four options above
lang=hr           # the language: an ISO 639 code, or your own .toml file
text=()           # text for the language models; may be repeated
related_text=()   # text in a related dialect; may be repeated
related_lang=     # its language (default: sr, or hr with Mići Princ)
lexicon=          # your own pronunciations, in the language's letters if subwords are to be tried
lm=               # an ARPA file to mix in with the text
variants=         # lines of one word's forms in both dialects (default: proposed from the two texts)
word_list=()      # text or `word count` lines for hdla and both (default: the language's packaged list)
adaptation=true   # measure MLLR and speaker-adaptive training
methods=sentencepiece,suffixes,similarity,hdla,both  # the methods for unknown words to compare
encoder=          # the network's pretrained encoder: its name, its folder, or none for no network (default: see conf/encoder.conf)
allow_pipes=false # run the commands in wav.scp files

# shellcheck source=utils/recipe.sh
. "$(dirname -- "${BASH_SOURCE[0]}")/../../utils/recipe.sh"
begin_recipe "$@"
absolute train dictation dev test corpus text related_text lexicon lm variants word_list
[[ $related_lang != *.toml ]] || absolute related_lang
[[ $methods, =~ ^((sentencepiece|suffixes|similarity|characters|hdla|both|none),)+$ ]] || usage_error "--methods $methods: unknown method."
texts=(${text[@]+"${text[@]/#/--text=}"})
related=(${related_text[@]+"${related_text[@]/#/--related-text=}"})
word_lists=(${word_list[@]+"${word_list[@]/#/--word-list=}"})

note="your test set" prepare=() demonstration=
if [ -n "$corpus" ]; then
  train=$work/corpus/train test=$work/corpus/test
  use_conf "$root/egs/bootstrap/conf"  # which suits a small corpus with letters for phones
  if [ -d "$corpus/MP.mp3" ]; then
    lang=hr related_lang=${related_lang:-hr} note="real speech, held-out chapters of Mići Princ" dev=$work/corpus/dev
    prepare=(local/prepare_corpus.py audiobook --from "$corpus")
  else
    lang=ru note="real speech, festvox-ru" prepare=(local/prepare_corpus.py festvox --from "$corpus")
  fi
elif [ -z "$train" ]; then
  note="synthetic speech and channels" demonstration=true
  prepare=("$local/synthesise_broadcast.py" --lang "$lang" --related-lang "${related_lang:-sr}")
  prepare+=(${texts[@]+"${texts[@]}"} ${related[@]+"${related[@]}"})
  dictation=$work/corpus/dictation train=$work/corpus/train dev=$work/corpus/dev test=$work/corpus/test
  texts=(--text "$work/corpus/text.txt") related_text=("$work/corpus/related.txt")
fi
[ -n "$test" ] || usage_error "--train needs --test."
claim_work "$demonstration" "$corpus"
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
# Stage 4 is the first to need it, but one that is missing is refused now.
[ "$stop_stage" -lt 4 ] || choose_encoder
[ "$stage" -eq 0 ] || [ ! -d "$data/language" ] || learn_alphabet

if in_stage 0 "prepare the data"; then
  [ ${#prepare[@]} -eq 0 ] || "${prepare[@]}" "$work/corpus"
  utils/check_inputs.py --lang "$lang" ${texts[@]+"${texts[@]}"} ${own_lexicon:+"$own_lexicon"}
  learn_alphabet
  [ -z "$lm" ] || utils/import_lm.py --lang "$lang" "$lm" "$data/lm_given"
  if $dialects; then
    utils/normalise_text.py --lang "${related_lang:-sr}" "${related_text[@]}" "$data/related"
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
  if $dialects; then
    utils/respell_text.py --lang "$lang" --transcripts "$data/train" ${texts[@]+"${texts[@]}"} \
      --related-text "$data/related/text.txt" "$data/respelled"
  fi
  steps/make_mfcc.py "$data/"{train,dev,test} ${dictation:+"$data/dictation" "$data/news"}
  utils/prepare_dict.py --lang "$lang" ${own_lexicon:+"$own_lexicon"} --data "$data/train" "$data/dict"
  utils/prepare_lang.py "$data/dict" "$data/lang"
fi

# row NAME MODEL LM [BASELINE]     a row of results.json, and the row that it is set against
rows=()
row() { rows+=("$1${4:+:$4}=$exp/$2/decode_$3_test"); }

# The acoustic steps are measured with a closed vocabulary, since unknown words would drown what they gain.
closed=(closed --words-of "$data/dev" --words-of "$data/test")

if [ -n "$dictation" ]; then
  row dictation_closed dictation closed && row news_closed news closed dictation_closed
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

row joint_closed tri closed ${dictation:+news_closed}
if in_stage 3 "training on all the speech"; then
  [ -n "$dictation" ] || steps/train_gmm.py mono "$data/train" "$data/lang" "$exp/news"
  steps/train_gmm.py tri --from "$exp/news" "$data/train" "$data/lang" "$exp/tri"
  try_lm tri "${closed[@]}"
fi

model=tri gmm_row=joint_closed
if $adaptation; then
  row mllr_closed tri mllr joint_closed && row sat_closed sat closed joint_closed
  model=sat gmm_row=sat_closed
  if in_stage 4 "adaptation"; then
    evaluate tri closed --mllr two-stage --name mllr
    steps/train_gmm.py sat --from "$exp/tri" "$data/train" "$data/lang" "$exp/sat"
    evaluate sat closed
  fi
fi

encode() { [ -z "$encoder" ] || steps/encode.py "$encoder" "$1" "$work/encoded"; }

if [ -n "$encoder" ] && in_stage 4 "a network over the encoder"; then
  for part in train dev test; do encode "$data/$part"; done
  steps/train_nnet.py --encoded "$data/train" "$data/lang" "$exp/$model" "$exp/nnet"
  [ ! -f "$exp/nnet/final.mdl" ] || evaluate nnet closed
fi
if [ -n "$encoder" ] && [ -f "$exp/nnet/decode_closed_test/result.json" ]; then
  row nnet_closed nnet closed "$gmm_row"
  utils/choose_system.py "$model=$exp/$model/decode_closed_dev" "nnet=$exp/nnet/decode_closed_dev" "$exp/best_system"
  model=$(<"$exp/best_system")
fi

# Every later method is a change to the word LM of all the text, which is called $words.
words=words kept=(words classes) plain_texts=(${all_texts[@]+"${all_texts[@]}"})
if $dialects; then
  row own_text "$model" own && row words "$model" words own_text && row respelled "$model" respelled words
  words=respelled kept+=(respelled) all_texts+=(--text "$data/respelled/text.txt")
  [ ${#word_lists[@]} -gt 0 ] || word_lists=(--word-list "$data/respelled/word_list.txt")
else
  row words "$model" words
fi
row stem_classes "$model" classes "$words"
if in_stage 5 "interpolated language models"; then
  if $dialects; then try_lm "$model" own ${texts[@]+"${texts[@]}"}; fi
  try_lm "$model" words ${own_lm:+"$own_lm"} ${plain_texts[@]+"${plain_texts[@]}"}
  if $dialects; then try_lm "$model" respelled ${own_lm:+"$own_lm"} "${all_texts[@]}"; fi
  try_lm "$model" classes ${own_lm:+"$own_lm"} --stem-classes true ${all_texts[@]+"${all_texts[@]}"}
  if [ ${#plain_texts[@]} -gt 0 ]; then
    utils/plot_vocabulary.py --lang "$lang" "${plain_texts[@]}" --transcripts "$data/train" --test "$data/dev" "$exp/vocabulary"
  fi
fi

# The same acoustic model with the language that has the variants. Its data is in data/normalised.
normalised_system() {
  local plain=$data
  local lang=$plain/variant_language/language.toml data=$plain/normalised
  for part in train dev test; do import "$plain/$part" "$data/$part"; done
  for part in dev test; do steps/make_mfcc.py "$data/$part"; encode "$data/$part"; done
  utils/train_lm.py --lang "$lang" --number-class true --transcripts "$data/train" --dev "$data/dev" \
    ${own_lm:+"$own_lm"} ${all_texts[@]+"${all_texts[@]}"} "$data/lm_normalised"
  make_test_lang normalised ${own_lexicon:+"$own_lexicon"} --number-class true
  evaluate "$model" normalised
}

if $dialects && [ ${#texts[@]} -gt 0 ]; then variants=${variants:-$data/variants/variants.txt}; fi
if $dialects; then variants=${variants:-$data/respelled/variants.txt}; fi
if [ -n "$variants" ]; then
  rows+=("words_rescored=$exp/$model/decode_${words}_test/normalised") && row normalised "$model" normalised words_rescored
  if in_stage 6 "dialects' forms as one word, and numbers as a class"; then
    utils/add_variants.py --lang "$lang" "$variants" "$data/variant_language"
    # Merging forms forgives some errors by itself, so the system before is scored that way too.
    "$local/score_normalised.py" --lang "$data/variant_language/language.toml" "$exp/$model/decode_${words}_test"
    normalised_system
  fi
fi

methods=${methods//none/}
for method in ${methods//,/ }; do
  row "$method" "$model" "$method" "$words"
  [ "$method" = hdla ] || kept+=("$method")
  in_stage 7 "unknown words: $method" || continue
  case $method in
    both)
      utils/choose_vocabulary.py --lang "$lang" --kind both --prefix= ${own_lexicon:+"$own_lexicon"} \
        ${all_texts[@]+"${all_texts[@]}"} ${word_lists[@]+"${word_lists[@]}"} "$data"
      evaluate "$model" both
      ;;
    hdla)
      utils/train_lm.py --lang "$lang" --vocab-size 0 --transcripts "$data/train" --dev "$data/dev" \
        ${own_lm:+"$own_lm"} ${all_texts[@]+"${all_texts[@]}"} "$data/lm_all"
      decode=$exp/$model/decode_hdla
      for part in dev test; do
        "$local/adapt_lexicon.py" --lang "$lang" ${word_lists[@]+"${word_lists[@]}"} "$data/$part" "$data/lang_$words" \
          "$data/lm_all/lm.arpa.gz" "$exp/$model/decode_${words}_$part" "${decode}_$part"
      done
      steps/score.py "$data/dev" "${decode}_dev" "${decode}_dev"
      steps/score.py --weights-from "${decode}_dev" "$data/test" "${decode}_test" "${decode}_test"
      ;;
    *) try_lm "$model" "$method" --units "$method" --order 4 ${all_texts[@]+"${all_texts[@]}"} ;;
  esac
done

if in_stage 8 "write the model and the results"; then
  tuned=()
  for name in "${kept[@]}"; do tuned+=("$name=$exp/$model/decode_${name}_dev"); done
  utils/choose_system.py "${tuned[@]}" "$exp/best_lm"
  best=$(<"$exp/best_lm")
  steps/make_model.py --lang "$lang" "$data/lang_$best" "$exp/$model/graph_$best" "$exp/$model/decode_${best}_dev" "$work/model"
  utils/write_results.py --note "$note, with an open vocabulary unless a row says closed" ${demonstration:+--synthetic=true} \
    "${rows[@]}" "$work/results.json"
  write_report
fi

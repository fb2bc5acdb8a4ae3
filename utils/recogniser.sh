# shellcheck shell=bash disable=SC2154  # the recipe and utils/recipe.sh set lang, work, data, exp and rows
# From a GMM system to model/, for any recipe: the network, the vocabulary, and rescoring.
# Each choice is made on data/dev. docs/network.md explains them. Source this after begin_recipe.

lexicon_options=()      # for utils/prepare_dict.py
vocabulary_options=()   # for utils/choose_vocabulary.py
fixed_lm=false          # true keeps the LM that the systems were compared with, as when the user gave it
fixed_rescoring=        # and then, the rescoring/ folder of a larger one

# finish_recogniser GMM NAME     exp/GMM is the best rung, and has been evaluated with data/lang_NAME. Adds to `rows`.
finish_recogniser() {
  local gmm=$1 base=$2 winner=$1
  steps/train_nnet.py "$data/train" "$data/lang" "$exp/sat" "$exp/nnet"
  if [ -f "$exp/nnet/network.npz" ]; then
    make_final_graphs nnet "$base"
    evaluate nnet "$base"
    winner=$(utils/choose_system.py "$exp/"{"$gmm",nnet}"/decode_${base}_dev")
    complete_system nnet
    if [ "$final_lang" != "$base" ]; then rows+=("nnet_same_lm=$exp/nnet/decode_${base}_test"); fi
    if [ -n "$final_rescoring" ]; then rows+=("nnet_first_pass=$exp/nnet/decode_${final_lang}_test"); fi
    rows+=("nnet=$exp/nnet/decode_${final_decode}_test")
  fi
  in_model=$winner
  if [ "$winner" != nnet ]; then
    make_final_graphs "$gmm" "$base"
    complete_system "$gmm"
    if [ "$final_decode" != "$base" ]; then
      in_model=${gmm}_final
      rows+=("$in_model=$exp/$gmm/decode_${final_decode}_test")
    fi
  fi
  steps/make_model.py --lang "$lang" ${final_rescoring:+"--rescoring=$final_rescoring"} "$data/lang_$final_lang" \
    "$exp/$winner/graph_$final_lang" "$exp/$winner/decode_${final_decode}_dev" "$work/model"
}

# make_final_graphs MODEL NAME     for data/lang_NAME, and for each vocabulary that is worth trying. Sets candidates
make_final_graphs() {
  local kind
  candidates=("$2")
  if $fixed_lm; then return; fi
  utils/choose_vocabulary.py --lang "$lang" ${vocabulary_options[@]+"${vocabulary_options[@]}"} \
    "$data/train" "$data/dev" "$data/dict" "$data/vocabulary"
  candidates=()
  while read -r kind; do candidates+=("open_$kind"); done <"$data/vocabulary/kinds"
  two_at_a_time final_graph "$1" -- "${candidates[@]}" "$2"
}

# final_graph MODEL NAME
final_graph() {
  if [[ $2 == open_* ]]; then
    utils/train_open_lm.py --lang "$lang" "$data/vocabulary" "${2#open_}" "$data/lm_$2"
    make_test_lang "$2" ${lexicon_options[@]+"${lexicon_options[@]}"}
  fi
  make_graph "$2" "$1"
}

# complete_system MODEL     choose among the candidates and score data/test. Sets final_lang, final_rescoring and final_decode
complete_system() {
  local model=$1 name decodes=()
  for name in "${candidates[@]}"; do
    tune "$model" "$name"
    take_lm "$name"
    if [ -n "$final_rescoring" ]; then rescore "$model" dev; fi
    decodes+=("$final_decode")
  done
  name=$(utils/best_model.py "$exp/$model/decode_{}_dev" "${decodes[@]}")
  take_lm "${name%_rescored}"
  evaluate "$model" "$final_lang"
  if [ -n "$final_rescoring" ]; then rescore "$model" test --weights-from "$exp/$model/decode_${final_decode}_dev"; fi
}

# take_lm NAME
take_lm() {
  final_lang=$1 final_decode=$1 final_rescoring=$data/lm_$1/rescoring
  if $fixed_lm; then final_rescoring=$fixed_rescoring; fi
  if [ -d "$final_rescoring" ]; then final_decode=$1_rescored; else final_rescoring=; fi
}

# rescore MODEL PART [OPTION...]     with the LM that was taken, and score with these options
rescore() {
  local out=$exp/$1/decode_${final_decode}_$2
  steps/rescore.py --lang "$lang" "$data/lang_$final_lang" "$final_rescoring" "$exp/$1/decode_${final_lang}_$2" "$out"
  steps/score.py "${@:3}" "$data/$2" "$exp/$1/graph_$final_lang" "$out"
}

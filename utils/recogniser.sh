# shellcheck shell=bash disable=SC2154,SC2034  # the recipe and utils/recipe.sh set lang, work, exp and rows, and read in_model
# steps/finish_model.py as a shell function, for recipes that were written against it. Source this after begin_recipe.

lexicon_options=()      # for utils/prepare_dict.py
vocabulary_options=()   # for utils/choose_vocabulary.py
fixed_lm=false          # true keeps the LM that the systems were compared with, as when the user gave it
fixed_rescoring=        # and then, the rescoring/ folder of a larger one

# finish_recogniser GMM NAME     exp/GMM is the best rung, and has been evaluated with data/lang_NAME. Adds to `rows`.
finish_recogniser() {
  local row
  steps/finish_model.py --lang "$lang" --fixed-lm "$fixed_lm" ${fixed_rescoring:+"--rescoring=$fixed_rescoring"} \
    ${lexicon_options[@]+"${lexicon_options[@]/#/--lexicon-option=}"} \
    ${vocabulary_options[@]+"${vocabulary_options[@]/#/--vocabulary-option=}"} "$1" "$2" "$work"
  while read -r row; do rows+=("${row%%=*}=$exp/${row#*=}"); done <"$exp/final/rows"
  in_model=$(cat "$exp/final/in_model")
}

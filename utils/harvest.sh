# shellcheck shell=bash disable=SC2154,SC2034  # the recipe and utils/recipe.sh set lang, work and data, and read best_round
# The actions of steps/harvest.py as shell functions, for recipes that were written against them.
# Source this after begin_recipe.

judges=() dicts=()    # by round: who heard it, and the dict directory of their phones
first_own_round=1     # 2 if a model of the user's hears the first
hearing_options=()    # more options for steps/decode_biased.py
judge_options=()      # and for steps/train_judges.py
most_rounds=6
harvest_dict=$data/dict_harvest   # the judges' phones

# harvest_action ACTION [OPTION...]
harvest_action() {
  local seed=()
  [ "$first_own_round" -eq 1 ] || seed=(--seed "${judges[1]}" "${dicts[1]}")
  steps/harvest.py --lang "$lang" --max-rounds "$most_rounds" ${seed[@]+"${seed[@]}"} \
    ${hearing_options[@]+"${hearing_options[@]/#/--hearing-option=}"} ${judge_options[@]+"${judge_options[@]/#/--judge-option=}"} \
    "${@:2}" "$1" "$harvest_dict" "$work"
}

# note_judges ROUND
note_judges() { [ "$1" -lt "$first_own_round" ] || judges[$1]=$exp/judges$1 dicts[$1]=$harvest_dict; }

# start_from_model MODEL DICT     let a trained model hear the first round
start_from_model() { judges[1]=$1 dicts[1]=$2 first_own_round=2; }

# has_matches ROUND
has_matches() { [ -n "${judges[$1]-}" ] && [ -s "$data/matched$1/utt2spk" ]; }

# match_round ROUND     train judges on the last round's matches, let them hear everything, and select data/matchedROUND
match_round() {
  local found
  found=$(harvest_action match --round "$1")
  if $found; then note_judges "$1"; fi
}

# grew FROM TO [OPTION...]     prints whether round TO matched clearly more than round FROM
grew() { utils/harvest_grew.py "${@:3}" "$data/matched$1" "$data/matched$2"; }

# Run rounds until the matches stop growing, and set best_round.
grow_harvest() {
  local round
  best_round=$(harvest_action grow)
  for ((round = 1; round <= best_round; round++)); do note_judges "$round"; done
}

# confirm_round ROUND OUT [OPTION...]     the corpus that a round's judges confirm
confirm_round() {
  local options=("${@:3}")
  harvest_action confirm --round "$1" --out "$2" ${options[@]+"${options[@]/#/--confirm-option=}"}
}

# confirm_with ROUND JUDGES OUT [OPTION...]
confirm_with() {
  steps/confirm_matches.py --lang "$lang" "${@:4}" "$data/loose" "${dicts[$1]}" "$2" "$data/matched$1" "$3"
}

nothing_is_spoken() { harvest_action refuse || exit; }

# shellcheck shell=bash disable=SC2154  # the recipe and utils/recipe.sh set lang, work, data and exp
# Harvesting data/loose round by round, for any recipe. docs/harvesting.md explains the method.
# The first round starts from the pairs in data/paired, or from a model.
# Source this after begin_recipe.

judges=() dicts=()    # by round: who heard it, and the dict directory of their phones
first_own_round=1     # 2 if a model of the user's hears the first
hearing_options=()    # more options for steps/decode_biased.py
judge_options=()      # and for steps/train_judges.py
most_rounds=6
harvest_dict=$data/dict_harvest   # the judges' phones

# start_from_model MODEL DICT     let a trained model hear the first round
start_from_model() {
  judges[1]=$1 dicts[1]=$2 first_own_round=2
}

# has_matches ROUND
has_matches() { [ -n "${judges[$1]-}" ] && [ -s "$data/matched$1/utt2spk" ]; }

# match_round ROUND     train judges on the last round's matches, let them hear everything, and select data/matchedROUND
match_round() {
  local round=$1 before=$(($1 - 1)) teacher=$data/paired earlier=() passages=() claims=()
  if [ "$round" -gt 1 ]; then
    teacher=$data/matched$before
    passages=(--passages "$teacher")
    claims=(--earlier "$teacher")
  fi
  if [ "$round" -ge "$first_own_round" ]; then
    [ -s "$teacher/utt2spk" ] || return 0
    [ "$round" -eq "$first_own_round" ] || earlier=(--from "${judges[before]}")
    steps/train_judges.py --lang "$lang" ${earlier[@]+"${earlier[@]}"} ${judge_options[@]+"${judge_options[@]}"} \
      "$data/loose" "$teacher" "$harvest_dict" "$exp/judges$round"
    [ -d "$exp/judges$round/0" ] || return 0
    judges[round]=$exp/judges$round dicts[round]=$harvest_dict
  fi
  steps/decode_biased.py --lang "$lang" ${passages[@]+"${passages[@]}"} ${hearing_options[@]+"${hearing_options[@]}"} \
    "$data/loose" "${dicts[round]}" "${judges[round]}" "$exp/heard$round"
  steps/select_matches.py --lang "$lang" ${claims[@]+"${claims[@]}"} \
    "$data/loose" "${dicts[round]}" "$exp/heard$round" "$data/matched$round"
}

# grew FROM TO [OPTION...]     prints whether round TO matched clearly more than round FROM
grew() { utils/harvest_grew.py "${@:3}" "$data/matched$1" "$data/matched$2"; }

# Run rounds until the matches stop growing, and set best_round.
grow_harvest() {
  local round larger smaller complete
  best_round=0
  for ((round = 1; round <= most_rounds; round++)); do
    match_round "$round"
    has_matches "$round" || break
    if [ "$round" -le "$first_own_round" ]; then
      best_round=$round
      complete=$(utils/harvest_complete.py "$data/matched$round")
      if $complete && [ "$round" -eq "$first_own_round" ]; then break; fi
      continue
    fi
    # Better judges may select fewer minutes, because they imagine less. So it is the matched words that tell.
    smaller=$(grew "$round" "$best_round" --by text_matched)
    larger=$(grew "$best_round" "$round")
    $smaller || best_round=$round
    $larger || break
  done
  [ "$best_round" -gt 0 ] || nothing_is_spoken
  [ "$first_own_round" -eq 2 ] || return 0
  # The seed model may have been trained on these very recordings, so it confirms only if no judge can.
  smaller=$(grew "$best_round" 1 --min-growth 1)
  if $smaller || [ "$best_round" -eq 1 ]; then
    best_round=1
    echo "warning: there is too little speech to train judges on, so the seed model confirms the harvest." \
      "That proves nothing if it was trained on these recordings." >&2
  fi
}

# confirm_round ROUND OUT [OPTION...]     the corpus that a round's judges confirm
confirm_round() {
  local round=$1 judge=${judges[$1]} sharp=() is_loose=false
  [ "$round" -lt "$first_own_round" ] || is_loose=$(utils/harvest_is_loose.py "$data/matched$round")
  if $is_loose; then
    # Judges of a loose text have learnt some of the words that it lacks. What they confirm teaches better ones.
    confirm_with "$round" "$judge" "$data/confirmed$round"
    if [ -s "$data/confirmed$round/utt2spk" ]; then
      steps/train_judges.py --lang "$lang" --sharp --from "$judge" ${judge_options[@]+"${judge_options[@]}"} \
        "$data/loose" "$data/confirmed$round" "$harvest_dict" "$exp/sharp$round"
      [ ! -d "$exp/sharp$round/0" ] || judge=$exp/sharp$round sharp=(--sharp)
    fi
  fi
  confirm_with "$round" "$judge" "${@:2}" ${sharp[@]+"${sharp[@]}"}
}

# confirm_with ROUND JUDGES OUT [OPTION...]
confirm_with() {
  steps/confirm_matches.py --lang "$lang" "${@:4}" "$data/loose" "${dicts[$1]}" "$2" "$data/matched$1" "$3"
}

# End the run. A corpus that an earlier run left would pass for this one's, so it is moved aside.
nothing_is_spoken() {
  local name
  for name in train harvested; do
    [ -s "$data/$name/utt2spk" ] || continue
    mkdir -p "$work/outdated"
    rm -rf "${work:?}/outdated/$name"
    mv "$data/$name" "$work/outdated/$name"
    echo "warning: $data/$name was from an earlier run, and is now $work/outdated/$name." >&2
  done
  utils/refuse_harvest.py "$data/loose"
  exit 1
}

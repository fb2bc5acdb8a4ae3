#!/usr/bin/env bash
# Spoken letters, with the states that confusable letters share tied together (Munich and Lin).
#
#   ./run.sh --recipe spelling                  a demonstration on synthetic voices
#   ./run.sh --recipe spelling --corpus DIR     DIR is CMU's AN4, or your own recordings:
#                                               DIR/SPEAKER/b_1.wav for a letter, DIR/SPEAKER/a-n-n_1.wav for a sequence
set -euo pipefail

corpus=         # AN4, or a folder of your own recordings
lang=en         # the language, whose rules give the letters their case and the demonstration its alphabet
channel=wide    # the channel of the model that is kept: wide or telephone
encoder=        # the pretrained speech encoder: its name on Hugging Face, its folder, or none (default: see conf/encoder.conf)

# shellcheck source=utils/recipe.sh
. "$(dirname -- "${BASH_SOURCE[0]}")/../../utils/recipe.sh"
begin_recipe "$@"
absolute corpus
[[ $channel =~ ^(wide|telephone)$ ]] || usage_error "--channel must be wide or telephone."

an4=false test="" note="your recordings" demonstration=
if [ -z "$corpus" ]; then
  note="synthetic speech" demonstration=--demonstration
elif [ -f "$corpus/etc/an4.dic" ]; then
  an4=true test=$data/test note="real speech, AN4; the letters were cut from connected speech"
fi
claim_work "$demonstration" "$corpus"
[ "$stop_stage" -lt 2 ] || choose_encoder

if in_stage 0 "prepare the recordings"; then
  if $an4; then
    local/prepare_corpus.py an4 --from "$corpus" "$work/corpus"
    for part in train test; do utils/import_data.py --lang en "$work/corpus/$part" "$data/$part"; done
    utils/combine_data.py "$data/train" "$data/test" "$data/all"
  else
    "$local/prepare_letters.py" --lang "$lang" ${corpus:+"--from=$corpus"} "$work"
    utils/import_data.py --lang "$lang" "$work/corpus" "$data/all"
  fi
fi

if in_stage 1 "cut out the letters"; then
  if $an4; then
    utils/prepare_dict.py --lang en --lexicon "$corpus/etc/an4.dic" --data "$data/all" "$data/dict"
    utils/prepare_lang.py "$data/dict" "$data/lang"
    steps/make_mfcc.py "$data/all"
    steps/train_gmm.py mono "$data/all" "$data/lang" "$exp/mono"
    steps/align.py "$data/all" "$data/lang" "$exp/mono" "$exp/mono_ali"
    "$local/cut_letters.py" --ctm "$exp/mono_ali/ctm" "$data/all" "$data/letters"
  else
    "$local/cut_letters.py" "$data/all" "$data/letters"
  fi
fi

if in_stage 2 "train and test the systems, leaving out speakers in turn"; then
  "$local/train_letters.py" ${encoder:+"--encoder=$encoder"} ${test:+"--test=$test"} "$data/letters" "$data/all" "$exp"
fi

if in_stage 3 "write the tables and the model"; then
  "$local/spelling_results.py" --note "$note" $demonstration --keep "$channel" ${encoder:+--with-encoder} "$work"
  write_report
  echo "Try it: $(activate)tickerasr spell --model $(printf %q "$work/model") FILE" >&2
fi

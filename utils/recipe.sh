# shellcheck shell=bash
# What every recipe shares. A recipe declares its options, sources this, and calls begin_recipe "$@".

stage=0         # the first stage to run; a stage that is up to date is never redone
stop_stage=99   # the last stage to run
work=           # the directory for everything that the run writes (default: work/RECIPE)
nj=             # jobs at once (default: from cmd.sh)
cmd=            # local or slurm (default: from cmd.sh)
engine=         # auto, pykaldi or portable (default: from conf/engine.conf)
conf=           # a directory of conf files that override the checkout's
encoding=       # the code page of text files that aren't Unicode, in place of the one that is detected
audio_track=    # the sound track of recordings that have several: its number or language (default: from conf/media.conf)
subtitle_track= # their subtitles: a number, a language, a teletext page, CC1 to CC4 or none (default: from conf/media.conf)
tier=()         # the tiers of annotation files that hold the speech, as a shell pattern; may be repeated
programme=      # the programme of transport streams that have several (default: from conf/media.conf)

root=$(CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]}")/.." && pwd)
recipe_dir=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)
# shellcheck disable=SC2034  # for the recipe: the scripts that serve it alone
local=$recipe_dir/local
watcher=
option_files=("$0" "$root/utils/recipe.sh")
# shellcheck source=utils/parse_options.sh
. "$root/utils/parse_options.sh"

# absolute VARIABLE...     make paths, or arrays of them, independent of the working directory
absolute() {
  local _name _all _path _paths
  for _name in "$@"; do
    _all="${_name}[@]"
    _paths=(${!_all+"${!_all}"})
    for _path in ${_paths[@]+"${!_paths[@]}"}; do
      case ${_paths[_path]} in
        "" | /*) ;;
        # In a UTF-8 locale, read takes the delimiter for the rest of a letter if a name ends in a stray byte.
        *) LC_ALL=C IFS= read -r -d '' "${_name}[$_path]" < <(printf '%s\0' "$TICKERASR_BASE/${_paths[_path]}") ;;
      esac
    done
  done
}

# use_conf DIR     let the conf files in DIR override all so far, except those of --conf
use_conf() {
  TICKERASR_CONF+=$'\n'$1$'\n'$conf
}

# Parse the options, set up, take the work directory, check the conf files, and move to the checkout's root.
begin_recipe() {
  # shellcheck source=cmd.sh
  . "$root/cmd.sh"
  parse_options "$@"
  if declare -F before_setup >/dev/null; then before_setup; fi
  is_inner || export TICKERASR_BASE=$PWD
  work=${work:-${TICKERASR_WORK:-$root/work}/$(basename "$recipe_dir")}
  absolute work conf
  work=${work%/}
  data=$work/data exp=$work/exp
  [[ ${lang-} != *.toml ]] || absolute lang
  [ -z "$conf" ] || [ -d "$conf" ] || usage_error "--conf $conf is not a directory."
  ! is_inner || return 0
  # shellcheck source=path.sh
  . "$root/path.sh"
  use_conf "$recipe_dir/conf"
  export TICKERASR_NJ=$nj TICKERASR_CMD=$cmd TICKERASR_ENGINE=$engine TICKERASR_ENCODING=$encoding
  export TICKERASR_AUDIO_TRACK=$audio_track TICKERASR_SUBTITLE_TRACK=$subtitle_track TICKERASR_PROGRAMME=$programme
  TICKERASR_TIER=$(printf '%s\n' ${tier[@]+"${tier[@]}"})
  export TICKERASR_TIER
  cd "$root" || exit
  mkdir -p "$work"
  # The lock belongs to this descriptor, so it lasts until the run and all its jobs have ended, however they end.
  exec 9>>"$work/.lock"
  TICKERASR_ENGINE=$(utils/start_run.py --lock-fd 9 ${lang:+--lang "$lang"} "$work")
  export TICKERASR_SAID=$work/.said TICKERASR_DIGESTS=$work/.digests
  : >"$TICKERASR_SAID"
}

# run_inner SCRIPT OPTION...     run another recipe as a part of this run, with its lock, settings and claim
run_inner() { TICKERASR_IS_INNER=1 bash "$@"; }
is_inner() { [ -n "${TICKERASR_IS_INNER-}" ]; }

# claim_work DEMONSTRATION CORPUS [LANG]     before the first step: refuse to replace another kind of run.
# The run is on the user's own recordings if the first two are empty.
claim_work() {
  ! is_inner || return 0
  local material=own
  [ -z "$2" ] || material=corpus
  [ -z "$1" ] || material=demonstration
  utils/claim_work.py --lang "${3-$lang}" "$material" "$work"
}

# in_stage NUMBER TITLE     true, with a heading, if the stage is to run
in_stage() {
  [ "$stage" -le "$1" ] && [ "$1" -le "$stop_stage" ] || return 1
  local heading="== stage $1: $2 (at $SECONDS s)"
  [ -z "$watcher" ] || [ ! -t 2 ] || printf '\r\033[K' >&2
  echo "$heading" >&2
  [ -z "${TICKERASR_LOG-}" ] || echo "$heading" >>"$TICKERASR_LOG"
  [ -z "$watcher" ] || echo "$(date +%s) begin 'stage $1'" >>"$TICKERASR_EVENTS"
}

# keep_log     from now on the steps' detail goes to run.log, after that of earlier runs
keep_log() {
  ! is_inner || return 0
  export TICKERASR_LOG=$work/run.log
  echo "# $(date)" >>"$TICKERASR_LOG"
}

# show_progress     until stop_progress, or the end of the run. It needs forecast.json
show_progress() {
  export TICKERASR_EVENTS=$work/.events
  : >"$TICKERASR_EVENTS"
  utils/show_progress.py "$work" >/dev/null 9>&- &
  watcher=$!
  trap stop_progress EXIT
}

stop_progress() {
  [ -z "$watcher" ] || { kill "$watcher" && wait "$watcher"; } 2>/dev/null || true
  watcher=
}

# choose_encoder     turn --encoder into the folder that describes it, or into nothing for none
choose_encoder() {
  [[ -z $encoder || $encoder == @(auto|none) || ! -d $TICKERASR_BASE/$encoder ]] || absolute encoder
  utils/choose_encoder.py ${encoder:+"--encoder=$encoder"} "$exp/encoder"
  encoder=$exp/encoder
  [ -f "$encoder/encoder.json" ] || encoder=
}

# learn_language OPTION...     complete the alphabet of `lang` from the run's text
learn_language() { lang=$(utils/learn_language.py --lang "$lang" "$@" "$data/language"); }

# make_test_lang NAME [OPTION...]     data/lang_NAME, with a lexicon for the words of the LM in data/lm_NAME
make_test_lang() {
  utils/prepare_dict.py --lang "$lang" --words "$data/lm_$1/vocab.txt" "${@:2}" "$data/dict_$1"
  utils/prepare_lang.py --lm "$data/lm_$1/lm.arpa.gz" "$data/dict_$1" "$data/lang_$1"
}

# tune MODEL NAME [OPTION...]     build exp/MODEL's graph for data/lang_NAME, and choose its weights on data/dev
tune() { steps/evaluate.py "${@:3}" "$data/lang_$2" "$data/dev" "$exp/$1"; }

# evaluate MODEL NAME [OPTION...]     tune, and score data/test with the weights that data/dev chose
evaluate() { tune "$@" --test "$data/test"; }

write_report() { utils/write_report.py --title="$(basename "$recipe_dir")" "$work"; }

# sum_up     say what was harvested, how far to trust it, and what to do next
sum_up() { utils/sum_up.py --last-stage "$stop_stage" --prefix="$(activate)" "$work"; }

# What a user must type before `tickerasr`, unless they came through it.
activate() { [ -n "${TICKERASR_WORK-}" ] || printf '. %q && ' "$root/path.sh"; }

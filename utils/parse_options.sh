# shellcheck shell=bash disable=SC2154
# Functions that set variables from `--name value` arguments. An option is any variable that the calling script
# assigns at the start of a line, with a comment after it, which --help shows. An array collects repeated options.
# The caller lists the files that declare them in `option_files`, the first of which also opens the help.

usage_error() {
  echo "error: $1 See $0 --help." >&2
  exit 2
}

print_help() {
  sed -n '2,/^[^#]/s/^# \{0,1\}//p' "${option_files[0]}"
  echo
  echo "options:"
  sed -nE 's/^([a-z_]+)=([^ ]*) +# (.*)/\1|\2|\3/p' "${option_files[@]}" | awk -F '|' '!seen[$1]++' | while IFS='|' read -r name value text; do
    [ "$value" != "()" ] || value=
    printf '  --%-13s %s%s\n' "${name//_/-}" "$text" "${value:+ (default: $value)}"
  done
}

# parse_options ARGUMENT...
parse_options() {
  local _name _known
  _known=" $(sed -nE 's/^([a-z_]+)=[^ ]* +# .*/\1/p' "${option_files[@]}" | tr '\n' ' ')"
  while [ $# -gt 0 ]; do
    case $1 in
      -h | --help) print_help && exit 0 ;;
      --*=*) usage_error "write \`${1%%=*} ${1#*=}\`, with a space." ;;
      --?*) _name=${1#--} && _name=${_name//-/_} ;;
      *) usage_error "unexpected argument \"$1\"." ;;
    esac
    [[ $_name =~ ^[a-z_]+$ && $_known == *" $_name "* ]] || usage_error "unknown option $1."
    [ -n "${2-}" ] || usage_error "$1 needs a value."
    if ! declare -p "$_name" >/dev/null 2>&1; then
      : # it is for a recipe that this one runs
    elif [[ $(declare -p "$_name") == "declare -a"* ]]; then
      append "$_name" "$2"
    elif [[ ${!_name} =~ ^(true|false)$ && ! $2 =~ ^(true|false)$ ]]; then
      usage_error "$1 must be true or false."
    elif [[ ${!_name} =~ ^[0-9]+$ && ! $2 =~ ^(0|[1-9][0-9]*)$ ]]; then
      usage_error "$1 must be a whole number."
    else
      printf -v "$_name" %s "$2"
    fi
    shift 2
  done
}

# append ARRAY VALUE     the bash of macOS has no namerefs; `read` assigns to an element by name, and bytes as bytes in the C locale
append() {
  local _all="$1[@]" _items
  _items=(${!_all+"${!_all}"})
  LC_ALL=C IFS= read -r -d '' "$1[${#_items[@]}]" < <(printf '%s\0' "$2")
}

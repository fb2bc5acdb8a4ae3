#!/usr/bin/env bash
# Rebuilds the packaged glyph network from open fonts and word lists. A killed run goes on where it was.
# It needs npm, Tesseract's tools, and Debian's or Ubuntu's apt-get, but not root. docs/extending.md has its cost.
# Usage: tools/train_glyph_network.sh WORK_DIR
set -euo pipefail

[ $# -eq 1 ] || { echo "usage: $0 WORK_DIR" >&2; exit 2; }
mkdir -p -- "$1"
work=$(cd -- "$1" && pwd)
# shellcheck source=path.sh
. "$(dirname -- "${BASH_SOURCE[0]}")/../path.sh"
cd "$TICKERASR_ROOT"

pali='က္[ကခ]|ဂ္[ဂဃ]|စ္[စဆ]|ဇ္[ဇဈ]|ဉ္[စ-ဈ]|[ဋဍဏ]္[ဋ-ဏ]|တ္[တထ]|ဒ္[ဒဓ]|န္[တ-န]|ပ္[ပဖ]|ဗ္[ဗဘ]|မ္[ပ-မ]|လ္လ|င်္'  # Burmese's true stacks
zawgyi="(?:$pali)(*SKIP)(*F)|္|^[ါ-ှ]|[ါ-း]ေ|ေ[ျ-ှ]|[ၚ-႗]|[ျ-ှ][ျြ]|်[ါ-ဲ]"
if [ ! -f "$work/fetched" ]; then
  for kind in european script; do
    tools/fetch_fonts.py "tools/fonts/$kind.txt" "$work/fonts/$kind"
  done
  mkdir -p "$work/words"
  # Tesseract's models hold word lists of the languages that wordfreq lacks.
  for pair in am:amh as:asm bo:bod dz:dzo hy:hye iu:iku ka:kat km:khm ml:mal mr:mar my:mya ne:nep th:tha ti:tir yi:yid; do
    combine_tessdata -u "$work"/fonts/script/debian/usr/share/tesseract-ocr/*/tessdata/"${pair#*:}.traineddata" "$work/part."
    dawg2wordlist "$work/part.lstm-unicharset" "$work/part.lstm-word-dawg" "$work/part.txt"
    # Tibetan's are cut into syllables, and Burmese ones in the old Zawgyi encoding are left out.
    sed 's/་/\n/g' "$work/part.txt" | LC_ALL=C.UTF-8 grep -vP "$zawgyi" >"$work/words/${pair%:*}.txt"
    rm "$work"/part.*
  done
  touch "$work/fetched"
fi

tools/train_glyph_network.py --lines 1000000 "$work/fonts" "$work/words" "$work/first"
tools/train_glyph_network.py --lines 2400000 --rate 0.0015 --from "$work/first/glyphs.npz" "$work/fonts" "$work/words" "$work/second"
cp "$work"/second/{glyphs.npz,families.json} src/tickerasr/pictures/glyphs/networks/

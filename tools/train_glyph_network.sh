#!/usr/bin/env bash
# Rebuilds a packaged glyph network from open fonts and word lists. One core trains on about 3,000 lines a minute.
# It needs npm, git, and Debian's or Ubuntu's apt-get, to fetch the fonts, but not root. A killed run goes on where it was.
# Usage: tools/train_glyph_network.sh WORK_DIR [NAME]     NAME is that of a file in glyphs/networks (default: european)
set -euo pipefail

[ $# -eq 1 ] || [ $# -eq 2 ] || { echo "usage: $0 WORK_DIR [NAME]" >&2; exit 2; }
mkdir -p -- "$1"
work=$(cd -- "$1" && pwd)
name=${2:-european}
# shellcheck source=path.sh
. "$(dirname -- "${BASH_SOURCE[0]}")/../path.sh"
cd "$TICKERASR_ROOT"
networks=src/tickerasr/pictures/glyphs/networks
[ -f "$networks/$name.toml" ] || { echo "$0: there is no $networks/$name.toml." >&2; exit 2; }

# The lines of each pass. The other scripts start from what the European network knows of strokes and of Latin letters.
start=(--from "$networks/european.npz") kind=script
case $name in
  european) passes=(132000 120000 96000 84000) start=() kind=european ;;
  arabic) passes=(36000 96000 60000) ;;
  hebrew) passes=(28800) ;;
  devanagari) passes=(79200) ;;
  bengali) passes=(72000 72000) start=(--from "$networks/devanagari.npz") ;;
  *) passes=(72000 72000) ;;
esac

fonts=$work/$kind-fonts
if [ ! -f "$fonts/fetched" ]; then
  tools/fetch_fonts.py "tools/fonts/$kind.txt" "$fonts"
  mkdir -p "$fonts/words"
  for list in "$fonts"/debian/usr/share/hunspell/??_??.dic; do
    [ ! -f "$list" ] || tail -n +2 "$list" >"$fonts/words/$(basename "$list" | cut -c 1-2).txt"
  done
  touch "$fonts/fetched"
fi

for pass in "${!passes[@]}"; do
  out=$work/$name$((pass + 1))
  tools/train_glyph_network.py --lines "${passes[pass]}" --words "$fonts/words" ${start[@]+"${start[@]}"} \
    "$networks/$name.toml" "$fonts" "$out"
  start=(--from "$out/glyphs.npz")
done
cp "$out/glyphs.npz" "$networks/$name.npz"

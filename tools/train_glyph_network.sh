#!/usr/bin/env bash
# Rebuilds the packaged glyph network from open fonts and wordfreq's lists. It takes about 75 minutes of one core.
# It needs Debian's or Ubuntu's apt-get to fetch some of the fonts, but not root. A killed run goes on where it was.
# Usage: tools/train_glyph_network.sh WORK_DIR
set -euo pipefail

[ $# -eq 1 ] || { echo "usage: $0 WORK_DIR" >&2; exit 2; }
mkdir -p -- "$1"
work=$(cd -- "$1" && pwd)
# shellcheck source=path.sh
. "$(dirname -- "${BASH_SOURCE[0]}")/../path.sh"
cd "$TICKERASR_ROOT"
networks=src/tickerasr/glyphs/networks
debian=(
  fonts-adf-{gillius,switzera,universalis,verana} fonts-b612 fonts-cantarell fonts-clear-sans
  fonts-crosextra-{caladea,carlito} fonts-freefont-ttf fonts-gfs-neohellenic fonts-go fonts-jura fonts-linuxlibertine
  fonts-mplus fonts-opendin fonts-sil-{andika,charis} fonts-tiresias fonts-tuffy fonts-urw-base35
)

if [ ! -f "$work/fonts/fetched" ]; then
  python -m pip install --quiet --no-deps --upgrade --target "$work/fonts/pypi" --requirement tools/glyph-fonts.txt
  (cd "$work/fonts" && apt-get download "${debian[@]}" && for each in *.deb; do dpkg -x "$each" debian; done)
  touch "$work/fonts/fetched"
fi

# The second pass starts again from half the learning rate.
tools/train_glyph_network.py --lines 132000 "$networks/european.toml" "$work/fonts" "$work/first"
tools/train_glyph_network.py --lines 120000 --from "$work/first/glyphs.npz" \
  "$networks/european.toml" "$work/fonts" "$work/second"
cp "$work/second/glyphs.npz" "$networks/european.npz"

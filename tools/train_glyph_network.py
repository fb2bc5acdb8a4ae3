#!/usr/bin/env python3
"""Train a packaged glyph network on the fonts under a folder. tools/train_glyph_network.sh fetches them and calls this.

A killed run goes on where it was. WORK/glyphs.npz is the result.

example: tools/train_glyph_network.py src/tickerasr/pictures/glyphs/networks/european.toml work/fonts work/european
"""

from pathlib import Path

from tickerasr.cli.script import Parser, run
from tickerasr.files import read_lines
from tickerasr.pictures.glyphs.network import GlyphNetwork
from tickerasr.pictures.glyphs.scripts import Scripts
from tickerasr.pictures.glyphs.shaping import Font, font_files
from tickerasr.pictures.glyphs.train import train_glyph_network
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("scripts", "fonts", "work")
    parser.add_argument("--lines", type=int, required=True, help="how many to train on")
    parser.add_argument("--from", dest="start", type=Path, metavar="NPZ", help="a network to go on from")
    parser.add_argument("--words", type=Path, metavar="DIR", help="CODE.txt for languages that wordfreq lacks")
    args = parser.parse_args()
    lists = sorted(args.words.glob("*.txt")) if args.words else []
    paths = font_files(args.fonts)
    step = Step(args.work, [args.scripts, args.start, *lists, *paths], args.lines)
    if step.is_current():
        return
    fonts = list(map(Font, paths))
    start = GlyphNetwork.read(args.start) if args.start else None
    words = {path.stem: list(read_lines(path)) for path in lists}
    with step.resumable() as scratch:
        network = train_glyph_network(Scripts.read(args.scripts), fonts, args.lines, scratch, start, words)
        with step.building() as draft:
            network.write(draft / "glyphs.npz")


if __name__ == "__main__":
    run(main)

#!/usr/bin/env python3
"""Train the packaged glyph network. tools/train_glyph_network.sh fetches what it needs, and calls this.

FONTS has the folders european and script. WORDS has CODE.txt for languages that wordfreq lacks.
A killed run goes on where it was. WORK/glyphs.npz and WORK/families.json are the result.

example: tools/train_glyph_network.py --lines 2000000 work/fonts work/words work/glyphs
"""

from pathlib import Path

from tickerasr.cli.script import Parser, run
from tickerasr.files import read_lines, write_json
from tickerasr.pictures.glyphs.lessons import LOT, Syllabus
from tickerasr.pictures.glyphs.network import GlyphNetwork
from tickerasr.pictures.glyphs.sample_text import foreign_words
from tickerasr.pictures.glyphs.scripts import FAMILIES, PACKAGED, all_packaged
from tickerasr.pictures.glyphs.shaping import font_files
from tickerasr.pictures.glyphs.train import Plan, train_glyph_network
from tickerasr.pictures.glyphs.training_words import word_lists
from tickerasr.work.jobs.allotment import cores
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("fonts", "words", "work")
    parser.add_argument("--lines", type=int, required=True, help="how many to make")
    parser.add_argument("--uses", type=int, default=4, help="of each line")
    parser.add_argument("--rate", type=float, default=0.002, help="of learning")
    parser.add_argument("--from", dest="start", type=Path, metavar="NPZ", help="a network to go on from")
    args = parser.parse_args()
    lists = sorted(args.words.glob("*.txt"))
    european, others = (font_files(args.fonts / kind) for kind in ("european", "script"))
    first_lot = args.lines // LOT if args.start else 0  # so that it meets other lines
    plan = Plan(args.lines, args.rate, 256, 200, args.uses, max(cores() - 2, 1), first_lot)
    inputs = [*(scripts.path for scripts in all_packaged()), args.start, *lists, *european, *others]
    step = Step(args.work, inputs, [args.lines, args.uses, args.rate])
    if step.is_current():
        return
    known = {path.stem: list(read_lines(path)) for path in lists}
    syllabus = Syllabus(
        {each.path: word_lists(each, known) for each in all_packaged()}, foreign_words(), european, others
    )
    with step.resumable() as scratch:
        network = train_glyph_network(syllabus, plan, scratch, GlyphNetwork.read(args.start) if args.start else None)
        with step.building() as draft:
            network.write(draft / PACKAGED.name)
            write_json(draft / FAMILIES.name, syllabus.families())


if __name__ == "__main__":
    run(main)

#!/usr/bin/env python3
"""Train the packaged matting network on the fonts under a folder, from tools/fetch_fonts.py tools/fonts/matting.txt.

A killed run goes on where it was. WORK/matte.onnx is the result, to be copied to src/tickerasr/pictures/matting.

example: tools/train_matting.py work/fonts work/matting
"""

from tickerasr.cli.script import Parser, run
from tickerasr.files import write_bytes
from tickerasr.pictures.glyphs.shaping import Font, font_files
from tickerasr.pictures.matting.network import PACKAGED
from tickerasr.pictures.matting.train import as_onnx, train_matting
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("fonts", "work")
    parser.add_argument("--lines", type=int, default=400_000, help="how many to train on (default: %(default)s)")
    args = parser.parse_args()
    paths = font_files(args.fonts)
    step = Step(args.work, paths, args.lines)
    if step.is_current():
        return
    with step.resumable() as scratch:
        weights = train_matting(list(map(Font, paths)), args.lines, scratch)
        with step.building() as draft:
            write_bytes(draft / PACKAGED.name, as_onnx(weights))


if __name__ == "__main__":
    run(main)

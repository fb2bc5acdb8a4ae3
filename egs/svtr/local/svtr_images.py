#!/usr/bin/env python3
"""Cut a clip's frames into word-aligned text images, as a data directory of pixel columns.

With --rate they overlap and are labelled, for training. With --condition they follow one another, for reading.

example: local/svtr_images.py --rate 5 clips/clean/train.avi data/clean/train_5
"""

from tickerasr.cli.script import Parser, run
from tickerasr.progress import say
from tickerasr.studies.sliding_text.clips import CONDITIONS
from tickerasr.studies.sliding_text.images import labelled_images, successive_images, write_images
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("video", "out")
    kind = parser.add_mutually_exclusive_group(required=True)
    kind.add_argument("--rate", type=float, help="images a second")
    kind.add_argument("--condition", choices=CONDITIONS)
    args = parser.parse_args()
    step = Step(args.out, [args.video], [args.rate, args.condition])
    if step.is_current():
        return
    if args.condition:
        images = list(successive_images(args.video, CONDITIONS[args.condition].word_gap))
    else:
        images = list(labelled_images(args.video, args.rate))
    with step.building() as draft:
        write_images(images, args.video.stem, draft, args.out)
    say(f"{args.out}: {len(images)} images")


if __name__ == "__main__":
    run(main)

#!/usr/bin/env python3
"""Gather the text that was on screen but was not harvested, for the language models. Writes OUT/text.txt, if any.

The videos that TEST holds out give none. Nor does a line that shares a run of words with DEV or
TEST, since it may be the same story from another source or another day. Nor does text that a listener threw out.

example: local/unspoken_text.py data/spoken data/train data/dev data/test data/unspoken
"""

from pathlib import Path

from tickerasr.cli.script import Parser, run
from tickerasr.harvest.unspoken import gather_unspoken


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("spoken", "train", "dev", "test", "out")
    parser.add_argument("--reviewed", type=Path, metavar="DATA", help="a second test set, whose lines are left out too")
    parser.add_argument("--harvest", type=Path, metavar="DATA", help="from local/apply_review.py")
    args = parser.parse_args()
    held = [folder for folder in (args.dev, args.reviewed) if folder]
    gather_unspoken(args.spoken, args.train, held, args.test, args.harvest, args.out)


if __name__ == "__main__":
    run(main)

#!/usr/bin/env python3
"""Gather the speech that has no transcript: what was not harvested of LOOSE, and the recordings that have no text.

The recordings that --test holds out give none, and nor does what a listener found unusable.
OUT has no utt2spk if there is nothing.

example: local/gather_untranscribed.py --also data/no_text --test data/test data/loose data/harvested data/train \\
  data/untranscribed
"""

from pathlib import Path

from tickerasr.cli.script import Parser, run, settings_of
from tickerasr.harvest.self_labelling import SelfTrainingOptions
from tickerasr.harvest.untranscribed import gather_untranscribed


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("loose", "harvested", "train", "out")
    parser.add_argument("--also", type=Path, metavar="DATA", help="the segments of recordings that have no text")
    for option in ("--dev", "--test", "--reviewed"):
        parser.add_argument(option, type=Path, metavar="DATA", help="speech that must not be trained on")
    parser.settings(SelfTrainingOptions, "max_ratio")
    args = parser.parse_args()
    max_ratio = settings_of(args, SelfTrainingOptions).max_ratio
    sources = [folder for folder in (args.loose, args.also) if folder]
    held = [folder for folder in (args.dev, args.reviewed) if folder]
    gather_untranscribed(sources, args.harvested, args.train, held, args.test, max_ratio, args.out)


if __name__ == "__main__":
    run(main)

#!/usr/bin/env python3
"""Find where passages of LOOSE's text are spoken, by their sound alone, and cut the surest into short utterances.

Many short clips, each with its own text, are taken whole instead.
This needs no model. OUT is a seed to train a first one on, not a corpus. It has no utt2spk if nothing was found.

example: steps/place_text.py --lang tr data/loose data/paired
"""

from tickerasr.cli.script import Parser, jobs_of, language_of, run, settings_of
from tickerasr.harvest.first_pairs import place_text
from tickerasr.harvest.pairing import PairOptions


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("loose", "out")
    parser.language()
    parser.jobs()
    parser.settings(PairOptions, "max_lag")
    args = parser.parse_args()
    place_text(args.loose, language_of(args), settings_of(args, PairOptions).max_lag, args.out, jobs_of(args))


if __name__ == "__main__":
    run(main)

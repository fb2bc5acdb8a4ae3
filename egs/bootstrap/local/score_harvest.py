#!/usr/bin/env python3
"""Compare what was read and harvested from rendered bulletins with their truth.

Writes a result.json in each of OUT/ticker (case and punctuation count), OUT/verbatim, OUT/harvested and OUT/durations.

example: local/score_harvest.py --lang tr rendered data/read data/verbatim data/harvested exp/harvest
"""

from pathlib import Path

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.studies.demonstration.scoring import score_harvest


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("rendered", "read", "verbatim", "harvested", "out")
    parser.language()
    parser.add_argument("--durations", type=Path, metavar="DATA", help="the stories as Som pairs them")
    args = parser.parse_args()
    harvests = {name: vars(args)[name] for name in ("verbatim", "harvested", "durations") if vars(args)[name]}
    score_harvest(args.rendered, args.read, harvests, language_of(args), args.out)


if __name__ == "__main__":
    run(main)

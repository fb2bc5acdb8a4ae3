#!/usr/bin/env python3
"""Compare the methods of spotting on what a first round heard, and write OUT/table.md.

example: local/compare_spotting.py --lang ru work/found data/loose exp/heard1 exp/spotting
"""

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.studies.found_speech.spotting_table import compare_spotting


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("found", "loose", "heard", "out")
    parser.language()
    args = parser.parse_args()
    compare_spotting(args.found, args.loose, args.heard, language_of(args), args.out)


if __name__ == "__main__":
    run(main)

#!/usr/bin/env python3
"""Make a data directory of single letters, and of the pauses around them.

With --ctm the letters are cut out of connected speech. Otherwise each one-letter recording is trimmed to its speech.

example: local/cut_letters.py --ctm exp/mono_ali/ctm data/all data/letters
"""

from pathlib import Path

from tickerasr.cli.script import Parser, run
from tickerasr.studies.spoken_letters.cutting import cut_letters


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("data", "out")
    parser.add_argument("--ctm", type=Path, help="word times from a forced alignment")
    args = parser.parse_args()
    cut_letters(args.data, args.ctm, args.out)


if __name__ == "__main__":
    run(main)

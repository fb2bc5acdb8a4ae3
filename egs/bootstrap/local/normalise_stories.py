#!/usr/bin/env python3
"""Turn stories as they were shown into the words that are spoken.

example: local/normalise_stories.py --lang tr data/read data/spoken
"""

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.harvest.spoken_text import normalise_stories


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("data", "out")
    parser.language()
    args = parser.parse_args()
    normalise_stories(args.data, language_of(args), args.out)


if __name__ == "__main__":
    run(main)

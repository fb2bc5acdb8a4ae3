#!/usr/bin/env python3
"""Plot how a vocabulary grows with its text, how much of the text each cut-off covers, and the OOV rate by size.

Writes growth.png, coverage.png and oov.png, with their points in points.json.

example: utils/plot_vocabulary.py --lang hr --text news.txt --test data/dev --transcripts data/train exp/vocabulary
"""

from pathlib import Path

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.runs.vocabulary_plots import plot_vocabulary


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.language()
    parser.files("--text", "running text")
    parser.add_argument("--test", type=Path, required=True, help="a data directory or a text, for the OOV rate")
    parser.add_argument("--transcripts", type=Path, help="a data directory or a text, whose words LM2 adds")
    args = parser.parse_args()
    if not args.text:
        parser.error("--text is needed")
    plot_vocabulary(args.text, args.test, args.transcripts, language_of(args), args.out)


if __name__ == "__main__":
    run(main)

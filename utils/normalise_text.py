#!/usr/bin/env python3
"""Write texts as spoken words, a sentence a line, in the language's main script.

example: utils/normalise_text.py --lang sr cyrillic.txt data/text_sr
"""

from pathlib import Path

from tickerasr.cli.script import Parser, run
from tickerasr.languages.steps import normalise_text


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument("texts", nargs="+", type=Path)
    parser.add_argument("out", type=Path, help="the directory for text.txt")
    parser.language()
    args = parser.parse_args()
    normalise_text(args.lang, args.texts, args.out)


if __name__ == "__main__":
    run(main)

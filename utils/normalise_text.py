#!/usr/bin/env python3
"""Write texts as spoken words, a sentence a line, in the language's main script.

example: utils/normalise_text.py --lang sr cyrillic.txt data/text_sr
"""

from pathlib import Path

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.files import write_lines
from tickerasr.jobs.step import Step
from tickerasr.text.normalise import normaliser


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument("texts", nargs="+", type=Path)
    parser.add_argument("out", type=Path, help="the directory for text.txt")
    parser.language()
    args = parser.parse_args()
    language = language_of(args)
    step = Step(args.out, [*args.texts, language.path], args.encoding)
    if not step.is_current():
        with step.building() as draft:
            write_lines(draft / "text.txt", map(" ".join, normaliser(language).sentences(args.texts)))


if __name__ == "__main__":
    run(main)

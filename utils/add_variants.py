#!/usr/bin/env python3
"""Write OUT/language.toml: a language in which each line of VARIANTS is one word with several pronunciations.

Give it as --lang to any recipe or command. All text is then written with each line's first form.

example: utils/add_variants.py --lang hr variants.txt data/language
"""

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.files import write_lines
from tickerasr.languages.variants import language_with, read_variants
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("variants", "out")
    parser.language()
    args = parser.parse_args()
    language = language_of(args)
    step = Step(args.out, [args.variants, language.path], args.encoding)
    if not step.is_current():
        lines = language_with(read_variants(args.variants, language), language)
        with step.building() as draft:
            write_lines(draft / "language.toml", lines)


if __name__ == "__main__":
    run(main)

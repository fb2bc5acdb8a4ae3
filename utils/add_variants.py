#!/usr/bin/env python3
"""Write OUT/language.toml: a language in which each line of VARIANTS is one word with several pronunciations.

Give it as --lang to any recipe or command. All text is then written with each line's first form.

example: utils/add_variants.py --lang hr variants.txt data/language
"""

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.languages.lm.dialects import add_variants


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("variants", "out")
    parser.language()
    args = parser.parse_args()
    add_variants(args.variants, language_of(args), args.out)


if __name__ == "__main__":
    run(main)

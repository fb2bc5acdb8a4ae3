#!/usr/bin/env python3
"""Measure each adaptation on prepared lectures, with the other lectures as the base text.

example: local/lecture_table.py --lang en data/lectures data/dict exp/tri exp/table
"""

from tickerasr.cli.script import Parser, compute_of, language_of, run
from tickerasr.studies.lectures.table import lecture_table


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("lectures", "dict", "model", "out")
    parser.language()
    parser.files("--text", "more base text")
    parser.compute()
    args = parser.parse_args()
    lecture_table(args.lectures, args.text, language_of(args), args.dict, args.model, args.out, compute_of(args))


if __name__ == "__main__":
    run(main)

#!/usr/bin/env python3
"""Read the test clips with our reader and with Tesseract, and set them beside the paper's models in WORK/tables.md.

example: local/svtr_compare.py --lang tr work/svtr clean degraded
"""

from tickerasr.cli.script import Parser, compute_of, language_of, run
from tickerasr.studies.sliding_text.clips import CONDITIONS
from tickerasr.studies.sliding_text.other_readers import read_with_others
from tickerasr.studies.sliding_text.tables import write_tables


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("work")
    parser.add_argument("conditions", nargs="+", choices=CONDITIONS)
    parser.language()
    parser.compute()
    args = parser.parse_args()
    for condition in args.conditions:
        read_with_others(args.work, condition, language_of(args), compute_of(args))
    print(write_tables(args.work, args.conditions))


if __name__ == "__main__":
    run(main)

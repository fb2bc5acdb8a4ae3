#!/usr/bin/env python3
"""Check each annotation in ANNOTATED by its sound, and write those that fit to OUT. OUT/dropped lists the others.

ANNOTATED is from steps/segment_speech.py, with features. DICT gives the phones of the two models in JUDGES.

example: steps/check_annotations.py --lang kac data/annotated data/dict_harvest exp/checkers data/checked
"""

from pathlib import Path

from tickerasr.cli.script import Parser, compute_of, language_of, run
from tickerasr.harvest.checking import check_annotations


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("annotated", "dict", "judges", "out")
    parser.language()
    parser.add_argument("--encoder", type=Path, metavar="DIR", help="from utils/choose_encoder.py, for the judges")
    parser.compute()
    args = parser.parse_args()
    check_annotations(
        args.annotated, args.dict, language_of(args), args.judges, args.out, compute_of(args), args.encoder
    )


if __name__ == "__main__":
    run(main)

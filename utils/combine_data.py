#!/usr/bin/env python3
"""Join data directories into one. Weights make some count for more in training.

example: utils/combine_data.py --weights 1,2 data/dictation data/news data/train
"""

from pathlib import Path

from tickerasr.cli.script import Parser, run, weight_list
from tickerasr.kaldi.formats.subsets import combine_data


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument("sources", nargs="+", type=Path)
    parser.paths("out")
    parser.add_argument("--weights", type=weight_list, help="one for each source")
    parser.add_argument("--not-during", type=Path, metavar="DATA", help="leave out what overlaps these utterances")
    args = parser.parse_args()
    if args.weights and len(args.weights) != len(args.sources):
        parser.error("--weights needs a number for each source")
    combine_data(args.sources, args.out, args.weights, args.not_during)


if __name__ == "__main__":
    run(main)

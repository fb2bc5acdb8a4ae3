#!/usr/bin/env python3
"""Cut word-aligned text images from WORK/clips, and train and test the paper's models on them.

example: local/svtr_experiments.py --lang tr work/svtr clean degraded
"""

from tickerasr.cli.script import Parser, compute_of, language_of, run
from tickerasr.studies.sliding_text.clips import CONDITIONS, SvtrOptions
from tickerasr.studies.sliding_text.experiments import run_experiments


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("work")
    parser.add_argument("conditions", nargs="+", choices=CONDITIONS)
    parser.language()
    parser.compute()
    args = parser.parse_args()
    run_experiments(args.work, args.conditions, language_of(args), SvtrOptions.load(), compute_of(args))


if __name__ == "__main__":
    run(main)

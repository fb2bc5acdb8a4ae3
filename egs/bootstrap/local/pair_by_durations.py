#!/usr/bin/env python3
"""Pair WORK's stories with its speech by their durations, and cut them into the short utterances of data/paired.

example: local/pair_by_durations.py --lang tr work
"""

from tickerasr.cli.script import Parser, compute_of, language_of, run
from tickerasr.harvest.by_durations import pair_by_durations


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("work")
    parser.language()
    parser.compute()
    args = parser.parse_args()
    pair_by_durations(args.work, language_of(args), compute_of(args))


if __name__ == "__main__":
    run(main)

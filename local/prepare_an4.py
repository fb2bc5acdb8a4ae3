#!/usr/bin/env python3
"""Make the data directories OUT/train and OUT/test of Carnegie Mellon University's AN4 corpus.

example: local/prepare_an4.py ~/an4 work/corpus
"""

from tickerasr.cli.script import Parser, run
from tickerasr.studies.corpora.an4 import prepare_an4


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("corpus", "out")
    args = parser.parse_args()
    prepare_an4(args.corpus, args.out)


if __name__ == "__main__":
    run(main)

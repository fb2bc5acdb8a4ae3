#!/usr/bin/env python3
"""Make an audiobook of the Mići Princ corpus: 79 minutes of The Little Prince, read in Chakavian Croatian.

example: local/prepare_audiobook.py ~/Mici_Princ work/corpus
"""

from tickerasr.cli.script import Parser, run
from tickerasr.studies.corpora.audiobook import prepare_audiobook


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("corpus", "out")
    args = parser.parse_args()
    prepare_audiobook(args.corpus, args.out)


if __name__ == "__main__":
    run(main)

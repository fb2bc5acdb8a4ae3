#!/usr/bin/env python3
"""Make the data directories OUT/train, OUT/dev and OUT/test of LibriSpeech (Panayotov, Chen, Povey and Khudanpur).

example: local/prepare_librispeech.py ~/LibriSpeech work/corpus
"""

from tickerasr.cli.script import Parser, run
from tickerasr.studies.corpora.librispeech import prepare_librispeech


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("corpus", "out")
    args = parser.parse_args()
    prepare_librispeech(args.corpus, args.out)


if __name__ == "__main__":
    run(main)

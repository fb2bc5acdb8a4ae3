#!/usr/bin/env python3
"""Align a data directory with its transcripts. Writes ali.N.gz beside a copy of the model, as Kaldi does, and a ctm.

example: steps/align.py data/train data/lang exp/sat exp/sat_ali
"""

from tickerasr.cli.script import Parser, compute_of, run
from tickerasr.speech.recognition.timed_output import align_data


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("data", "lang", "model", "out")
    parser.compute()
    args = parser.parse_args()
    align_data(args.data, args.lang, args.model, args.out, compute_of(args))


if __name__ == "__main__":
    run(main)

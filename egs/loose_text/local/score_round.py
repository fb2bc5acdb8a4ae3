#!/usr/bin/env python3
"""Gather a round's yield, its test WER and CER, and those of its harvest if the truth is known, into OUT/result.json.

example: local/score_round.py --lang ru --truth found/truth data/harvest1 exp/round1/decode_main_test exp/round1/result
"""

from pathlib import Path

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.studies.found_speech.rounds import score_round


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("harvest", "decode", "out")
    parser.add_argument("--truth", type=Path, metavar="DATA")
    parser.language()
    args = parser.parse_args()
    score_round(args.harvest, args.decode, args.truth, language_of(args), args.out)


if __name__ == "__main__":
    run(main)

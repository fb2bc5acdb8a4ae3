#!/usr/bin/env python3
"""Score a decode directory's lattices, adding wer_*, cer_*, scoring_kaldi/ and result.json to it.

Without --weights-from, DATA is the development set and the LM weight and insertion penalty are chosen on it.

example: steps/score.py --weights-from exp/tri/decode_dev data/test exp/tri/graph exp/tri/decode_test
"""

from pathlib import Path

from tickerasr.cli.script import Parser, jobs_of, run, settings_of
from tickerasr.speech.recognition.scoring import ScoreOptions, score_lattices


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("data", "graph", "decode")
    parser.add_argument("--weights-from", type=Path, metavar="DECODE", help="the development set's, once it is scored")
    parser.jobs()
    parser.settings(ScoreOptions)
    args = parser.parse_args()
    options = settings_of(args, ScoreOptions)
    score_lattices(args.data, args.graph, args.decode, args.weights_from, options, jobs_of(args))


if __name__ == "__main__":
    run(main)

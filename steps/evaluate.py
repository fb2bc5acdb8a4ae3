#!/usr/bin/env python3
"""Build each model's graph, decode DEV, and choose the LM weight and the insertion penalty on it.

LANG_DIR is data/lang_NAME. Each model's directory gets graph_NAME, decode_NAME_dev and, with --test, decode_NAME_test.
With --rescoring it also gets decode_NAME_rescored_dev and _test.

example: steps/evaluate.py --test data/test data/lang_main data/dev exp/tri exp/sat
"""

from pathlib import Path

from tickerasr.cli.script import Parser, compute_of, run
from tickerasr.speech.recognition.evaluation import Evaluator, Trial
from tickerasr.speech.recognition.lang_dir import Lm


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("lang_dir", "dev")
    parser.add_argument("models", nargs="+", type=Path)
    parser.add_argument("--test", type=Path, metavar="DATA", help="score this too, with the weights that DEV chose")
    parser.add_argument("--rescoring", type=Path, metavar="DIR", help="a larger LM, from utils/prepare_rescoring.py")
    parser.add_argument("--mllr", choices=("speaker", "segment", "two-stage"), default="", help="adapt the Gaussians")
    parser.add_argument("--name", default="", help="for the decode directories, in place of NAME")
    parser.compute()
    args = parser.parse_args()
    trials = [Trial(model, Lm(args.lang_dir, args.rescoring), args.mllr, args.name) for model in args.models]
    Evaluator(args.dev, args.test, compute_of(args)).evaluate(trials)


if __name__ == "__main__":
    run(main)

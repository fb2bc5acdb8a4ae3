#!/usr/bin/env python3
"""Train the network, choose its LM on data/dev, and write WORK/model. WORK/exp/final gets the rows of the results.

With too little speech for a network, the best GMM system takes its place. With --compare it is the network's rival,
and each GMM system is scored with a word LM of the texts.

example: local/make_recogniser.py --lang tr --encoder work/exp/encoder work
"""

from pathlib import Path

from tickerasr.cli.recogniser_options import add_pronouncing, add_texts, pronouncing_of, texts_of
from tickerasr.cli.script import Parser, boolean, compute_of, run
from tickerasr.runs.effort import Effort
from tickerasr.runs.main_recogniser import make_recogniser


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("work")
    parser.add_argument("--encoder", type=Path, metavar="DIR", help="from utils/choose_encoder.py")
    parser.add_argument("--second-encoder", type=Path, metavar="DIR", help="for more networks to hear")
    parser.add_argument("--effort", type=Effort, choices=list(Effort), default=Effort.NORMAL)
    parser.add_argument("--compare", type=boolean, default=False, help="true also scores each GMM system")
    parser.add_argument("--given-test", type=Path, metavar="DATA", help="what data/test is a copy of, if not harvest")
    add_pronouncing(parser)
    add_texts(parser)
    parser.compute()
    args = parser.parse_args()
    options = {"encoder": args.encoder, "compare": args.compare, "given_test": args.given_test}
    options |= {"second_encoder": args.second_encoder, "effort": args.effort}
    make_recogniser(args.work, pronouncing_of(args), texts_of(args), compute_of(args), **options)


if __name__ == "__main__":
    run(main)

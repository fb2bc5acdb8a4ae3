#!/usr/bin/env python3
"""Compose a decoding graph, HCLG.fst, from a lang with G.fst and a model.

example: steps/mkgraph.py data/lang_test exp/tri exp/tri/graph
"""

from tickerasr.cli.script import Parser, compute_of, run
from tickerasr.speech.recognition.evaluation import make_graphs


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("lang", "model", "out")
    parser.compute()
    args = parser.parse_args()
    make_graphs({args.out: (args.model, args.lang)}, compute_of(args))


if __name__ == "__main__":
    run(main)

#!/usr/bin/env python3
"""Gather a recogniser into one movable directory, with the weights that a development set chose.

Its confidences are calibrated on the same set.

example: steps/make_model.py --lang tr data/lang_test exp/tri/graph exp/tri/decode_dev model
"""

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.runs.model_dir import make_model
from tickerasr.speech.recognition.lang_dir import Lm


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("lang_dir", "graph", "decode", "out")
    parser.language()
    args = parser.parse_args()
    make_model(Lm(args.lang_dir), args.graph, args.decode, language_of(args), args.out)


if __name__ == "__main__":
    run(main)

#!/usr/bin/env python3
"""Decode a data directory to lattices. As in Kaldi, the model is the one in OUT's parent directory.

example: steps/decode.py exp/tri/graph data/test exp/tri/decode_test
"""

from tickerasr.cli.script import Parser, compute_of, run, settings_of
from tickerasr.speech.recognition.decode import decode, search_for
from tickerasr.speech.recognition.decoder import DecodeOptions


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("graph", "data", "out")
    parser.compute()
    parser.settings(DecodeOptions)
    args = parser.parse_args()
    options = settings_of(args, DecodeOptions, search_for(args.out.absolute().parent))
    decode(args.graph, args.data, args.out, options, compute_of(args))


if __name__ == "__main__":
    run(main)

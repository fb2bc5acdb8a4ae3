#!/usr/bin/env python3
"""Train the acoustic network on a GMM system's alignments. It is decoded with as any other model is.

A run that is killed goes on from its last round. With less speech than --min-minutes, OUT gets no model.
With --encoded it hears what steps/encode.py made of DATA, and else it learns from scratch.

example: steps/train_nnet.py data/train data/lang exp/sat exp/nnet
"""

from tickerasr.cli.script import Parser, compute_of, run, settings_of
from tickerasr.speech.nnet.nnet_dir import train_nnet
from tickerasr.speech.nnet.options import NnetOptions


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("data", "lang", "model", "out")
    parser.add_argument("--encoded", action="store_true", help="train over the encoder in DATA/encoded")
    parser.compute()
    parser.settings(NnetOptions)
    args = parser.parse_args()
    options = settings_of(args, NnetOptions)
    train_nnet(args.data, args.lang, args.model, args.out, options, compute_of(args), encoded=args.encoded)


if __name__ == "__main__":
    run(main)

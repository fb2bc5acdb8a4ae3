#!/usr/bin/env python3
"""Copy a data directory with VTLN features: each speaker gets the frequency warp that suits a model best.

The words come from the transcripts or, for test data, from a first pass. The warps are in OUT/spk2warp.

example: local/warp_features.py --hypotheses exp/tri/decode_test data/test data/lang_test exp/vtln data/test_vtln
"""

from pathlib import Path

from tickerasr.cli.script import Parser, compute_of, run
from tickerasr.studies.broadcast_news.vtln import VtlnOptions, warp_features


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("data", "lang", "model", "out")
    parser.add_argument("--hypotheses", type=Path, metavar="DECODE", help="a decode directory made with LANG")
    parser.compute()
    args = parser.parse_args()
    warp_features(args.data, args.lang, args.model, args.hypotheses, VtlnOptions.load(), args.out, compute_of(args))


if __name__ == "__main__":
    run(main)

#!/usr/bin/env python3
"""Train one rung of the ladder: mono, tri, lda_mllt or sat. Each has its settings in conf/RUNG.conf.

It starts from the alignments of the model in --from, or else flat.

example: steps/train_gmm.py tri --from exp/mono data/train data/lang exp/tri
"""

import sys
from pathlib import Path

from tickerasr.cli.script import Parser, compute_of, positive, run, settings_of
from tickerasr.kaldi.hmm.rungs import train_gmm
from tickerasr.kaldi.hmm.schedule import RUNGS


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument("rung", choices=RUNGS)
    parser.paths("data", "lang", "out")
    parser.add_argument("--from", dest="source", type=Path, metavar="MODEL")
    parser.add_argument("--phone-map", type=Path, help="lines of `our_phone their_phone`, for a foreign MODEL")
    parser.add_argument("--max-minutes", type=positive, help="train on an evenly spread part of the data, at most this")
    parser.compute()
    rung = RUNGS.get("".join(sys.argv[1:2]))
    if rung:
        parser.settings(rung)
    args = parser.parse_args()
    if args.rung != "mono" and not args.source:
        parser.error(f"{args.rung} needs --from")
    schedule = settings_of(args, RUNGS[args.rung])
    options = {"source": args.source, "phone_map": args.phone_map, "max_minutes": args.max_minutes}
    train_gmm(schedule, args.data, args.lang, args.out, compute_of(args), **options)


if __name__ == "__main__":
    run(main)

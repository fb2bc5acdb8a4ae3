#!/usr/bin/env python3
"""Divide a data directory in two, setting aside a share of its speakers, recordings or stories.

They are chosen by their names. HELD/held_out lists the recordings that are set aside whole, and later runs keep to it.

example: utils/hold_out.py --unit speaker --share 0.1 data/all data/train data/dev
"""

from pathlib import Path

from tickerasr.cli.script import Parser, run
from tickerasr.harvest.division import divide
from tickerasr.harvest.holdout import UNITS


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("source", "rest", "held")
    parser.add_argument("--unit", choices=UNITS, default="speaker", help="what is kept whole")
    parser.add_argument("--or-else", choices=UNITS, help="a smaller unit, if none can be spared whole")
    parser.add_argument("--share", type=float, default=0.1, help="how much to set aside, up to an hour")
    parser.add_argument("--whole-scripts", action="store_true", help="keep the readings of one script on one side")
    explained = "a table of recordings that are not to be set aside, as their text is a machine's. It need not exist"
    parser.add_argument("--not-from", type=Path, metavar="FILE", help=explained)
    explained = "the speech that SOURCE was harvested from. Recordings with voices of their own are then preferred"
    parser.add_argument("--loose", type=Path, action="append", default=[], metavar="DIR", help=explained)
    parser.add_argument("--fixed", action="store_true", help="never add to what an earlier run set aside")
    args = parser.parse_args()
    units = [unit for unit in (args.unit, args.or_else) if unit]
    fairly = {"whole_scripts": args.whole_scripts, "not_from": args.not_from, "loose": args.loose, "fixed": args.fixed}
    divide(args.source, args.rest, args.held, units, args.share, **fairly)


if __name__ == "__main__":
    run(main)

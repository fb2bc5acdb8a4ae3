#!/usr/bin/env python3
"""Print true if the second harvest is larger than the first by --min-growth or more, and else false.

example: utils/harvest_grew.py data/harvest1 data/harvest2
"""

from tickerasr.cli.script import Parser, run, settings_of
from tickerasr.harvest.growth import grew
from tickerasr.harvest.selection import SpotOptions


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("before", "after")
    parser.add_argument("--by", choices=("minutes", "text_matched"), default="minutes", help="a figure of result.json")
    parser.settings(SpotOptions, "min_growth")
    args = parser.parse_args()
    print("true" if grew(args.before, args.after, settings_of(args, SpotOptions).min_growth, args.by) else "false")


if __name__ == "__main__":
    run(main)

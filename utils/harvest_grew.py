#!/usr/bin/env python3
"""Print true if the second harvest is larger than the first by --min-growth or more, and else false.

example: utils/harvest_grew.py data/harvest1 data/harvest2
"""

from tickerasr.cli.script import Parser, run, settings_of
from tickerasr.files import read_json
from tickerasr.harvest.selection import SpotOptions


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("before", "after")
    parser.add_argument("--by", choices=("minutes", "text_matched"), default="minutes", help="a figure of result.json")
    parser.settings(SpotOptions, "min_growth")
    args = parser.parse_args()
    results = [read_json(folder / "result.json") for folder in (args.before, args.after)]
    figure = args.by if all(args.by in result for result in results) else "minutes"
    before, after = (result[figure] for result in results)
    print("true" if after > before * (1 + settings_of(args, SpotOptions).min_growth) else "false")


if __name__ == "__main__":
    run(main)

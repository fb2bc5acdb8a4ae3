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
    parser.settings(SpotOptions, "min_growth")
    args = parser.parse_args()
    before, after = (read_json(folder / "result.json")["minutes"] for folder in (args.before, args.after))
    print("true" if after > before * (1 + settings_of(args, SpotOptions).min_growth) else "false")


if __name__ == "__main__":
    run(main)

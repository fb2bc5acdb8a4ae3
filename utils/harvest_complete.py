#!/usr/bin/env python3
"""Print true if a round has matched so much speech, and so nearly all of the text, that another can't add to it.

example: utils/harvest_complete.py data/matched1
"""

from tickerasr.cli.script import Parser, run, settings_of
from tickerasr.harvest.growth import is_complete
from tickerasr.harvest.selection import SpotOptions


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("matched")
    parser.settings(SpotOptions, "min_growth")
    args = parser.parse_args()
    print("true" if is_complete(args.matched, settings_of(args, SpotOptions).min_growth) else "false")


if __name__ == "__main__":
    run(main)

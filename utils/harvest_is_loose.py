#!/usr/bin/env python3
"""Print true if a round's text departs so often from the speech that sharper judges should confirm it again.

example: utils/harvest_is_loose.py data/matched2
"""

from tickerasr.cli.script import Parser, run
from tickerasr.harvest.growth import is_loose


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("matched")
    print("true" if is_loose(parser.parse_args().matched) else "false")


if __name__ == "__main__":
    run(main)

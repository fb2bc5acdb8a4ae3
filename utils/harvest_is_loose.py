#!/usr/bin/env python3
"""Print true if a round's text departs so often from the speech that sharper judges should confirm it again.

example: utils/harvest_is_loose.py data/matched2
"""

from tickerasr.cli.script import Parser, run
from tickerasr.files import read_json

_DEPARTURES = 0.05  # a word. A judge's own errors make up to half of that on verbatim text
_MINUTES = 10.0  # with less, there is too little for larger judges to learn from


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("matched")
    result = read_json(parser.parse_args().matched / "result.json")
    print("true" if result.get("departures", 0) > _DEPARTURES and result["minutes"] >= _MINUTES else "false")


if __name__ == "__main__":
    run(main)

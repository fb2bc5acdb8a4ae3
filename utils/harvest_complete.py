#!/usr/bin/env python3
"""Print true if a round has matched so much speech, and so nearly all of the text, that another can't add to it.

example: utils/harvest_complete.py data/matched1
"""

from tickerasr.cli.script import Parser, run, settings_of
from tickerasr.files import read_json
from tickerasr.harvest.selection import SpotOptions

_MINUTES = 40.0  # with less, the next round's judges would be better for having more to learn from


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("matched")
    parser.settings(SpotOptions, "min_growth")
    args = parser.parse_args()
    result = read_json(args.matched / "result.json")
    has_room = result.get("text_matched", 0) * (1 + settings_of(args, SpotOptions).min_growth) < 100
    print("false" if has_room or result["minutes"] < _MINUTES else "true")


if __name__ == "__main__":
    run(main)

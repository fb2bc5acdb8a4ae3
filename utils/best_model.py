#!/usr/bin/env python3
"""Print the name whose scored decode directory has the lowest WER. Of equals, the last wins.

example: utils/best_model.py 'exp/{}/decode_dev' tri sat
"""

from pathlib import Path

from tickerasr.cli.script import Parser, run
from tickerasr.files import read_json


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument("decode", help="the decode directory, whose last {} stands for a name")
    parser.add_argument("names", nargs="+")
    args = parser.parse_args()
    before, _, after = args.decode.rpartition("{}")
    print(min(reversed(args.names), key=lambda name: read_json(Path(before + name + after) / "result.json")["wer"]))


if __name__ == "__main__":
    run(main)

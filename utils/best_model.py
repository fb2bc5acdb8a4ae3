#!/usr/bin/env python3
"""Print the name of the model whose decode directory has the lowest WER. Of equals, the last wins.

example: utils/best_model.py decode_dev exp/tri exp/sat
"""

from pathlib import Path

from tickerasr.cli.script import Parser, run
from tickerasr.files import read_json


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument("decode", help="the name of a scored decode directory that each model has")
    parser.add_argument("models", nargs="+", type=Path)
    args = parser.parse_args()
    print(min(reversed(args.models), key=lambda model: read_json(model / args.decode / "result.json")["wer"]).name)


if __name__ == "__main__":
    run(main)

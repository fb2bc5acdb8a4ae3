#!/usr/bin/env python3
"""Check a data directory against Kaldi's rules, and name the file, line and remedy of each fault.

The recipes need less than this: they take unsorted directories too.

example: utils/validate_data_dir.py data/train
"""

from tickerasr.cli.script import Parser, run
from tickerasr.kaldi.formats.validate import problems
from tickerasr.progress import say


def main() -> int:
    parser = Parser(__doc__)
    parser.paths("data")
    args = parser.parse_args()
    found = list(problems(args.data))
    say("\n".join(found) or f"{args.data}: is valid")
    return int(bool(found))


if __name__ == "__main__":
    run(main)

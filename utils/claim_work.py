#!/usr/bin/env python3
"""Record what a run is of. Refuse it if it would replace a run on the user's recordings, or one in another language.

MATERIAL is demonstration, corpus or own.

example: utils/claim_work.py --lang sw own work
"""

from tickerasr.cli.script import Parser, run
from tickerasr.runs.identity import MATERIALS, claim


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument("material", choices=MATERIALS)
    parser.paths("work")
    parser.language(required=False)
    args = parser.parse_args()
    claim(args.work.absolute(), args.material, args.lang or "")


if __name__ == "__main__":
    run(main)

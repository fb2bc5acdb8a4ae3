#!/usr/bin/env python3
"""Write egs/spelling's results.json, tables.md, confusions.png and model/.

example: local/spelling_results.py --note "real speech" --keep wide work/spelling
"""

from tickerasr.cli.script import Parser, run
from tickerasr.speech.spelling.features import CHANNELS
from tickerasr.studies.spoken_letters.tables import write_results


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("work")
    parser.add_argument("--note", required=True, help="what the figures were measured on, in words")
    parser.add_argument("--keep", choices=CHANNELS, required=True, help="the channel whose model becomes model/")
    parser.add_argument("--demonstration", action="store_true", help="the speech is synthetic")
    parser.add_argument("--with-encoder", action="store_true", help="WORK/exp has that system too")
    args = parser.parse_args()
    print(write_results(args.work, args.note, args.keep, synthetic=args.demonstration, with_encoder=args.with_encoder))


if __name__ == "__main__":
    run(main)

#!/usr/bin/env python3
"""Write to OUT the name of the system with the lowest sum of WER and CER. Of equals, the last wins.

Each DIR is a scored decode directory of one development set.

example: utils/choose_system.py tri=exp/tri/decode_main_dev sat=exp/sat/decode_main_dev exp/best
"""

from tickerasr.cli.script import Parser, named_folder, run
from tickerasr.speech.recognition.choosing import choose
from tickerasr.work.outputs.folders import write_note


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument("rivals", nargs="+", type=named_folder, metavar="NAME=DIR")
    parser.paths("out")
    parser.add_argument("--favourite", metavar="NAME", help="one that loses only to a rival that is surely better")
    args = parser.parse_args()
    rivals = dict(args.rivals)
    if args.favourite and args.favourite not in rivals:
        parser.error(f"--favourite must be one of {', '.join(rivals)}")
    write_note(args.out, [choose(rivals, args.favourite)])


if __name__ == "__main__":
    run(main)

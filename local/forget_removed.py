#!/usr/bin/env python3
"""Remove from WORK the sound and the text of recordings that RECORDINGS no longer has.

Steps that were made from them, and that the run has not made again, go too. model/ and a review's answers stay.
A recording whose folder is empty, or whose link dangles, may be on a disk that is unplugged, and is not removed.

example: local/forget_removed.py ~/bulletins work
"""

from tickerasr.cli.script import Parser, run
from tickerasr.runs.removed import forget_missing, refuse_if_unplugged


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("recordings", "work")
    parser.add_argument("--check", action="store_true", help="before a run: only stop if some seem to be unplugged")
    args = parser.parse_args()
    if args.check:
        refuse_if_unplugged(args.work.absolute(), args.recordings.absolute())
    else:
        forget_missing(args.work.absolute(), args.recordings)


if __name__ == "__main__":
    run(main)

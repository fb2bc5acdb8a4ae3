#!/usr/bin/env python3
"""Teach the reader the lines that the speech has confirmed, and print "again" if held-out lines are then read better.

It does so once for each set of recordings. The lines go to WORK/exp/taught, which local/read_text.py then takes.

example: local/teach_reader.py --lang tr work
"""

from tickerasr.cli.reader_options import add_reader_options, request_of
from tickerasr.cli.script import Parser, run
from tickerasr.harvest.teaching import teach_reader


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("work")
    add_reader_options(parser)
    args = parser.parse_args()
    if teach_reader(request_of(args), args.work):
        print("again")


if __name__ == "__main__":
    run(main)

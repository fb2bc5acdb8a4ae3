#!/usr/bin/env python3
"""Teach the reader the lines that the speech has confirmed, and print "again" if held-out lines are then read better.

It does so once for each set of recordings. The lines go to WORK/exp/taught, which local/read_text.py then takes.

example: local/teach_reader.py --lang tr work
"""

from tickerasr.cli.script import Parser, compute_of, language_of, run, settings_of
from tickerasr.harvest.teaching import teach_reader
from tickerasr.pictures.reading.options import ReaderOptions, SeedRequest


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("work")
    parser.language()
    parser.files("--font", "a font like the channel's, to learn as well")
    parser.files("--text", "text like the ticker's, for the character LM")
    parser.compute()
    parser.settings(ReaderOptions)
    args = parser.parse_args()
    reader = settings_of(args, ReaderOptions).reader
    if teach_reader(SeedRequest(language_of(args), compute_of(args), args.font, args.text, reader), args.work):
        print("again")


if __name__ == "__main__":
    run(main)

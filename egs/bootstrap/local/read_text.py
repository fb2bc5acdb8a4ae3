#!/usr/bin/env python3
"""Read the tickers and the captions that were found in VIDEOS, and their subtitles, into WORK/data/read.

A reader is first prepared in WORK/exp/glyphs, if any text is in pictures.

example: local/read_text.py --lang tr ~/bulletins work
"""

from tickerasr.cli.reader_options import add_reader_options, request_of
from tickerasr.cli.script import Parser, run
from tickerasr.harvest.shown_text import read_text
from tickerasr.runs.removed import refuse_if_unplugged


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("videos", "work")
    add_reader_options(parser)
    args = parser.parse_args()
    request = request_of(args)
    refuse_if_unplugged(args.work.absolute(), args.videos.absolute())
    read_text(args.videos, args.work, request)


if __name__ == "__main__":
    run(main)

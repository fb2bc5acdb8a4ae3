#!/usr/bin/env python3
"""Read the tickers and the captions that were found in VIDEOS, and their subtitles, into WORK/data/read.

A reader is first prepared in WORK/exp/glyphs, if any text is in pictures.

example: local/read_text.py --lang tr ~/bulletins work
"""

from tickerasr.cli.script import Parser, compute_of, language_of, run, settings_of
from tickerasr.harvest.shown_text import read_text
from tickerasr.pictures.reading.options import ReaderOptions, SeedRequest
from tickerasr.runs.removed import refuse_if_unplugged


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("videos", "work")
    parser.language()
    parser.files("--font", "a font like the channel's, to learn as well")
    parser.files("--text", "text like the ticker's, for the character LM")
    parser.compute()
    parser.settings(ReaderOptions)
    args = parser.parse_args()
    language = language_of(args)
    compute = compute_of(args)
    refuse_if_unplugged(args.work.absolute(), args.videos.absolute())
    request = SeedRequest(language, compute, args.font, args.text, settings_of(args, ReaderOptions).reader)
    read_text(args.videos, args.work, request)


if __name__ == "__main__":
    run(main)

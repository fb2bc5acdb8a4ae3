#!/usr/bin/env python3
"""Find the tickers and the captions in the pictures of VIDEOS, and stitch each ticker into a strip.

They go to WORK/exp/strips, and WORK/data/ticker lists the strips' pieces.

example: local/search_pictures.py --lang tr ~/bulletins work
"""

from tickerasr.cli.script import Parser, jobs_of, language_of, run
from tickerasr.harvest.pictures import search_pictures
from tickerasr.runs.removed import refuse_if_unplugged


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("videos", "work")
    parser.language()
    explained = "auto leaves the picture of a video whose subtitles are what is said"
    parser.add_argument("--search-pictures", choices=("auto", "always"), default="auto", help=explained)
    parser.jobs()
    args = parser.parse_args()
    refuse_if_unplugged(args.work.absolute(), args.videos.absolute())
    search_pictures(
        args.videos, args.work, jobs_of(args), language_of(args) if args.search_pictures == "auto" else None
    )


if __name__ == "__main__":
    run(main)

"""Find a video's ticker bands, and print them as JSON. Speed is in pixels a second, negative leftwards.

example: tickerasr locate news.mp4 --strip strip.png
"""

import json
from pathlib import Path

from tickerasr.cli.script import Parser, settings_of
from tickerasr.progress import warn
from tickerasr.ticker.picture import write_strip_picture
from tickerasr.ticker.scan import TickerOptions, scanning


def main(argv: list[str]) -> None:
    parser = Parser(__doc__, "tickerasr locate")
    parser.paths("video")
    parser.add_argument(
        "--strip", type=Path, metavar="OUT.png", help="also save the stitched strip, as the reader sees it"
    )
    parser.media(sound=False)
    parser.settings(TickerOptions, "band", "frame_interval")
    args = parser.parse_args(argv)
    with scanning(args.video, settings_of(args, TickerOptions)) as scan:
        if scan.damage:
            warn(f"{args.video}: {scan.damage}. The rest was used.")
        print(json.dumps({"bands": [ticker.band.summary() for ticker in scan.tickers]}))
        if args.strip:
            write_strip_picture(scan, args.strip)

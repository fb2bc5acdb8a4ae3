"""Find a video's ticker bands, and print them as JSON. Speed is in pixels a second, negative leftwards.

example: tickerasr locate news.mp4 --strip strip.png
"""

import json
from pathlib import Path

from tickerasr.captions.scan import scanning_captions
from tickerasr.cli.script import Parser, settings_of
from tickerasr.progress import warn
from tickerasr.ticker.picture import write_strip_picture
from tickerasr.ticker.scan import TickerOptions, scanning


def main(argv: list[str]) -> None:
    parser = Parser(__doc__, "tickerasr locate")
    parser.paths("video")
    explained = "captions adds the places of lines that stand in the picture (default: crawl)"
    parser.add_argument("--kind", choices=("crawl", "captions", "all"), default="crawl", help=explained)
    parser.add_argument(
        "--strip", type=Path, metavar="OUT.png", help="also save the stitched strip, as the reader sees it"
    )
    parser.media(sound=False)
    parser.settings(TickerOptions, "band", "frame_interval")
    args = parser.parse_args(argv)
    options = settings_of(args, TickerOptions)
    found = {}
    bands = []
    if args.kind != "captions":
        with scanning(args.video, options) as scan:
            bands = [ticker.band for ticker in scan.tickers]
            found["bands"] = [band.summary() for band in bands]
            damage = scan.damage
            if args.strip:
                write_strip_picture(scan, args.strip)
    if args.kind != "crawl":
        with scanning_captions(args.video, options.band, bands) as captions:
            found["captions"] = [place.summary() for place in captions.places]
            damage = captions.damage
    if damage:
        warn(f"{args.video}: {damage}. The rest was used.")
    print(json.dumps(found))

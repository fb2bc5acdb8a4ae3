"""Find a video's ticker bands, and print them as JSON. Speed is in pixels a second, negative leftwards.

example: tickerasr locate news.mp4 --strip strip.png
"""

import json
import tempfile
from pathlib import Path

from tickerasr.cli.script import Parser, settings_of
from tickerasr.files import read_json
from tickerasr.pictures.captions.places import TO_READ
from tickerasr.pictures.captions.scan import LISTING
from tickerasr.pictures.reading.picture_search import search_picture
from tickerasr.pictures.ticker.scan import TickerOptions
from tickerasr.progress import warn
from tickerasr.timed.stories import as_source
from tickerasr.work.outputs.single import writing_file

_PRINTED = ("x", "y", "width", "height", "lines", "kind")


def main(argv: list[str]) -> None:
    parser = Parser(__doc__, "tickerasr locate")
    parser.paths("video")
    explained = "captions adds the places of lines that stand in the picture (default: crawl, or ticker)"
    parser.add_argument("--kind", type=as_source, choices=("crawl", "captions", "all"), default="crawl", help=explained)
    parser.add_argument(
        "--strip", type=Path, metavar="OUT.png", help="also save the stitched strip, as the reader sees it"
    )
    parser.overwrite()
    parser.media(sound=False)
    parser.settings(TickerOptions, "band", "frame_interval")
    args = parser.parse_args(argv)
    if args.strip:
        parser.protect(args.strip, args.video)
    sources = ("crawl", "captions") if args.kind == "all" else (args.kind,)
    found = {}
    with tempfile.TemporaryDirectory() as name, writing_file(args.strip, "strip", overwrite=args.overwrite):
        folder = Path(name)
        damage = search_picture(args.video, sources, settings_of(args, TickerOptions), folder, args.strip)
        if "crawl" in sources:
            found["bands"] = read_json(folder / "pieces.json")["bands"]
        if "captions" in sources:
            places = [{key: place[key] for key in _PRINTED} for place in read_json(folder / LISTING)["places"]]
            found["captions"] = [place for place in places if place["kind"] in TO_READ]
            found["other"] = [place for place in places if place["kind"] not in TO_READ]
    if damage:
        warn(f"{args.video}: {damage}. The rest was used.")
    print(json.dumps(found))

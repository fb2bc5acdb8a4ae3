#!/usr/bin/env python3
"""Find each video's ticker, stitch it into a strip and cut that into stories.

Each video's columns go to STRIPS/<video>/columns.ark, and OUT is a data directory of them all.
A video that is corrupt, or has no ticker or no sound, is named and skipped.

example: local/stitch_tickers.py ~/bulletins exp/strips data/ticker
"""

from tickerasr.cli.script import Parser, jobs_of, run, settings_of
from tickerasr.formats.datadir import DataDir
from tickerasr.harvest.videos import NO_TICKER, for_each_video, stitch_video, videos_in
from tickerasr.jobs.step import Step
from tickerasr.media.folders import listable
from tickerasr.media.options import picture_signature
from tickerasr.progress import say
from tickerasr.ticker.pieces import as_utterances, read_pieces
from tickerasr.ticker.scan import TickerOptions


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("videos", "strips", "out")
    parser.jobs()
    parser.settings(TickerOptions)
    parser.add_argument("--optional", action="store_true", help="a video may have other text, and no ticker")
    args = parser.parse_args()
    options = settings_of(args, TickerOptions)
    paths = videos_in(args.videos)
    work = {}
    for name, path in paths.items():
        step = Step(args.strips / name, [path], [options, picture_signature()])
        work[name] = step, path.absolute(), options
    folders = for_each_video(stitch_video, work, paths, "stitching", jobs_of(args), NO_TICKER * args.optional)
    recordings = {name: listable(paths[name], args.strips / ".links" / name) for name in folders}
    step = Step(args.out, folders.values(), recordings)
    if step.is_current():
        return
    utterances = [u for name, folder in folders.items() for u in as_utterances(name, read_pieces(folder))]
    with step.building() as draft:
        if utterances:
            DataDir(utterances, recordings).write(draft)
    say(f"{args.out}: {len(utterances)} pieces of text from {len(folders)} videos")


if __name__ == "__main__":
    run(main)

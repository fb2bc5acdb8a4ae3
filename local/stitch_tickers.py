#!/usr/bin/env python3
"""Find each video's ticker, stitch it into a strip and cut that into stories.

Each video's columns go to STRIPS/<video>/columns.ark, and OUT is a data directory of them all.
A video that is corrupt, or has no ticker or no sound, is named and skipped.

example: local/stitch_tickers.py ~/bulletins exp/strips data/ticker
"""

from tickerasr.cli.script import Parser, jobs_of, run, settings_of
from tickerasr.errors import TickerAsrError
from tickerasr.formats.datadir import DataDir
from tickerasr.formats.ids import file_ids
from tickerasr.harvest.videos import for_each_video, stitch_video
from tickerasr.jobs.step import Step
from tickerasr.media.folders import VIDEO_SUFFIXES, files_in, listable
from tickerasr.media.options import picture_signature
from tickerasr.progress import say
from tickerasr.ticker.pieces import as_utterances, read_pieces
from tickerasr.ticker.scan import TickerOptions


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("videos", "strips", "out")
    parser.jobs()
    parser.settings(TickerOptions)
    args = parser.parse_args()
    options, paths = settings_of(args, TickerOptions), file_ids(files_in(args.videos, VIDEO_SUFFIXES), prefixes=True)
    if not paths:
        raise TickerAsrError(f"{args.videos}: holds no videos. It should have files such as .mp4, .mkv, .ts or .avi.")
    settings = [options, picture_signature()]
    work = {
        name: (Step(args.strips / name, [path], settings), path.absolute(), options) for name, path in paths.items()
    }
    folders = for_each_video(stitch_video, work, paths, "stitching", jobs_of(args))
    recordings = {name: listable(paths[name], args.strips / ".links" / name) for name in folders}
    step = Step(args.out, folders.values(), recordings)
    if step.is_current():
        return
    utterances = [u for name, folder in folders.items() for u in as_utterances(name, read_pieces(folder))]
    with step.building() as draft:
        DataDir(utterances, recordings).write(draft)
    say(f"{args.out}: {len(utterances)} pieces of text from {len(folders)} videos")


if __name__ == "__main__":
    run(main)

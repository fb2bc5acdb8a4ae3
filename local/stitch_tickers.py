#!/usr/bin/env python3
"""Find each video's ticker, stitch it into a strip and cut that into stories.

Each video's columns go to STRIPS/<video>/columns.ark, and OUT is a data directory of them all.
A video that is corrupt, or has no ticker or no sound, is named and skipped. Sound files are only checked.
The file STRIPS/sound-only is there if no recording has a picture or subtitles in pictures: no glyph need be read.

example: local/stitch_tickers.py ~/bulletins exp/strips data/ticker
"""

from collections.abc import Mapping
from pathlib import Path

from tickerasr.cli.script import Parser, jobs_of, run, settings_of
from tickerasr.files import write_lines
from tickerasr.formats.datadir import DataDir
from tickerasr.harvest.videos import NO_PICTURE, NO_TICKER, for_each_video, problem_of, stitch_video
from tickerasr.jobs.step import Step
from tickerasr.media.folders import listable
from tickerasr.media.options import picture_signature
from tickerasr.media.recordings import recordings_in, some_names
from tickerasr.media.subtitle_tracks import has_picture_subtitles
from tickerasr.progress import say
from tickerasr.ticker.pieces import as_utterances, read_pieces
from tickerasr.ticker.scan import TickerOptions

_SOUND_ONLY = "sound-only"  # no id of a recording has a hyphen


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("videos", "strips", "out")
    parser.jobs()
    parser.settings(TickerOptions)
    parser.add_argument("--optional", action="store_true", help="a recording may have other text, and no ticker")
    args = parser.parse_args()
    options = settings_of(args, TickerOptions)
    paths, copies = recordings_in(args.videos)
    if copies:
        say(f"Left out, as a file of the same name is taken for the same recording: {some_names(copies)}.")
    work = {}
    for name, path in paths.items():
        step = Step(args.strips / name, [path], [options, picture_signature()])
        work[name] = step, path.absolute(), options
    excused = (NO_TICKER, NO_PICTURE) if args.optional else ()
    folders = for_each_video(stitch_video, work, paths, "stitching", jobs_of(args), excused)
    problems = {path: problem_of(args.strips / name) for name, path in paths.items()}
    has_pictures = bool(folders) or NO_TICKER in problems.values()
    mark_sound_only(args.strips / _SOUND_ONLY, has_pictures, problems)
    recordings = {name: listable(paths[name], args.strips / ".links" / name) for name in folders}
    step = Step(args.out, folders.values(), recordings)
    if step.is_current():
        return
    utterances = [u for name, folder in folders.items() for u in as_utterances(name, read_pieces(folder))]
    with step.building() as draft:
        if utterances:
            DataDir(utterances, recordings).write(draft)
    if has_pictures:
        say(f"{args.out}: {len(utterances)} pieces of text from {len(folders)} videos")
    else:
        say(f"{args.videos}: holds only sound, so there is no picture to search.")


def mark_sound_only(mark: Path, has_pictures: bool, problems: Mapping[Path, str]) -> None:
    sounds = [path for path, problem in problems.items() if problem == NO_PICTURE]
    if has_pictures or any(map(has_picture_subtitles, sounds)):
        mark.unlink(missing_ok=True)
    else:
        write_lines(mark, [])


if __name__ == "__main__":
    run(main)

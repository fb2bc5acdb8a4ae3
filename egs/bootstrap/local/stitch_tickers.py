#!/usr/bin/env python3
"""Find each video's ticker, stitch it into a strip and cut that into stories.

Each video's columns go to STRIPS/<video>/columns.ark, and OUT is a data directory of them all.
A video that is corrupt, or has no ticker or no sound, is named and skipped. Sound files are only checked.
The file STRIPS/sound-only is there if no text was found in a picture and no subtitles are pictures.

example: local/stitch_tickers.py ~/bulletins exp/strips data/ticker
"""

from collections.abc import Mapping
from pathlib import Path

from tickerasr.cli.script import Parser, jobs_of, run, settings_of
from tickerasr.files import write_lines
from tickerasr.harvest.pictures import WAITING, search_video, subtitled_videos
from tickerasr.harvest.problems import Lack, lack_of
from tickerasr.harvest.videos import for_each_video
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.languages.language import load_language
from tickerasr.media.folders import listable
from tickerasr.media.options import picture_signature
from tickerasr.media.recordings import recordings_in
from tickerasr.media.subtitles.tracks import has_picture_subtitles
from tickerasr.pictures.captions.scan import LISTING, read_caption_lines
from tickerasr.pictures.ticker.pieces import as_utterances, read_pieces
from tickerasr.pictures.ticker.scan import TickerOptions
from tickerasr.progress import say, some_names, tell_once
from tickerasr.work.step import Step

_SOUND_ONLY = "sound-only"  # no id of a recording has a hyphen


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("videos", "strips", "out")
    parser.jobs()
    parser.settings(TickerOptions)
    parser.add_argument("--optional", action="store_true", help="a recording may have other text, and no ticker")
    parser.add_argument("--captions", action="store_true", help="find those in the same pass, for read_captions.py")
    explained = "leave the picture of a video with subtitles in this language, until judge_subtitles.py wants it"
    parser.add_argument("--unless-subtitled", metavar="LANG", help=explained)
    args = parser.parse_args()
    options = settings_of(args, TickerOptions)
    paths, copies = recordings_in(args.videos, args.strips)
    if copies:
        tell_once(f"Left out, as a file of the same name is taken for the same recording: {some_names(copies)}.")
    sources = ["crawl", *["captions"] * args.captions]
    language = load_language(args.unless_subtitled) if args.unless_subtitled and not options.band else None
    jobs = jobs_of(args)
    settings = [options, picture_signature(), *sources[1:]]
    steps = {name: Step(args.strips / name, [path], settings) for name, path in paths.items()}
    subtitled = subtitled_videos(paths, args.strips, language, jobs) if language else set()
    for name in subtitled:
        steps[name] = Step(args.strips / name, [], Lack.SEARCH)
    work = {
        name: (steps[name], path.absolute(), options, [] if name in subtitled else sources)
        for name, path in paths.items()
    }
    if subtitled:
        tell_once(
            f"The pictures of {len(subtitled)} of {len(paths)} recordings are searched only if their subtitles prove "
            "not to be what is said. --search-pictures always searches them all."
        )
    excused = list(Lack) if args.optional else ()
    folders = for_each_video(search_video, work, paths, "searching pictures", jobs, excused)
    lacks = {path: lack_of(args.strips / name) for name, path in paths.items()}
    write_lines(args.strips / WAITING, sorted(subtitled))
    has_text = bool(folders) or any(may_have_captions(args.strips / name) for name in paths)
    mark_sound_only(args.strips / _SOUND_ONLY, has_text, lacks)
    recordings = {name: listable(paths[name], args.strips / ".links" / name) for name in folders}
    step = Step(args.out, folders.values(), recordings)
    if step.is_current():
        return
    utterances = [u for name, folder in folders.items() for u in as_utterances(name, read_pieces(folder))]
    with step.building() as draft:
        if utterances:
            DataDir(utterances, recordings).write(draft)
    if folders:
        say(f"{args.out}: {len(utterances)} pieces of text from {len(folders)} videos")
    elif not {Lack.TICKER, Lack.SEARCH}.intersection(lacks.values()):
        say(f"{args.videos}: holds only sound, so there is no picture to search.")


def may_have_captions(folder: Path) -> bool:
    return lack_of(folder) == Lack.TICKER and (not (folder / LISTING).exists() or bool(read_caption_lines(folder)))


def mark_sound_only(mark: Path, has_text: bool, lacks: Mapping[Path, Lack | None]) -> None:
    others = [path for path, lack in lacks.items() if lack]
    if has_text or any(map(has_picture_subtitles, others)):
        mark.unlink(missing_ok=True)
    else:
        write_lines(mark, [])


if __name__ == "__main__":
    run(main)

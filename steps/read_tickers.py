#!/usr/bin/env python3
"""Read every video's strips, adapting to its font.

Each video's stories go to READINGS/<video>/stories.json, and all of them to the data directory OUT.
With --also, the recordings that have no text are named: they are untranscribed speech.

example: steps/read_tickers.py --lang tr exp/glyphs data/ticker exp/readings data/read
"""

import argparse
from collections import Counter
from pathlib import Path

from tickerasr.cli.script import Parser, compute_of, language_of, run, settings_of
from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, read_lines
from tickerasr.harvest.sources import MACHINE_WRITTEN, other_stories, searched_pictures
from tickerasr.harvest.videos import NoUsableFileError, for_each_video, read_video, write_stories
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.tables import write_table
from tickerasr.pictures.reading.options import ReadOptions
from tickerasr.pictures.reading.story import Story
from tickerasr.pictures.ticker.pieces import strip_folders
from tickerasr.progress import say, some_names, tell_once
from tickerasr.work.step import Step, digest

_NO_TEXT = (
    "No video has any text: no ticker was found, and no captions or subtitles. Try one with "
    "`tickerasr read --kind all`. If it has a ticker, set --band in conf/ticker.conf. "
    "Subtitles go beside their recording, as NAME.srt."
)
_NO_SUBTITLES = (
    "No recording has any text, and a recogniser can't be learnt from sound alone. Put subtitles in the language "
    "beside some of them, as NAME.srt beside NAME.mp3. For text that has no times, use --recipe loose_text."
)


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("glyphs", "data", "readings", "out")
    parser.language()
    parser.compute()
    parser.settings(ReadOptions)
    parser.add_argument("--also", type=Path, metavar="DIR", help="add the stories from steps/read_captions.py")
    args = parser.parse_args()
    recordings, folders = other_stories(args.also) if args.also else ({}, {})
    if not args.also or (args.data / "wav.scp").exists():
        data = DataDir.read(args.data)
        has_others = any(read_json(folder / "stories.json") for each in folders.values() for folder in each)
        for name, folder in read_crawls(args, data, is_needed=not has_others).items():
            folders[name] = [folder, *folders.get(name, ())]
        recordings |= data.recordings
    stories = {
        name: [Story.from_json(record) for folder in each for record in read_json(folder / "stories.json")]
        for name, each in folders.items()
    }
    textless = [name for name, each in stories.items() if not each]
    stories = {name: each for name, each in stories.items() if each}
    videos = searched_pictures(args.also) if args.also else set(recordings)
    if not stories:
        raise TickerAsrError(_NO_TEXT if videos else _NO_SUBTITLES)
    if textless:
        tell_once(
            untranscribed_note([recordings[name] for name in textless], has_pictures=not videos.isdisjoint(textless))
        )
    recordings = {name: recordings[name] for name in stories}
    marks = {name: folder / MACHINE_WRITTEN for name in stories for folder in folders[name]}
    marks = {name: mark for name, mark in marks.items() if mark.exists()}
    if marks:
        tell_once(
            f"A machine wrote the subtitles of {len(marks)} recordings, so those are not used for tuning or testing: "
            f"{some_names(recordings[name] for name in marks)}."
        )
    inputs = [folder / "stories.json" for name in stories for folder in folders[name]]
    step = Step(args.out, [*inputs, *marks.values()], recordings)
    if step.is_current():
        return
    with step.building() as draft:
        write_stories(stories, recordings, draft)
        if marks:
            write_table(draft / MACHINE_WRITTEN, {name: next(read_lines(mark)) for name, mark in marks.items()})
    counts = Counter(story.source for each in stories.values() for story in each)
    kinds = ", ".join(f"{count} of {source}" for source, count in counts.items())
    origin = f"{len(stories)} {'videos' if videos.issuperset(stories) else 'recordings'}"
    say(f"{args.out}: {counts.total()} stories from {origin}" + f" ({kinds})" * (set(counts) != {"crawl"}))


def untranscribed_note(paths: list[str], has_pictures: bool) -> str:
    cause = f"no {'ticker, captions or subtitles' if has_pictures else 'subtitles'} could be read"
    if len(paths) == 1:
        return f"{paths[0]}: {cause}, so it counts as untranscribed speech."
    return f"{len(paths)} recordings count as untranscribed speech, as {cause}: {some_names(paths)}."


def read_crawls(args: argparse.Namespace, data: DataDir, is_needed: bool) -> dict[str, Path]:
    language = language_of(args)
    options = settings_of(args, ReadOptions)
    compute = compute_of(args)
    settings = [options, digest(args.glyphs), compute.choice.name]
    work = {
        name: (
            Step(args.readings / name, [folder], settings),
            folder,
            args.glyphs.absolute(),
            language,
            options,
            compute,
        )
        for name, folder in strip_folders(data).items()
    }
    try:
        return for_each_video(
            read_video, work, data.recordings, "reading", compute.jobs, part="ticker" if args.also else ""
        )
    except NoUsableFileError:
        if is_needed:
            raise
        return {}


if __name__ == "__main__":
    run(main)

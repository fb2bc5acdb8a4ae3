#!/usr/bin/env python3
"""Read every video's strips, adapting to its font.

Each video's stories go to READINGS/<video>/stories.json, and all of them to the data directory OUT.

example: steps/read_tickers.py --lang tr exp/glyphs data/ticker exp/readings data/read
"""

import argparse
from collections import Counter
from pathlib import Path

from tickerasr.cli.script import Parser, compute_of, language_of, run, settings_of
from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json
from tickerasr.formats.datadir import DataDir
from tickerasr.formats.tables import read_table
from tickerasr.harvest.sources import other_stories
from tickerasr.harvest.videos import NoUsableFileError, for_each_video, read_video, write_stories
from tickerasr.jobs.step import Step, digest
from tickerasr.progress import say, warn
from tickerasr.reading.options import ReadOptions
from tickerasr.reading.story import Story
from tickerasr.ticker.pieces import strip_folders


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
    for name in (name for name, each in stories.items() if not each and name not in _with_crawls(args.data)):
        warn(f"skipping {recordings[name]}: no ticker was found in it, and no captions or subtitles that can be read.")
    stories = {name: each for name, each in stories.items() if each}
    if not stories:
        raise TickerAsrError(
            "No video has any text: no ticker was found, and no captions or subtitles. Try one with "
            "`tickerasr read --kind all`. If it has a ticker, set --band in conf/ticker.conf."
        )
    recordings = {name: recordings[name] for name in stories}
    step = Step(args.out, [folder / "stories.json" for name in stories for folder in folders[name]], recordings)
    if step.is_current():
        return
    with step.building() as draft:
        write_stories(stories, recordings, draft)
    counts = Counter(story.source for each in stories.values() for story in each)
    kinds = ", ".join(f"{count} of {source}" for source, count in counts.items())
    say(f"{args.out}: {counts.total()} stories from {len(stories)} videos" + f" ({kinds})" * (set(counts) != {"crawl"}))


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
        return for_each_video(read_video, work, data.recordings, "reading", compute.jobs)
    except NoUsableFileError:
        if is_needed:
            raise
        return {}


def _with_crawls(data: Path) -> set[str]:
    """The videos that have been named already, if their crawl could not be read."""
    return set(read_table(data / "wav.scp")) if (data / "wav.scp").exists() else set()


if __name__ == "__main__":
    run(main)

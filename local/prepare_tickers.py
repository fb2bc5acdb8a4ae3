#!/usr/bin/env python3
"""Extract each recording's sound, cut it into pieces at pauses, and give it each source's stories as loose text.

The recordings of --text-dir that have no story in DATA are untranscribed speech. Their pieces go to the data
directory --untranscribed, and never to OUT. It has no text, and no utt2spk if there are none.

example: local/prepare_tickers.py --lang tr data/spoken audio data/loose
"""

from collections.abc import Mapping
from pathlib import Path

from tickerasr.cli.script import Parser, jobs_of, language_of, run
from tickerasr.errors import TickerAsrError
from tickerasr.formats.datadir import DataDir
from tickerasr.formats.tables import read_table
from tickerasr.harvest.loose import Line, document_name, speech_pieces, write_loose, write_showings, write_sources
from tickerasr.harvest.sources import other_stories
from tickerasr.harvest.stories import ticker_lines
from tickerasr.harvest.videos import NoUsableFileError, extract_sounds, read_sources_of
from tickerasr.jobs.runner import Jobs
from tickerasr.jobs.step import Step
from tickerasr.progress import say, warn
from tickerasr.reading.story import SOURCES
from tickerasr.text.language import Language


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("data", "audio", "out")
    parser.language()
    parser.add_argument("--untranscribed", type=Path, metavar="DIR", help="where to list the speech that has no text")
    parser.add_argument("--text-dir", type=Path, metavar="DIR", help="from steps/read_captions.py")
    parser.jobs()
    args = parser.parse_args()
    if args.untranscribed and not args.text_dir:
        parser.error("--untranscribed needs --text-dir, which lists all the recordings.")
    jobs = jobs_of(args)
    language = language_of(args)
    stories = DataDir.read(args.data, need=("text", "wav.scp"))
    prepare_loose(stories, args.data, args.audio, args.out, language, jobs)
    if args.untranscribed:
        recordings, _ = other_stories(args.text_dir)
        with_text = stories.by_recording()
        textless = {name: Path(path) for name, path in recordings.items() if name not in with_text}
        prepare_untranscribed(textless, args.audio, args.untranscribed, language, jobs)


def prepare_loose(stories: DataDir, data: Path, audio: Path, out: Path, language: Language, jobs: Jobs) -> None:
    videos = {name: Path(video) for name, video in stories.recordings.items()}
    sounds = extract_sounds(videos, audio, language, jobs)
    step = Step(out, [data, *sounds.values()], [sounds, videos])
    if step.is_current():
        return

    bands = read_table(data / "utt2band")
    sources = read_sources_of(data)
    with step.building() as draft:
        pieces = pieces_of(sounds, videos, draft / "log", jobs)
        with_speech = pieces.by_recording()
        if not with_speech:
            raise TickerAsrError("No recording with text has any speech. Check that their sound plays.")
        lines: dict[str, list[Line]] = {}
        paired: dict[str, list[str]] = {name: [] for name in with_speech}
        for name, own in ((name, own) for name, own in stories.by_recording().items() if name in with_speech):
            for source in SOURCES:
                if found_lines := ticker_lines([story for story in own if sources[story.id] == source], bands, source):
                    paired[name].append(document_name(name, source))
                    lines[paired[name][-1]] = found_lines
        write_loose(pieces, {name: [line.words for line in each] for name, each in lines.items()}, paired, draft)
        write_sources(videos, draft)
        for name, each in lines.items():
            write_showings(name, each, draft)
    minutes = sum(piece.duration for piece in pieces) / 60
    say(f"{out}: {minutes:.1f} minutes of sound, and {sum(map(len, lines.values()))} different stories")


def prepare_untranscribed(paths: Mapping[str, Path], audio: Path, out: Path, language: Language, jobs: Jobs) -> None:
    try:
        sounds = extract_sounds(paths, audio, language, jobs)
    except NoUsableFileError:  # each has been named, and the harvest needs none of them
        sounds = {}
    step = Step(out, sounds.values(), [sounds, paths])
    if step.is_current(quietly=not sounds):
        return
    with step.building() as draft:
        pieces = pieces_of(sounds, paths, draft / "log", jobs)
        with_speech = {name: paths[name] for name in pieces.by_recording()}
        if with_speech:
            pieces.write(draft)
            write_sources(with_speech, draft)
    if with_speech:
        minutes = sum(piece.duration for piece in pieces) / 60
        say(f"{out}: {minutes:.1f} minutes of sound from {len(with_speech)} recordings")


def pieces_of(sounds: Mapping[str, Path], paths: Mapping[str, Path], log: Path, jobs: Jobs) -> DataDir:
    """A recording with no speech is named by the user's file, which `paths` has."""
    found = jobs.run(speech_pieces, sounds.items(), log / "pieces") if sounds else []
    pieces = DataDir([piece for each in found for piece in each], {name: str(path) for name, path in sounds.items()})
    for name in sorted(sounds.keys() - pieces.by_recording().keys()):
        warn(f"skipping {paths[name]}: it has no speech.")
    return pieces


if __name__ == "__main__":
    run(main)

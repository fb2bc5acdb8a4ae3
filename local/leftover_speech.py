#!/usr/bin/env python3
"""Gather the videos' speech that no utterance has taken, with their tickers' stories as its loose text.

OUT has no utt2spk if nothing is left over.

example: local/leftover_speech.py --taken data/verbatim --taken data/test data/spoken data/stories data/leftover
"""

from pathlib import Path

from tickerasr.audio.speech import Span
from tickerasr.cli.script import Parser, jobs_of, run
from tickerasr.formats.datadir import DataDir, core_files
from tickerasr.harvest.loose import speech_segments, write_loose
from tickerasr.jobs.step import Step
from tickerasr.progress import say


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("spoken", "stories", "out")
    parser.add_argument("--taken", type=Path, action="append", default=[], metavar="DATA", help="speech to leave alone")
    parser.jobs()
    args = parser.parse_args()
    step = Step(args.out, [path for folder in (args.spoken, args.stories, *args.taken) for path in core_files(folder)])
    if step.is_current():
        return

    sounds = DataDir.read(args.stories).recordings
    shown = DataDir.read(args.spoken).by_recording()
    taken: dict[str, list[Span]] = {name: [] for name in sounds}
    for u in (u for folder in args.taken for u in DataDir.read(folder) if u.recording in sounds):
        taken[u.recording].append(Span(u.start, u.start + u.duration))
    with step.building() as draft:
        work = [(name, Path(sound), taken[name]) for name, sound in sounds.items()]
        data = DataDir(
            [u for found in jobs_of(args).run(speech_segments, work, draft / "log" / "segments") for u in found], sounds
        )
        if len(data):
            texts = {name: [story.words for story in shown[name]] for name in data.by_recording()}
            write_loose(data, texts, {name: [name] for name in texts}, draft)
    say(f"{args.out}: {sum(segment.duration for segment in data) / 60:.1f} minutes of speech are left over")


if __name__ == "__main__":
    run(main)

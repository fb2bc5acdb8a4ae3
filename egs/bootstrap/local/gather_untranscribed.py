#!/usr/bin/env python3
"""Gather the speech that has no transcript: what was not harvested of LOOSE, and the recordings that have no text.

The recordings that --test holds out give none, and nor does what a listener found unusable.
OUT has no utt2spk if there is nothing.

example: local/gather_untranscribed.py --also data/no_text --test data/test data/loose data/harvested data/train \\
  data/untranscribed
"""

import itertools
import random
from dataclasses import replace
from pathlib import Path

from tickerasr.cli.script import Parser, run, settings_of
from tickerasr.harvest.holdout import held_out_recordings
from tickerasr.harvest.loose import outside
from tickerasr.harvest.review.changes import CHANGES, Changes
from tickerasr.harvest.self_labelling import SelfTrainingOptions
from tickerasr.kaldi.formats.datadir import DataDir, Utterance, core_files
from tickerasr.progress import say
from tickerasr.speech.audio.speech import Span
from tickerasr.work.step import Step

_SHORTEST = 2.0  # seconds
_MOST_ENCODED = 2  # times what there is room for
_FEWEST_RECORDINGS = 4
_MARK = "-u"  # ends the name of such speech's speaker, so that its ids stand apart from the harvest's


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("loose", "harvested", "train", "out")
    parser.add_argument("--also", type=Path, metavar="DATA", help="the segments of recordings that have no text")
    for option in ("--dev", "--test", "--reviewed"):
        parser.add_argument(option, type=Path, metavar="DATA", help="speech that must not be trained on")
    parser.settings(SelfTrainingOptions, "max_ratio")
    args = parser.parse_args()
    max_ratio = settings_of(args, SelfTrainingOptions).max_ratio
    folders = args.loose, args.harvested, args.train, args.also, args.dev, args.test, args.reviewed
    held_out = held_out_recordings(args.test, args.train) if args.test else set()
    inputs = [path for folder in filter(None, folders) for path in core_files(folder)]
    step = Step(args.out, [*inputs, *args.harvested.glob(CHANGES)], [max_ratio, sorted(held_out)])
    if step.is_current():
        return

    loose, harvested, train, also, dev, test, reviewed = (
        DataDir.read(folder) if folder and (folder / "utt2spk").exists() else DataDir([]) for folder in folders
    )
    taken = DataDir(
        [*harvested, *train, *dev, *test, *reviewed, *Changes.read(args.harvested).refused()]
    ).by_recording()
    left = {
        name: leftovers(segments, taken.get(name, []))
        for name, segments in (loose.by_recording() | also.by_recording()).items()
        if name not in held_out
    }
    chosen = spread_over(list(left.values()), max_ratio * sum(utterance.duration for utterance in train))
    with step.building() as draft:
        if chosen:
            DataDir([], loose.recordings | also.recordings).subset(chosen).write(draft)
    say(f"{args.out}: {sum(utterance.duration for utterance in chosen) / 60:.1f} minutes of speech with no transcript")


def spread_over(recordings: list[list[Utterance]], room: float) -> list[Utterance]:
    """At most `room` seconds, from recordings in turn, so that one of music can't fill it.

    Each recording that is touched must be encoded whole, so only some of a large archive's are.
    """
    touched: list[list[Utterance]] = []
    seconds = 0.0
    for utterances in random.Random(0).sample(recordings, len(recordings)):
        if seconds < _MOST_ENCODED * room or len(touched) < _FEWEST_RECORDINGS:
            touched.append(utterances)
            seconds += sum(utterance.duration for utterance in utterances)
    chosen = []
    for utterance in filter(None, itertools.chain(*itertools.zip_longest(*touched))):
        if utterance.duration <= room:
            chosen.append(utterance)
            room -= utterance.duration
    return chosen


def leftovers(segments: list[Utterance], taken: list[Utterance]) -> list[Utterance]:
    spans = [Span(u.start, u.start + u.duration if u.end else float("inf")) for u in taken]
    parts = (
        part for segment in segments for part in outside(Span(segment.start, segment.start + segment.duration), spans)
    )
    speaker = segments[0].recording + _MARK
    return [
        replace(
            segments[0], id=f"{speaker}-{at:05d}", speaker=speaker, start=start, end=end, features=None, num_frames=0
        )
        for at, (start, end) in enumerate((part for part in parts if part.duration >= _SHORTEST), 1)
    ]


if __name__ == "__main__":
    run(main)

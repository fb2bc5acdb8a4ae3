"""The speech that has no transcript, which self-training may learn from."""

import itertools
import random
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from tickerasr.harvest.holdout import held_out_recordings
from tickerasr.harvest.loose import outside
from tickerasr.harvest.review.answers import reviewed_set
from tickerasr.harvest.review.changes import CHANGES, Changes
from tickerasr.kaldi.formats.datadir import DataDir, Utterance, core_files, has_speech
from tickerasr.progress import say
from tickerasr.timed.spans import Span
from tickerasr.work.step import Step

_SHORTEST = 2.0  # seconds
_MOST_ENCODED = 2  # times what there is room for
_FEWEST_RECORDINGS = 4
_MARK = "-u"  # ends the name of such speech's speaker, so that its ids stand apart from the harvest's


def gather_untranscribed(work: Path, max_ratio: float) -> Path:
    """The speech that no other data directory has, up to `max_ratio` times as much as data/train.

    The held-out recordings give none, and nor does what a listener found unusable. With none, it has no utt2spk.
    """
    data = work / "data"
    harvested, train, out = data / "harvested", data / "train", data / "untranscribed"
    held_out = held_out_recordings(data / "test", train)
    sources = [data / "loose", data / "no_text"]
    used = [folder for folder in (harvested, train, data / "dev", data / "test", reviewed_set(work)) if folder]
    inputs = [*(path for folder in (*sources, *used) for path in core_files(folder)), *harvested.glob(CHANGES)]
    step = Step(out, inputs, [max_ratio, sorted(held_out)], method="gather_untranscribed")
    if step.is_current():
        return out
    speech = _joined(sources)
    taken = DataDir([*_joined(used), *Changes.read(harvested).refused()]).by_recording()
    left = [_leftovers(own, taken.get(name, [])) for name, own in speech.by_recording().items() if name not in held_out]
    chosen = _spread_over(left, max_ratio * DataDir.read(train).duration)
    with step.building() as draft:
        if chosen:
            speech.subset(chosen).write(draft)
    say(f"{out}: {sum(utterance.duration for utterance in chosen) / 60:.1f} minutes of speech with no transcript")
    return out


def _joined(folders: Sequence[Path]) -> DataDir:
    """Those that have no speech are passed over."""
    parts = [DataDir.read(folder) for folder in folders if has_speech(folder)]
    recordings = {name: sound for part in parts for name, sound in part.recordings.items()}
    return DataDir([utterance for part in parts for utterance in part], recordings)


def _spread_over(recordings: list[list[Utterance]], room: float) -> list[Utterance]:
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


def _leftovers(segments: list[Utterance], taken: list[Utterance]) -> list[Utterance]:
    spans = [u.span if u.end else Span(u.start, float("inf")) for u in taken]
    parts = (part for segment in segments for part in outside(segment.span, spans))
    speaker = segments[0].recording + _MARK
    return [
        replace(
            segments[0], id=f"{speaker}-{at:05d}", speaker=speaker, start=start, end=end, features=None, num_frames=0
        )
        for at, (start, end) in enumerate((part for part in parts if part.duration >= _SHORTEST), 1)
    ]

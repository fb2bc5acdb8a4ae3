"""Choosing among the utterances of data directories, and joining them."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.datadir import DataDir, Utterance, core_files
from tickerasr.work.step import Step

_TOUCHING = 0.1  # seconds that two utterances may share, as their margins do


def spread(utterances: Sequence[Utterance], seconds: float) -> list[Utterance]:
    """All of them, or an evenly spread choice that lasts about this long."""
    stride = max(sum(utterance.duration for utterance in utterances) / seconds, 1)
    return [utterances[int(at * stride)] for at in range(math.ceil(len(utterances) / stride - 1e-6))]


def not_during(data: DataDir, others: DataDir) -> DataDir:
    """The utterances that share no sound with the `others`."""
    taken = others.by_recording()
    return data.subset(u for u in data if not any(_overlap(u, other) for other in taken.get(u.recording, ())))


def _overlap(one: Utterance, other: Utterance) -> bool:
    return min(one.end or math.inf, other.end or math.inf) > max(one.start, other.start) + _TOUCHING


def combine_data(
    sources: Sequence[Path], out: Path, weights: Sequence[float] | None = None, apart_from: Path | None = None
) -> None:
    """Each source counts by its weight in training. What overlaps the utterances of `apart_from` is left out."""
    weights = weights or [1.0] * len(sources)
    inputs = [path for folder in (*sources, apart_from) if folder for path in core_files(folder)]
    step = Step(out, inputs, weights, method="combine_data")
    if step.is_current():
        return
    utterances: dict[str, Utterance] = {}
    recordings: dict[str, str] = {}
    for source, weight in zip(sources, weights, strict=True):
        data = DataDir.read(source)
        clashes = [u.id for u in data if u.id in utterances]
        clashes += [name for name, entry in data.recordings.items() if recordings.get(name, entry) != entry]
        if clashes:
            raise TickerAsrError(f"{source}: {clashes[0]} is in an earlier directory too. Give one of them other ids.")
        utterances |= {u.id: replace(u, weight=u.weight * weight, features=None) for u in data}
        recordings |= data.recordings
    with step.building() as draft:
        data = DataDir(list(utterances.values()), recordings)
        (not_during(data, DataDir.read(apart_from)) if apart_from else data).write(draft)

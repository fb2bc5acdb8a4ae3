"""Setting part of a corpus aside."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.formats.datadir import DataDir, Utterance

_UNEVEN = 1.6  # times the mean length, or its inverse


def _story(utterance: Utterance) -> str:
    """A harvested utterance's id is its speaker, its story and a count. A story may have several speakers."""
    name = utterance.id.rpartition("-")[0]
    is_found_speaker = utterance.speaker.startswith(f"{utterance.recording}-")
    return name.replace(utterance.speaker, utterance.recording, 1) if is_found_speaker else name


UNITS: dict[str, Callable[[Utterance], str]] = {
    "speaker": lambda utterance: utterance.speaker,
    "recording": lambda utterance: utterance.recording,
    "story": _story,
    "utterance": lambda utterance: utterance.id,
}


def hold_out(data: DataDir, share: float, unit: str, max_seconds: float = 3600.0) -> tuple[DataDir, DataDir, str]:
    """The rest, an evenly spread `share` of whole units, and the unit used: utterances if there are too few others."""
    if len({UNITS[unit](utterance) for utterance in data}) < (5 if unit == "speaker" else 2):
        unit = "utterance"
    names = sorted({UNITS[unit](utterance) for utterance in data})
    if len(names) < 2:
        raise TickerAsrError("There is only one utterance, so none can be held out. Add more recordings.")
    share = min(share, max_seconds / max(sum(utterance.duration for utterance in data), 1))
    count = min(max(round(share * len(names)), 1), len(names) - 1)
    chosen = {names[int(at)] for at in (np.arange(count) + 0.5) * len(names) / count}
    rest, held = ([u for u in data if (UNITS[unit](u) in chosen) == wanted] for wanted in (False, True))
    return data.subset(rest), data.subset(held), unit


def spread(utterances: Sequence[Utterance], seconds: float) -> list[Utterance]:
    """All of them, or an evenly spread choice that lasts about this long."""
    stride = max(sum(utterance.duration for utterance in utterances) / seconds, 1)
    return [utterances[int(at * stride)] for at in range(math.ceil(len(utterances) / stride - 1e-6))]


def is_typical(part: DataDir, data: DataDir, unit: str) -> bool:
    """Whether the part's units are about as long as the data's. One video may yield a sentence, and another an hour."""

    def mean_seconds(each: DataDir) -> float:
        return sum(utterance.duration for utterance in each) / len({UNITS[unit](utterance) for utterance in each})

    return 1 / _UNEVEN < mean_seconds(part) / mean_seconds(data) < _UNEVEN


def not_during(data: DataDir, others: DataDir) -> DataDir:
    """The utterances that share no sound with the `others`."""
    taken = others.by_recording()
    return data.subset(
        u
        for u in data
        if all(min(u.end or np.inf, o.end or np.inf) <= max(u.start, o.start) + 0.1 for o in taken.get(u.recording, ()))
    )

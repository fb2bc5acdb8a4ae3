"""Choosing among a data directory's utterances."""

import math
from collections.abc import Sequence

from tickerasr.kaldi.formats.datadir import DataDir, Utterance


def spread(utterances: Sequence[Utterance], seconds: float) -> list[Utterance]:
    """All of them, or an evenly spread choice that lasts about this long."""
    stride = max(sum(utterance.duration for utterance in utterances) / seconds, 1)
    return [utterances[int(at * stride)] for at in range(math.ceil(len(utterances) / stride - 1e-6))]


def not_during(data: DataDir, others: DataDir) -> DataDir:
    """The utterances that share no sound with the `others`."""
    taken = others.by_recording()
    return data.subset(
        u
        for u in data
        if all(
            min(u.end or math.inf, o.end or math.inf) <= max(u.start, o.start) + 0.1 for o in taken.get(u.recording, ())
        )
    )

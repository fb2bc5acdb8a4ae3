"""Letters that were recorded one to a file, joined so that an encoder hears them as in a spelled word.

An encoder's rows depend on what comes before and after, and on the time since the sound began. A model that has only
learnt letters which stand alone hears few of them in a sequence.
"""

import itertools
import random
from collections.abc import Iterable, Iterator

import numpy as np

from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.media.audio import RATE
from tickerasr.speech.audio.features import sounds
from tickerasr.speech.encoder.encoding import ROW_SAMPLES
from tickerasr.speech.encoder.spec import EncoderSpec
from tickerasr.speech.spelling.encoded import encoded

PAUSE = "<pause>"  # the text of a segment that holds no speech
_CUTS_A_SEQUENCE = 12
_LETTERS_A_PAUSE = 2

RowCounts = tuple[tuple[str, int], ...]  # each cut's id, and how many of a sequence's rows are its own


def encoded_in_sequences(spec: EncoderSpec, channel: str, cuts: DataDir) -> Iterator[tuple[str, np.ndarray]]:
    """The id and the rows of each letter, and of some of the pauses."""
    for counts, rows in encoded(spec, channel, _sequences(cuts)):
        ends = itertools.accumulate(count for _, count in counts)
        for (name, count), end in zip(counts, ends, strict=True):
            yield name, rows[end - count : end]


def _sequences(cuts: DataDir) -> Iterable[tuple[RowCounts, np.ndarray]]:
    """Each has one speaker's cuts, in a random order."""
    rng = random.Random(0)
    for own in cuts.by_speaker().values():
        letters = [cut for cut in own if cut.text != PAUSE]
        pauses = [cut for cut in own if cut.text == PAUSE]
        chosen = letters + rng.sample(pauses, min(len(pauses), len(letters) // _LETTERS_A_PAUSE))
        parts = [(cut.id, _whole_rows(samples)) for cut, samples in sounds(cuts.subset(chosen), RATE)]
        rng.shuffle(parts)
        for first in range(0, len(parts), _CUTS_A_SEQUENCE):
            group = parts[first : first + _CUTS_A_SEQUENCE]
            counts = tuple((name, len(samples) // ROW_SAMPLES) for name, samples in group)
            yield counts, np.concatenate([samples for _, samples in group])


def _whole_rows(samples: np.ndarray) -> np.ndarray:
    return samples[: len(samples) // ROW_SAMPLES * ROW_SAMPLES]

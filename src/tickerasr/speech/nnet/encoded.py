"""What a network sees of a pretrained encoder's rows, and its training examples.

The encoder hears each recording once, so there are no distorted copies. A chunk is stretched and masked as it is drawn.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

import numpy as np

from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.hmm.shard import Shard
from tickerasr.kaldi.hmm.system import System
from tickerasr.speech.encoder.encoding import ROW_TYPE, SECONDS_PER_ROW
from tickerasr.speech.encoder.store import Encodings
from tickerasr.speech.nnet.batches import CHUNK_FRAMES, CHUNK_OUTPUTS, LABELS, Chunk, Places, labels_of, mask_times
from tickerasr.speech.nnet.tdnn import MARGIN, STRIDE, Weights
from tickerasr.speech.nnet.units import phone_classes

_SPEEDS = (0.85, 1.15)
_CHANNELS_MASKED = 0.15  # in a whole chunk
_NOISE = 0.3  # the deviation of an offset to each channel, as another speaker would have
_LONGEST_TIME_MASK = 4  # steps


@dataclass(frozen=True, eq=False)
class Standardiser:
    """Gives each channel the same mean and variance, since a few are far larger than the rest."""

    mean: np.ndarray
    deviation: np.ndarray
    NAMES: ClassVar = ("mean", "deviation")  # among a network's weights

    @classmethod
    def among(cls, weights: Weights) -> "Standardiser":
        return cls(*(weights[name] for name in cls.NAMES))

    @classmethod
    def of(cls, utterances: Sequence[np.ndarray]) -> "Standardiser":
        rows = np.vstack(utterances).astype(np.float32)
        return cls(rows.mean(axis=0), rows.std(axis=0) + np.float32(1e-4))

    def __call__(self, rows: np.ndarray) -> np.ndarray:
        return np.asarray((rows.astype(np.float32) - self.mean) / self.deviation)


def at_outputs(rows: np.ndarray, seconds_per_frame: float) -> np.ndarray:
    """An utterance's rows, at the middle of each of the network's steps."""
    rows_a_frame = seconds_per_frame / SECONDS_PER_ROW
    return _between(rows, np.arange(STRIDE // 2, max(len(rows) / rows_a_frame, STRIDE), STRIDE) * rows_a_frame)


def _between(rows: np.ndarray, places: np.ndarray) -> np.ndarray:
    places = np.minimum(places, len(rows) - 1)
    below = places.astype(int)
    share = (places - below).astype(np.float32)[:, None]
    return np.asarray(rows[below] * (1 - share) + rows[np.minimum(below + 1, len(rows) - 1)] * share)


@dataclass(frozen=True)
class EncodedWriter:
    """Writes the labels of each frame, with the place of its row in a second file."""

    system: System
    lang: Lang
    encodings: Encodings
    standardiser: Standardiser
    seconds_per_frame: float
    heaviest: float  # of the utterances' weights

    def __call__(self, shard: Shard, path: Path) -> None:
        """A job."""
        alignments = shard.read_alignments()
        classes = phone_classes(self.lang)
        written = 0
        with open(path, "wb") as labels, open(_rows_file(path), "wb") as values:
            for utterance in (utterance for utterance in shard.data if utterance.id in alignments):
                tids = alignments[utterance.id]
                rows = self.encodings.rows(utterance.recording, utterance.start, len(tids) * self.seconds_per_frame)
                frames = np.arange(len(tids))
                records = labels_of(tids, frames, self.system, self.lang, classes, _RECORD)
                records["row"] = written + np.minimum(frames * self.seconds_per_frame / SECONDS_PER_ROW, len(rows) - 1)
                records["weight"] = utterance.weight / self.heaviest
                labels.write(records.data)
                values.write(self.standardiser(rows).astype(ROW_TYPE).data)
                written += len(rows)


_RECORD = np.dtype([*LABELS, ("row", "<f8"), ("weight", "<f4")])


def _rows_file(path: Path) -> Path:
    return path.with_name(f"{path.name}.rows")


class EncodedExamples:
    def __init__(self, paths: Sequence[Path], width: int) -> None:
        self.num_inputs = width
        self._places = Places(paths, _RECORD, round(CHUNK_FRAMES * _SPEEDS[1]) + 1)

    def draw(self, rng: np.random.Generator) -> Chunk:
        while True:
            path, records = self._places.draw(rng)
            if rng.random() < records["weight"].mean():
                break
        frames = (np.arange(CHUNK_FRAMES) * rng.uniform(*_SPEEDS)).astype(int)
        labels = records[frames]
        labels["starts"] = np.diff(np.cumsum(records["starts"])[frames], prepend=0) > 0
        places = labels["row"][MARGIN + STRIDE // 2 :: STRIDE][:CHUNK_OUTPUTS]
        first = int(places[0])
        count = int(places[-1]) + 2 - first
        offset = first * self.num_inputs * ROW_TYPE.itemsize
        rows = np.fromfile(_rows_file(path), ROW_TYPE, count * self.num_inputs, offset=offset)
        inputs = _between(rows.reshape(-1, self.num_inputs).astype(np.float32), places - first)
        return Chunk(labels, _masked(inputs, rng))


def _masked(inputs: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    width = inputs.shape[1]
    inputs += _NOISE * rng.standard_normal(width, np.float32)
    inputs *= (rng.random(width, np.float32) >= _CHANNELS_MASKED) / np.float32(1 - _CHANNELS_MASKED)
    mask_times(inputs, _LONGEST_TIME_MASK, rng)
    return inputs

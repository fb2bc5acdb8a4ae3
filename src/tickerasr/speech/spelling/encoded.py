"""Letters as a pretrained encoder hears them: its rows, projected so that they tell the letters' states apart."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self, TypeVar

import numpy as np
import scipy

from tickerasr.kaldi.formats.arrays import read_arrays, write_arrays
from tickerasr.media.audio import RATE
from tickerasr.speech.encoder.encoding import shared_encoder
from tickerasr.speech.encoder.spec import EncoderSpec
from tickerasr.speech.spelling.features import TELEPHONE_RATE, through_telephone

ROWS_FILE = "rows.npz"
_PROJECTION = "projection.npz"
_FRAMES_PER_ROW = 2  # so that a short letter has a frame for each state
_DIMENSIONS = 60
_SHRINKAGE = 0.05  # of the covariance within a class, towards a sphere

K = TypeVar("K")


def encoded(spec: EncoderSpec, channel: str, sounds: Iterable[tuple[K, np.ndarray]]) -> Iterator[tuple[K, np.ndarray]]:
    """Each is heard alone, as a caller's file will be."""
    heard = ((key, [_through(channel, samples)]) for key, samples in sounds)
    return ((key, np.vstack(list(blocks))) for key, blocks in shared_encoder(spec).streams(heard))


def _through(channel: str, samples: np.ndarray) -> np.ndarray:
    if channel != "telephone" or not len(samples):
        return samples
    return np.asarray(scipy.signal.resample_poly(through_telephone(samples, RATE), RATE, TELEPHONE_RATE))


@dataclass(frozen=True, eq=False)
class EncodedFeatures:
    encoder: EncoderSpec
    channel: str
    mean: np.ndarray
    matrix: np.ndarray
    rate = RATE
    normalise_means = False
    FORMAT = 2  # of a letter model that has these

    def __call__(self, samples: np.ndarray) -> np.ndarray:
        ((_, rows),) = encoded(self.encoder, self.channel, [(None, samples)])
        return self.projected(rows)

    def projected(self, rows: np.ndarray) -> np.ndarray:
        return np.repeat((rows.astype(np.float32) - self.mean) @ self.matrix, _FRAMES_PER_ROW, axis=0)

    @classmethod
    def fitted(cls, encoder: EncoderSpec, channel: str, classes: Sequence[np.ndarray]) -> Self:
        """Linear discriminant analysis. Each of `classes` has the rows of one."""
        counts = np.array(list(map(len, classes)))
        means = np.array([rows.mean(axis=0, dtype=np.float64) for rows in classes])
        mean = np.average(means, axis=0, weights=counts)
        within = np.zeros((len(mean), len(mean)))
        for rows, own in zip(classes, means, strict=True):
            centred = (rows - own).astype(np.float32)
            within += centred.T @ centred / counts.sum()
        within += _SHRINKAGE * np.trace(within) / len(mean) * np.eye(len(mean))
        between = (means - mean).T @ (means - mean)  # each class weighs the same, or pauses would outweigh letters
        directions = scipy.linalg.eigh(between, within)[1][:, ::-1][:, : min(_DIMENSIONS, len(classes) - 1)]
        return cls(encoder, channel, mean.astype(np.float32), directions.astype(np.float32))

    def write(self, folder: Path) -> None:
        self.encoder.without_path().write(folder)
        write_arrays(folder / _PROJECTION, {"mean": self.mean, "matrix": self.matrix})

    @classmethod
    def read(cls, folder: Path, channel: str) -> Self:
        arrays = read_arrays(folder / _PROJECTION)
        return cls(EncoderSpec.read(folder), channel, arrays["mean"], arrays["matrix"])

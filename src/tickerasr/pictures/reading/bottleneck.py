"""The features of a stored Gaussian reader: a small network describes each column by the glyphs around it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from tickerasr.kaldi.formats.archive import read_matrices
from tickerasr.kaldi.hmm.frontend import splice


@dataclass(frozen=True, eq=False)
class Network:
    layers: list[np.ndarray]  # each is [inputs + 1, outputs], with its bias as the last row. The last is linear

    def __call__(self, frames: np.ndarray) -> np.ndarray:
        context = (len(self.layers[0]) - 1) // frames.shape[1] // 2
        values = splice(frames, context) * np.float32(1 / 128) - np.float32(0.4)
        for layer in self.layers[:-1]:
            values = np.maximum(values @ layer[:-1] + layer[-1], 0)
        return np.asarray(values @ self.layers[-1][:-1] + self.layers[-1][-1])

    @classmethod
    def read(cls, path: Path) -> Self:
        return cls([layer for _, layer in read_matrices(path)])

"""From stored features to what a model sees: mean normalisation, then deltas or splicing and a projection."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines, write_lines
from tickerasr.filters import correlated
from tickerasr.kaldi.formats.binary import read_matrix, write_matrix

_DELTA = np.arange(-2, 3) / 10
_DELTA_DELTA = np.convolve(_DELTA, _DELTA)


def splice(features: np.ndarray, context: int) -> np.ndarray:
    padded = np.pad(features, ((context, context), (0, 0)), mode="edge")
    width = (2 * context + 1) * features.shape[1]
    return np.ascontiguousarray(np.lib.stride_tricks.sliding_window_view(padded.ravel(), width)[:: features.shape[1]])


def transformed(features: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """Apply a linear transform, or an affine one if the matrix has a column to spare."""
    dim = features.shape[1]
    if matrix.shape[1] not in (dim, dim + 1):
        raise TickerAsrError(
            f"Features of {dim} dimensions don't fit a transform of {matrix.shape[1]}. "
            "Compute them with the settings that the model was trained with."
        )
    result = features @ matrix[:, :dim].T.astype(np.float32)
    return result + matrix[:, dim].astype(np.float32) if matrix.shape[1] > dim else result


@dataclass(frozen=True, eq=False)
class Frontend:
    normalise: bool = True  # subtract each speaker's mean
    deltas: bool = True  # unless there is a matrix
    context: int = 0  # frames spliced on either side before the matrix
    matrix: np.ndarray | None = None

    def unprojected(self, features: np.ndarray, cmvn: np.ndarray | None) -> np.ndarray:
        """What the matrix applies to. Without `cmvn` statistics, the features' own mean is used."""
        features = features.astype(np.float32)
        if self.normalise:
            mean = features.mean(axis=0) if cmvn is None else cmvn[0, :-1] / cmvn[0, -1]
            features -= mean.astype(np.float32)
        return splice(features, self.context) if self.context else features

    def __call__(self, features: np.ndarray, cmvn: np.ndarray | None = None) -> np.ndarray:
        features = self.unprojected(features, cmvn)
        if self.matrix is not None:
            return transformed(features, self.matrix)
        if not self.deltas:
            return features
        slopes = [correlated(features, taps) for taps in (_DELTA, _DELTA_DELTA)]
        return np.hstack([features, *slopes])

    @property
    def key(self) -> tuple:
        return self.normalise, self.deltas, self.context, None if self.matrix is None else self.matrix.tobytes()

    def write(self, folder: Path) -> None:
        write_lines(folder / "cmvn_opts", ["" if self.normalise else "--norm-means=false"])
        if self.matrix is None:
            write_lines(folder / "delta_opts", ["" if self.deltas else "--delta-order=0"])
        else:
            write_lines(folder / "splice_opts", [f"--left-context={self.context} --right-context={self.context}"])
            write_matrix(folder / "final.mat", self.matrix)

    @classmethod
    def read(cls, folder: Path) -> Self:
        """From a model directory, ours or Kaldi's."""
        names = [name for name in ("cmvn_opts", "delta_opts", "splice_opts") if (folder / name).exists()]
        options = dict(
            re.findall(r"--([\w-]+)=(\S+)", " ".join(line for n in names for line in read_lines(folder / n)))
        )
        left, right = options.get("left-context", "4"), options.get("right-context", "4")
        unusual = options.get("norm-vars") == "true" or options.get("delta-order", "2") not in ("0", "2")
        if unusual or left != right or not left.isdecimal():
            raise TickerAsrError(f"{folder}: its feature options {options} aren't supported. See docs/formats.md.")
        normalise = options.get("norm-means") != "false"
        if (folder / "final.mat").exists():
            return cls(normalise, False, int(left), read_matrix(folder / "final.mat"))
        return cls(normalise, options.get("delta-order") != "0")

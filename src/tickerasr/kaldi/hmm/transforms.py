"""Linear feature transforms: LDA, MLLT (Gales 1999) and fMLLR (Gales 1998)."""

from typing import NamedTuple

import numpy as np
import scipy

from tickerasr.kaldi.formats.model import Gmms
from tickerasr.kaldi.hmm.gaussians import Aligned, expect

_BLOCK = 2048  # frames


class LdaStats(NamedTuple):
    counts: np.ndarray  # by class
    sums: np.ndarray
    scatter: np.ndarray  # the sum of x xᵀ over all frames

    def merged(self, other: "LdaStats") -> "LdaStats":
        return LdaStats(*(mine + theirs for mine, theirs in zip(self, other, strict=True)))


def estimate_lda(stats: LdaStats, dim: int, *, centred: bool = False) -> np.ndarray:
    """The `dim` directions that best separate the classes, scaled to unit variance within a class."""
    total = stats.counts.sum()
    seen = stats.counts > 0
    mean = stats.sums.sum(axis=0) / total
    between = (stats.sums[seen].T / stats.counts[seen]) @ stats.sums[seen] / total - np.outer(mean, mean)
    within = stats.scatter / total - np.outer(mean, mean) - between
    within += np.eye(len(within)) * np.trace(within) / len(within) * 1e-7  # constant inputs would make it singular
    matrix = scipy.linalg.eigh(between, within)[1][:, ::-1][:, :dim].T
    return np.column_stack([matrix, -matrix @ mean]) if centred else matrix


def weighted_scatters(features: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """For each column of `weights`, the sum of weight × x xᵀ over the frames."""
    dim = features.shape[1]
    upper = np.triu_indices(dim)
    packed = np.zeros((len(upper[0]), weights.shape[1]))
    for start in range(0, len(features), _BLOCK):
        block = np.ascontiguousarray(features[start : start + _BLOCK].T)
        products = np.vstack([block[row] * block[row:] for row in range(dim)])
        packed += products @ weights[start : start + _BLOCK]
    scatters = np.zeros((weights.shape[1], dim, dim))
    scatters[:, upper[0], upper[1]] = scatters[:, upper[1], upper[0]] = packed.T
    return scatters


def mllt_stats(gmms: Gmms, aligned: Aligned) -> tuple[float, np.ndarray]:
    """The frame count, and for each dimension the scatter about the means, weighted by that dimension's precision."""
    expectation = expect(gmms, aligned, terms_of=gmms)
    stats = expectation.stats
    scatters = weighted_scatters(aligned.features, expectation.precisions)
    half = stats.sums - 0.5 * stats.occupancies[:, None] * gmms.means
    for row, scatter in enumerate(scatters):
        cross = (gmms.means / gmms.variances[:, [row]]).T @ half
        scatter -= cross + cross.T
    return float(stats.occupancies.sum()), scatters


def estimate_mllt(count: float, scatters: np.ndarray, iterations: int = 100) -> np.ndarray:
    dim = len(scatters)
    return _row_by_row(np.eye(dim)[None], np.array([count]), np.zeros((1, dim, dim)), scatters[None], iterations)[0]


class FmllrStats(NamedTuple):
    frames: float
    linear: np.ndarray  # K in Gales's notation
    quadratic: np.ndarray  # G

    @classmethod
    def of(cls, features: np.ndarray, precisions: np.ndarray, targets: np.ndarray, frames: float) -> "FmllrStats":
        """From unadapted features, and the per-frame terms that `expect` gives."""
        extended = np.column_stack([features, np.ones(len(features), np.float32)])
        return cls(frames, targets.T.astype(np.float64) @ extended, weighted_scatters(extended, precisions))

    def merged(self, other: "FmllrStats") -> "FmllrStats":
        return FmllrStats(self.frames + other.frames, self.linear + other.linear, self.quadratic + other.quadratic)


def estimate_fmllr(speakers: list[FmllrStats], min_count: float = 500.0, iterations: int = 20) -> list[np.ndarray]:
    """An affine transform for each speaker: full with `min_count` frames, diagonal with a tenth, else the identity."""
    if not speakers:
        return []
    counts, linear, quadratic = (np.array(column) for column in zip(*speakers, strict=True))
    dim = linear.shape[1]
    result = np.tile(np.eye(dim, dim + 1), (len(speakers), 1, 1))
    full = counts >= min_count
    if full.any():
        result[full] = _row_by_row(result[full], counts[full], linear[full], quadratic[full], iterations)
    for at in np.flatnonzero(~full & (counts >= min_count / 10)):
        rows = np.arange(dim)[:, None]
        own = np.column_stack([rows, np.full(dim, dim)])  # each dimension, and the offset
        small = quadratic[at][rows[:, :, None], own[:, :, None], own[:, None, :]]
        start = np.tile([[1.0, 0.0]], (dim, 1, 1))
        solved = _row_by_row(start, np.full(dim, counts[at]), linear[at][rows, own][:, None], small[:, None], 1)
        result[at][rows, own] = solved[:, 0]
    return list(result)


def _row_by_row(
    start: np.ndarray, counts: np.ndarray, linear: np.ndarray, quadratic: np.ndarray, iterations: int
) -> np.ndarray:
    """Maximise count × log|det A| + Σ wᵢ·kᵢ - ½ wᵢ Gᵢ wᵢ over the rows wᵢ of each matrix in a batch."""
    matrices = start.astype(np.float64)
    dim = start.shape[1]
    size = start.shape[2]
    ridge = np.eye(size) * 1e-9 * np.trace(quadratic, axis1=2, axis2=3)[..., None, None] / size
    inverses = np.linalg.inv(quadratic + ridge)
    pulls = np.einsum("sijk,sik->sij", inverses, linear)
    for _ in range(iterations):
        inverse = np.linalg.inv(matrices[:, :, :dim])
        for row in range(dim):
            cofactors = inverse[:, :, row].copy()
            direction = (inverses[:, row, :, :dim] @ cofactors[:, :, None])[:, :, 0]
            a, b = (direction[:, :dim] * cofactors).sum(axis=1), (pulls[:, row, :dim] * cofactors).sum(axis=1)
            # Of the quadratic's two roots, the one with the sign of b is always the better.
            step = (-b + np.where(b < 0, -1, 1) * np.sqrt(b * b + 4 * a * counts)) / (2 * a)
            updated = step[:, None] * direction + pulls[:, row]
            change = ((updated - matrices[:, row])[:, None, :dim] @ inverse)[:, 0]
            inverse -= cofactors[:, :, None] * (change / (1 + change[:, [row]]))[:, None, :]  # Sherman-Morrison
            matrices[:, row] = updated
    return matrices

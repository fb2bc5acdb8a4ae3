"""Gaussian mixtures against whole matrices of frames: scores for decoding, and statistics for training."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tickerasr.kaldi.engine.client import Stats
from tickerasr.kaldi.formats.model import Gmms

_RANGE = 24  # a Gaussian this far below the best of its pdf adds nothing to a float32 sum
_CHUNK = 256  # frames, so that a block of scores stays in the cache


def _expanded(features: np.ndarray) -> np.ndarray:
    """[x, x², 1], of which a diagonal Gaussian's log density is a linear function."""
    return np.hstack([features, features**2, np.ones((len(features), 1), features.dtype)])


def _coefficients(gmms: Gmms) -> np.ndarray:
    return np.column_stack([gmms.means / gmms.variances, -0.5 / gmms.variances, gmms.gconsts]).astype(np.float32)


class Scorer:
    """Every pdf's log likelihood at every frame, from matrix products."""

    def __init__(self, gmms: Gmms) -> None:
        self.num_pdfs = gmms.num_pdfs
        sizes = np.diff(gmms.offsets)
        coefficients = _coefficients(gmms)
        # Pdfs of one size form a block of [component, pdf, frame], so sums over components run along whole rows.
        self._blocks = []
        for size in np.unique(sizes).tolist():
            alike = np.flatnonzero(sizes == size)
            for pdfs in np.array_split(alike, -(-len(alike) * size // 640)):
                rows = (gmms.offsets[pdfs] + np.arange(size)[:, None]).ravel()
                self._blocks.append((size, pdfs, coefficients[rows]))

    def __call__(self, features: np.ndarray) -> np.ndarray:
        import cv2  # slow to import, and most scripts that hold a model never score with it

        result = np.empty((len(features), self.num_pdfs), np.float32)
        for start in range(0, len(features), _CHUNK):
            frames = np.ascontiguousarray(_expanded(features[start : start + _CHUNK].astype(np.float32)).T)
            by_pdf = np.empty((self.num_pdfs, frames.shape[1]), np.float32)
            for size, pdfs, coefficients in self._blocks:
                scores = (coefficients @ frames).reshape(size, len(pdfs), -1)
                best = scores.max(axis=0)
                if size > 1:
                    # OpenCV's routines are five times as fast as numpy's here, and as exact.
                    scores -= best - _RANGE
                    flat = scores.reshape(size, -1)
                    cv2.threshold(flat, 0, 0, cv2.THRESH_TOZERO, flat)  # exp is very slow where it underflows
                    cv2.exp(flat, flat)
                    best += cv2.log(scores.sum(axis=0)) - _RANGE
                by_pdf[pdfs] = best
            result[start : start + _CHUNK] = by_pdf.T
        return result


class Aligned(NamedTuple):
    """Frames, each with its pdf and its weight."""

    features: np.ndarray
    pdfs: np.ndarray
    weights: np.ndarray


class Expectation(NamedTuple):
    stats: Stats
    log_likelihoods: np.ndarray  # by frame
    precisions: np.ndarray  # by frame: the weighted mean of 1 / variance over its Gaussians, if asked for
    targets: np.ndarray  # likewise, of mean / variance


def expect(
    gmms: Gmms, aligned: Aligned, *, counted: np.ndarray | None = None, terms_of: Gmms | None = None
) -> Expectation:
    """Share each frame among its pdf's Gaussians.

    The moments are of `counted`, if that is given. The per-frame terms use the parameters of `terms_of`.
    """
    order = np.argsort(aligned.pdfs, kind="stable")
    bounds = np.searchsorted(aligned.pdfs[order], np.arange(gmms.num_pdfs + 1))
    dim = gmms.dim
    coefficients = _coefficients(gmms)
    moments = np.zeros((len(gmms.weights), 2 * dim + 1))
    log_likelihoods = np.zeros(len(order), np.float32)
    terms = np.zeros((len(order) if terms_of else 0, 2 * dim), np.float32)
    parameters = _coefficients(terms_of or gmms)[:, :-1]
    for pdf in np.flatnonzero(np.diff(bounds)).tolist():
        rows = gmms.rows(pdf)
        frames = order[bounds[pdf] : bounds[pdf + 1]]
        expanded = _expanded(aligned.features[frames])
        scores = coefficients[rows] @ expanded.T
        best = scores.max(axis=0)
        shares = np.exp(np.maximum(scores - best, -60))
        totals = shares.sum(axis=0)
        log_likelihoods[frames] = best + np.log(totals)
        shares *= aligned.weights[frames] / totals
        moments[rows] = shares.astype(np.float64) @ (expanded if counted is None else _expanded(counted[frames]))
        if terms_of:
            terms[frames] = shares.T @ parameters[rows]
    total = float(log_likelihoods.astype(np.float64) @ aligned.weights)
    stats = Stats(np.zeros(0), moments[:, -1], moments[:, :dim], moments[:, dim:-1], total)
    return Expectation(stats, log_likelihoods, -2 * terms[:, dim:], terms[:, :dim])


def unit_gaussians(num_pdfs: int, dim: int) -> Gmms:
    return Gmms(np.arange(num_pdfs + 1), np.ones(num_pdfs), np.zeros((num_pdfs, dim)), np.ones((num_pdfs, dim)))


def single_gaussians(stats: Stats, min_variance: float) -> Gmms:
    """One Gaussian a pdf, from statistics against `unit_gaussians`. Rare pdfs lean on the data as a whole."""
    prior = 2.0 / stats.occupancies.sum()  # two frames' worth
    counts = (stats.occupancies + 2.0)[:, None]
    means = (stats.sums + prior * stats.sums.sum(axis=0)) / counts
    variances = (stats.squares + prior * stats.squares.sum(axis=0)) / counts - means**2
    return Gmms(np.arange(len(means) + 1), np.ones(len(means)), means, np.maximum(variances, min_variance))


def gathered(sources: Sequence[tuple[Gmms, int]]) -> Gmms:
    """Mixtures taken one by one from other models."""
    weights, means, variances = (
        [getattr(gmms, name)[gmms.rows(pdf)] for gmms, pdf in sources] for name in ("weights", "means", "variances")
    )
    return Gmms(np.cumsum([0, *map(len, weights)]), np.concatenate(weights), np.vstack(means), np.vstack(variances))


def boosted(gmms: Gmms, pdfs: np.ndarray, factor: float) -> Gmms:
    return (
        gmms if factor == 1 else replace(gmms, weights=gmms.weights * np.where(np.isin(gmms.owners, pdfs), factor, 1))
    )


def separate_twins(gmms: Gmms, amount: float, rng: np.random.Generator) -> Gmms:
    """Push apart the identical halves of split Gaussians, by `amount` standard deviations.

    Kaldi would do this itself, but the portable engine's random numbers can't be seeded.
    """
    identity = np.column_stack([gmms.owners, gmms.means[:, :3]])
    _, groups, sizes = np.unique(identity, axis=0, return_inverse=True, return_counts=True)
    twins = np.flatnonzero(sizes[groups] > 1)
    steps = rng.standard_normal((len(twins), gmms.dim))
    centres = np.zeros((len(sizes), gmms.dim))
    np.add.at(centres, groups[twins], steps / sizes[groups[twins], None])
    means = gmms.means.copy()
    means[twins] += amount * np.sqrt(2 * gmms.variances[twins]) * (steps - centres[groups[twins]])
    return replace(gmms, means=means)

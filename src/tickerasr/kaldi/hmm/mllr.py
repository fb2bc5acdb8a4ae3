"""Moving a model's means towards new data: MLLR with regression classes (Leggetter and Woodland 1995), and MAP."""

from dataclasses import replace

import numpy as np

from tickerasr.kaldi.engine.client import Stats
from tickerasr.kaldi.formats.model import Gmms

_PRIOR_FRAMES = 60.0  # how strongly a class's transform is drawn to its parent's


def regression_tree(gmms: Gmms, depth: int) -> list[np.ndarray]:
    """For each level from the root, every Gaussian's class. Each level halves the classes above by 2-means."""
    points = gmms.means / np.sqrt(gmms.variances.mean(axis=0))
    levels = [np.zeros(len(points), int)]
    for _ in range(depth):
        classes = 2 * levels[-1]
        for parent in np.unique(levels[-1]):
            members = np.flatnonzero(levels[-1] == parent)
            centred = points[members] - points[members].mean(axis=0)
            side = centred @ np.linalg.eigh(centred.T @ centred)[1][:, -1] > 0
            for _ in range(5 if 0 < side.sum() < len(side) else 0):
                one = centred[side].mean(axis=0)
                other = centred[~side].mean(axis=0)
                side = (centred - (one + other) / 2) @ (one - other) > 0
            classes[members] += side
        levels.append(classes)
    return levels


def mllr(gmms: Gmms, stats: Stats, levels: list[np.ndarray] | None = None, min_count: float = 1000.0) -> Gmms:
    """Transform the means, each by its deepest class that has `min_count` frames. The root always gets a transform."""
    means = gmms.means.copy()
    for depth, classes in enumerate(levels or [np.zeros(len(means), int)]):
        for number in np.flatnonzero(np.bincount(classes, stats.occupancies) >= (min_count if depth else 1)):
            members = np.flatnonzero(classes == number)
            means[members] = _moved(
                means[members], gmms.variances[members], stats.occupancies[members], stats.sums[members]
            )
    return replace(gmms, means=means)


def _moved(means: np.ndarray, variances: np.ndarray, counts: np.ndarray, sums: np.ndarray) -> np.ndarray:
    """Weighted least squares for each dimension. Imagined frames at the present means keep sparse data safe."""
    extended = np.column_stack([means, np.ones(len(means))])
    seen = counts > 1e-3
    prior = _PRIOR_FRAMES * (extended.T @ extended / len(means) + 1e-3 * np.eye(extended.shape[1]))
    points = extended[seen]
    weights = counts[seen, None] / variances[seen]
    errors = (sums[seen] - counts[seen, None] * means[seen]) / variances[seen]
    typical = (1 / variances).mean(axis=0)
    normal = np.array(
        [(points.T * column) @ points + scale * prior for column, scale in zip(weights.T, typical, strict=True)]
    )
    corrections = np.linalg.solve(normal, (errors.T @ points)[:, :, None])[:, :, 0]
    return np.asarray(means + extended @ corrections.T)


def map_means(gmms: Gmms, stats: Stats, tau: float) -> Gmms:
    """Each mean as the average of its frames and of `tau` frames at where it was (Gauvain and Lee 1994)."""
    return replace(gmms, means=(tau * gmms.means + stats.sums) / (tau + stats.occupancies)[:, None])

"""Sorting stretches by voice. They are put into too many groups, and two are merged unless a clear gap parts them."""

import itertools

import numpy as np
import scipy

MOST_SPEAKERS = 12  # unless the user says that there are more
_FULL_WEIGHT = 10.0  # blocks. A longer stretch tells little more, since a voice changes from phrase to phrase
_TELLING = 6.0  # blocks. Shorter stretches only join the groups that the others form
_FEW = 7  # groups that any recording starts with
_STRETCHES_A_GROUP = 20  # for more than those
_MOST_LINKED = 2000  # stretches
_PASSES = 3
_GAP = 2.0  # standard deviations between two voices, along the line from one to the other
_APART = 0.3  # and their squared distance, less what chance gives
_PRIOR_STRETCHES, _PRIOR_SPREAD = 6, 0.05  # so that two or three stretches can't seem to agree closely


def sort_by_voice(means: np.ndarray, blocks: np.ndarray, count: int | None = None) -> np.ndarray:
    """The centre of each voice. `means` are whitened, and `count` is the number of speakers if that is known."""
    weights = 1 / (1 / blocks + 1 / _FULL_WEIGHT)
    telling = np.flatnonzero(blocks >= min(_TELLING, np.median(blocks)))
    telling = telling[:: len(telling) // _MOST_LINKED + 1]
    if count == 1 or len(telling) < 2:
        return np.average(means, axis=0, weights=weights)[None]
    centred = means[telling] - np.average(means, axis=0, weights=weights)
    directions = centred / np.maximum(np.linalg.norm(centred, axis=1, keepdims=True), 1e-9)
    start = count or min(max(_FEW, len(telling) // _STRETCHES_A_GROUP), MOST_SPEAKERS)
    first = scipy.cluster.hierarchy.fcluster(scipy.cluster.hierarchy.linkage(directions, "ward"), start, "maxclust")
    labels = _settled(means, weights, _centres(means[telling], weights[telling], first))
    while not count and (pair := _to_merge(means, weights, labels)):
        labels[labels == pair[1]] = pair[0]
        labels = _settled(means, weights, _centres(means, weights, labels))
    return _centres(means, weights, labels)


def _centres(means: np.ndarray, weights: np.ndarray, labels: np.ndarray) -> np.ndarray:
    return np.array([np.average(means[labels == each], 0, weights[labels == each]) for each in np.unique(labels)])


def _settled(means: np.ndarray, weights: np.ndarray, centres: np.ndarray) -> np.ndarray:
    """Labels from 0, by k-means."""
    for _ in range(_PASSES):
        labels = scipy.spatial.distance.cdist(means, centres).argmin(axis=1)
        centres = _centres(means, weights, labels)
    return np.unique(labels, return_inverse=True)[1]


def _to_merge(means: np.ndarray, weights: np.ndarray, labels: np.ndarray) -> tuple[int, int] | None:
    """The nearest pair of those that no gap parts."""
    centres, totals = _centres(means, weights, labels), np.bincount(labels, weights)
    spread = weights @ ((means - centres[labels]) ** 2).sum(axis=1) / max(len(means) - len(centres), 1)
    costs = {}
    for a, b in itertools.combinations(range(len(centres)), 2):
        distance = float(((centres[a] - centres[b]) ** 2).sum())
        chance = 1 / totals[a] + 1 / totals[b]
        if distance - 2 * spread * chance < _APART or _gap(means, weights, labels == a, labels == b) < _GAP:
            costs[a, b] = distance / chance
    return min(costs, key=costs.__getitem__, default=None)


def _gap(means: np.ndarray, weights: np.ndarray, first: np.ndarray, second: np.ndarray) -> float:
    """Each stretch is left out of the line that it is measured along, or any division would show a gap."""
    if min(first.sum(), second.sum()) < 2:
        return 0.0
    gap, scatter = 0.0, _PRIOR_STRETCHES * _PRIOR_SPREAD
    for own, other in ((first, second), (second, first)):
        theirs = np.average(means[other], 0, weights[other])
        rest = (weights[own] @ means[own] - weights[own, None] * means[own]) / (weights[own].sum() - weights[own, None])
        line = (rest - theirs) / np.maximum(np.linalg.norm(rest - theirs, axis=1, keepdims=True), 1e-9)
        places = ((means[own] - (rest + theirs) / 2) * line).sum(axis=1)
        middle = np.average(places, weights=weights[own])
        gap += middle
        scatter += weights[own] @ (places - middle) ** 2
    return float(gap / np.sqrt(scatter / (first.sum() + second.sum() - 2 + _PRIOR_STRETCHES)))

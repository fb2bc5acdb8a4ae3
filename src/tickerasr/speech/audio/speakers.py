"""Telling speakers apart, by clustering with the Bayesian information criterion (Chen and Gopalakrishnan 1998).

A cluster is one full-covariance Gaussian of MFCCs. Two are merged while one Gaussian for both loses less likelihood
than its saving in parameters is worth.
"""

from collections.abc import Sequence

import numpy as np

_PENALTY = 2.2  # the criterion's λ
_QUIETEST = 20  # percent of a stretch's frames, which say more about the room than about the voice
_PRIOR_FRAMES = 50.0  # of the recording's own covariance, so that a second of speech has a covariance too
_BLOCK = 150  # stretches that are clustered together first, which keeps the time in proportion to the length
_LEAST_FRAMES = 600  # a smaller cluster is too little to adapt to, and joins the one nearest to it
_TELLING_FRAMES = 1200  # with fewer, chance alone makes a voice unlike itself
_NEW_VOICE = 0.45  # twice the distance. On Quechua radio, one voice in two programmes is nearly always under 0.35


def voice_moments(cepstra: np.ndarray) -> np.ndarray:
    """The sum of x xᵀ over a stretch's louder frames, where x has 1 in place of the loudness."""
    if not len(cepstra):
        return np.zeros((cepstra.shape[1],) * 2)
    frames = cepstra[cepstra[:, 0] >= np.percentile(cepstra[:, 0], _QUIETEST)].astype(np.float64)
    frames[:, 0] = 1
    return frames.T @ frames


def cluster(moments: Sequence[np.ndarray]) -> list[int]:
    """A speaker for each stretch of one recording, numbered from 0 in order of appearance."""
    each = np.array(moments)
    if len(each) < 2 or each[:, 0, 0].sum() < 2 * _LEAST_FRAMES:
        return [0] * len(each)
    whole = each.sum(axis=0)
    prior = _PRIOR_FRAMES * (_scatter(whole) / whole[0, 0] + 1e-3 * np.eye(len(whole) - 1))
    starts = range(0, len(each), _BLOCK)
    first = np.concatenate([start + _merge(each[start : start + _BLOCK], prior, 0) for start in starts])
    names, places = np.unique(first, return_inverse=True)
    totals = np.array([each[first == name].sum(axis=0) for name in names])
    labels = _merge(totals, prior, _LEAST_FRAMES)[places].tolist()
    numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
    return [numbers[label] for label in labels]


def is_new_voice(moments: np.ndarray, known: np.ndarray) -> bool:
    """Whether a speaker sounds unlike all the `known` ones, who may be of other recordings.

    Means differ with the microphone, so only covariances are compared, by their Bhattacharyya distance.
    """
    if moments[0, 0] < _TELLING_FRAMES:
        return False
    own, others = (_scatter(each) / np.maximum(each[..., :1, :1], 1) for each in (moments, known))
    sizes = [np.linalg.slogdet(each + 1e-3 * np.eye(len(own)))[1] for each in ((own + others) / 2, own, others)]
    return bool(np.all(sizes[0] - (sizes[1] + sizes[2]) / 2 > _NEW_VOICE))


def _merge(moments: np.ndarray, prior: np.ndarray, least_frames: float) -> np.ndarray:
    """For each row, the first row of its cluster."""
    moments = moments.copy()
    labels = np.arange(len(moments))
    dim = len(prior)
    parameters = dim + dim * (dim + 1) / 2
    own = _cost(moments, prior)

    def losses_with(row: int) -> np.ndarray:
        joined = moments + moments[row]
        losses = _cost(joined, prior) - own - own[row] - _PENALTY * parameters / 2 * np.log(joined[:, 0, 0] + 1)
        losses[row] = np.inf
        return np.where(labels == np.arange(len(labels)), losses, np.inf)

    table = np.array([losses_with(row) for row in range(len(moments))])
    for _ in range(len(moments) - 1):
        candidates = table
        if table.min() > 0:
            candidates = np.where(moments[:, :1, 0] < least_frames, table, np.inf)
        if candidates.min() == np.inf:
            break
        keep, drop = sorted(divmod(int(candidates.argmin()), len(moments)))
        moments[keep] += moments[drop]
        labels[labels == drop] = keep
        own[keep] = _cost(moments[keep], prior)
        table[drop] = table[:, drop] = np.inf
        table[keep] = table[:, keep] = losses_with(keep)
    return labels


def _scatter(moments: np.ndarray) -> np.ndarray:
    sums = moments[..., 1:, :1]
    return np.asarray(moments[..., 1:, 1:] - sums * np.swapaxes(sums, -1, -2) / np.maximum(moments[..., :1, :1], 1))


def _cost(moments: np.ndarray, prior: np.ndarray) -> np.ndarray:
    """Minus the log likelihood of the frames under their own Gaussian, up to a constant for each frame."""
    covariances = (_scatter(moments) + prior) / (moments[..., :1, :1] + _PRIOR_FRAMES)
    return np.asarray(moments[..., 0, 0] / 2 * np.linalg.slogdet(covariances)[1])

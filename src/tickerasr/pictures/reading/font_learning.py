"""Fitting the network's last layer to one font, from frames whose glyphs are known."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tickerasr.pictures.glyphs.network import BOUNDARY
from tickerasr.pictures.reading.network_outputs import Seen

AS_IT_IS = -1  # for a frame whose posteriors are to stay
_ROUNDS = 40
_MOMENTUM = 0.8
_PRIOR_FRAMES = 3.0  # the evidence that the packaged layer is worth
_SURE = 0.98  # frames that are read as well as this only hold the layer in place
_HOLDING_FRAMES = 3000  # of those, which is enough
_LONGEST_MOVE = 0.5


class LabelledFrames(NamedTuple):
    seen: Seen
    columns: np.ndarray  # the right output at each frame


def aligned(seen: Seen, layer: np.ndarray, glyphs: Sequence[int]) -> LabelledFrames | None:
    """The best placing of known glyphs, with a boundary on either side of each. None if there is no room for them."""
    states = np.full(2 * len(glyphs) + 1, BOUNDARY)
    states[1::2] = glyphs
    scores = seen.log_posteriors(layer)[:, states]
    if len(scores) < len(states):
        return None
    best = np.where(np.arange(len(states)) == 0, 0, -np.inf)
    moved = np.zeros(scores.shape, bool)
    for frame, row in enumerate(scores):
        entering = np.concatenate([[-np.inf], best[:-1]])
        moved[frame] = entering > best
        best = np.maximum(entering, best) + row
    path = [len(states) - 1]
    for frame in range(len(scores) - 1, 0, -1):
        path.append(path[-1] - int(moved[frame, path[-1]]))
    return LabelledFrames(seen, states[path[::-1]])


def fitted(layer: np.ndarray, labelled: Sequence[LabelledFrames]) -> np.ndarray:
    """Softmax regression that is drawn towards `layer`, by gradient descent on whitened features."""
    if not labelled:
        return layer
    seen = Seen.joined(each.seen for each in labelled)
    columns = np.concatenate([each.columns for each in labelled])
    wanted = np.exp(seen.log_posteriors(layer))
    known = np.flatnonzero(columns != AS_IT_IS)
    is_news = np.zeros(len(columns), bool)
    is_news[known] = wanted[known, columns[known]] < _SURE
    if not is_news.any():
        return layer
    wanted[known] = 0
    wanted[known, columns[known]] = 1
    rest = np.flatnonzero(~is_news)
    frames = np.concatenate([np.flatnonzero(is_news), rest[:: len(rest) // _HOLDING_FRAMES + 1]])
    seen = seen.at(frames)
    wanted = wanted[frames, : layer.shape[1]]
    scatter = seen.features.T @ seen.features / len(frames)
    whitening = np.linalg.inv(scatter + 0.05 * np.diag(scatter).mean() * np.eye(len(scatter))).astype(np.float32)
    change = np.zeros_like(layer)
    velocity = np.zeros_like(layer)
    for _ in range(_ROUNDS):
        errors = np.exp(seen.log_posteriors(layer + change))[:, : layer.shape[1]]
        # Each output moves by its own measure, or the rare glyphs would learn nothing.
        curvature = len(scatter) * (errors * (1 - errors)).sum(axis=0) / 4 + _PRIOR_FRAMES * len(scatter)
        errors -= wanted
        move = (whitening @ (seen.features.T @ errors) + _PRIOR_FRAMES * change) / curvature
        sizes = np.sqrt(np.einsum("fc,fc->c", move, scatter @ move))
        velocity = _MOMENTUM * velocity - move / np.maximum(sizes / _LONGEST_MOVE, 1)
        change += velocity
    return layer + change

"""Which mark each letter of an unknown word has: a logistic regression on the plain letters around it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import scipy

_REACH = 5  # letters to either side
_WIDEST = 7  # letters in a context
_WIDEST_OF_NAMES = 4  # in one that is learnt for names apart, of which there are few
_PENALTY = 0.5  # on the squares of the weights
_ITERATIONS = 40


class Example(NamedTuple):
    form: str
    plain: str
    is_name: bool


class LetterMarks:
    def __init__(self, examples: Sequence[Example], options: Mapping[str, str]) -> None:
        """`options` has, for a plain letter, itself and the marked ones that it may stand for."""
        self._options = options
        self._columns: dict[str, dict[str, int]] = {}
        self._weights: dict[str, np.ndarray] = {}
        for base, letters in options.items():
            places = [(each, at) for each in examples for at, letter in enumerate(each.plain) if letter == base]
            columns = self._columns[base] = {}
            rows = [
                [columns.setdefault(context, len(columns)) for context in _contexts(each.plain, at, each.is_name)]
                for each, at in places
            ]
            chosen = np.array([letters.index(each.form[at]) for each, at in places], int)
            self._weights[base] = _fitted(rows, len(columns), np.eye(len(letters))[chosen])

    def log_probabilities(self, plain: str, is_name: bool) -> list[dict[str, float]]:
        """To base 10, for each place and each letter that it may have."""
        found = []
        for at, base in enumerate(plain):
            if base not in self._options:
                found.append({base: 0.0})
                continue
            columns = self._columns[base]
            known = [columns[context] for context in _contexts(plain, at, is_name) if context in columns]
            scores = scipy.special.log_softmax(self._weights[base][known].sum(axis=0)) / np.log(10)
            found.append(dict(zip(self._options[base], scores.tolist(), strict=True)))
        return found


def _contexts(plain: str, at: int, is_name: bool) -> Iterator[str]:
    before, after = f"<{plain[:at]}", f"{plain[at + 1 :]}>"
    for left in range(min(len(before), _REACH) + 1):
        for right in range(min(len(after), _REACH, _WIDEST - 1 - left) + 1):
            context = f"{before[len(before) - left :]}_{after[:right]}"
            yield context
            if is_name and len(context) <= _WIDEST_OF_NAMES:
                yield f"^{context}"


def _fitted(rows: Sequence[Sequence[int]], width: int, truth: np.ndarray) -> np.ndarray:
    shape = width, truth.shape[1]
    if not rows:
        return np.zeros(shape)
    starts = np.cumsum([0, *map(len, rows)])
    seen = scipy.sparse.csr_array((np.ones(starts[-1]), np.concatenate(rows), starts), (len(rows), width))
    scale = 1 / np.sqrt(_PENALTY + 0.05 * seen.sum(axis=0))[:, None]  # so that rare contexts are learnt as quickly

    def loss(flat: np.ndarray) -> tuple[float, np.ndarray]:
        weights = flat.reshape(shape) * scale
        scores = scipy.special.log_softmax(seen @ weights, axis=1)
        slope = seen.T @ (np.exp(scores) - truth) + _PENALTY * weights
        return float(_PENALTY / 2 * (weights**2).sum() - (scores * truth).sum()), (slope * scale).ravel()

    start = np.zeros(shape).ravel()
    best = scipy.optimize.minimize(loss, start, jac=True, method="L-BFGS-B", options={"maxiter": _ITERATIONS})
    return np.asarray(best.x.reshape(shape) * scale)

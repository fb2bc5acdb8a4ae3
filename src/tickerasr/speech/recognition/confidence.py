"""How likely each word of a transcript is to be right, and whether the speech is in the model's language at all.

A posterior only compares the words that the model knows, so it can be sure of nonsense. Beside it stands the misfit:
how far the path's scores lie under the best at each step, for each phone. A logistic regression weighs the two.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
import scipy

from tickerasr.kaldi.formats.lattice import Lattice
from tickerasr.kaldi.formats.lexicon import is_noise
from tickerasr.kaldi.lattice import wer
from tickerasr.kaldi.lattice.paths import Weights, drawn_paths, frames_of
from tickerasr.kaldi.lattice.timing import DRAWS, TimedWord, WordTimer

PASSAGE = 30.0  # seconds of speech whose language is judged together. One hard sentence would pass for another
_SHARPNESS = 0.5  # at full strength, the scores' posteriors tell right words from wrong ones less well
_SUREST_POSTERIOR = 0.99
_USUAL_PHONES = 7  # in a word
_PRIOR_PHONES = 2  # of the usual misfit, which steady that of a short word
_LEAST_MISFIT = 0.5  # nats a phone. Synthetic speech can fit so well that any other would seem foreign
# The weights of `_features` before a model's own held-out speech has moved them. docs/transcribing.md has their source.
_USUAL_WEIGHTS = (0.0, 0.63, -0.32, -1.15, -1.6)
_FIRMNESS = np.array([2.0, 30.0, 30.0, 30.0, 30.0])  # the precision of each
_NEW_SPEECH = -0.2  # log odds. With the same features, a new speaker's word is less often right than a held-out one
# Where many words are wrong, so are some that nothing speaks against, as when a word is written with another break.
_UNFORESEEN = 0.15  # of the share of held-out words that are wrong
_USUAL_CEILING = 0.95
_FOREIGN_CONFIDENCE = 0.19  # in tuning, most other languages had a lower mean, and hard speech in its own had over 0.3


class Clue(NamedTuple):
    word: TimedWord  # whose confidence is its posterior, until it is calibrated
    phones: int
    misfit: float  # nats in all


def clues_in(lattice: Lattice, timer: WordTimer, weights: Weights, acoustic_scale: float) -> list[Clue]:
    """Of the best path's words, less noises. The lattice's acoustic costs count from each step's best score."""
    drawn = drawn_paths(lattice, weights, DRAWS, _SHARPNESS)
    path = drawn[0][0] if drawn else []
    starts = [phone.start for phone in timer.phones(frames_of(path))]
    ends = np.cumsum([0, *(len(arc.tids) for arc in path)])
    costs = np.cumsum([0, *(arc.acoustic * acoustic_scale for arc in path)])
    clues = []
    for word in timer.with_posteriors(drawn):
        first, end = np.searchsorted(starts, (word.start, word.end))
        before, after = np.interp((word.start, word.end), ends, costs)
        if not is_noise(word.word):
            clues.append(Clue(word, int(end - first), max(float(after - before), 0.0)))
    return clues


def _misfit(clues: Sequence[Clue]) -> float:
    return max(sum(clue.misfit for clue in clues) / max(sum(clue.phones for clue in clues), 1), _LEAST_MISFIT)


@dataclass(frozen=True)
class Calibration:
    """With no `usual_misfit`, as in a model that was stored without one, misfits count for nothing."""

    weights: tuple[float, ...] = _USUAL_WEIGHTS
    usual_misfit: float | None = None
    ceiling: float = _USUAL_CEILING

    @classmethod
    def learnt(cls, held_out: Iterable[tuple[Sequence[Clue], Sequence[str]]], is_fair: bool = True) -> Self:
        """From what was heard in each utterance, and what was said. If the LM knew that text, it isn't fair."""
        heard = [(clues, said) for clues, said in held_out if clues]
        if not heard:
            return cls()
        usual = cls(usual_misfit=round(_misfit([clue for clues, _ in heard for clue in clues]), 3))
        if not is_fair:
            return usual
        features = np.vstack([usual._features(clues) for clues, _ in heard])
        right = np.concatenate([are_right([clue.word.word for clue in clues], said) for clues, said in heard])
        ceiling = round(1 - _UNFORESEEN * (1 - float(right.mean())), 3)
        return cls(tuple(_regression(features, right).round(3).tolist()), usual.usual_misfit, ceiling)

    @classmethod
    def of(cls, stored: Mapping[str, Any]) -> Self:
        weights = tuple(float(stored["weights"][at]) for at in range(len(_USUAL_WEIGHTS)))
        return cls(weights, stored["usual_misfit"] and float(stored["usual_misfit"]), float(stored["ceiling"]))

    def calibrated(self, clues: Sequence[Clue]) -> list[Clue]:
        """Those of one stretch of speech, whose words' confidences become their chances of being right."""
        chances = (self.ceiling * _logistic(self._features(clues) @ self.weights + _NEW_SPEECH)).tolist()
        pairs = zip(clues, chances, strict=True)
        return [clue._replace(word=clue.word._replace(confidence=chance)) for clue, chance in pairs]

    def _features(self, clues: Sequence[Clue]) -> np.ndarray:
        """For each word: 1, its posterior's log odds, and the logs of its length, its misfit and its stretch's."""
        posteriors = np.clip([clue.word.confidence for clue in clues], 1 - _SUREST_POSTERIOR, _SUREST_POSTERIOR)
        phones = np.array([clue.phones for clue in clues])
        own = around = ones = np.ones(len(clues))
        if self.usual_misfit:
            misfits = np.array([clue.misfit for clue in clues]) / self.usual_misfit
            own = (misfits + _PRIOR_PHONES) / (phones + _PRIOR_PHONES)
            around = ones * _misfit(clues) / self.usual_misfit
        odds = posteriors / (1 - posteriors)
        return np.column_stack([ones, *map(np.log, (odds, phones / _USUAL_PHONES, own, around))])


def is_foreign(calibrated: Sequence[Clue]) -> bool:
    """Whether hardly any of a passage is likely to be right, as in another language."""
    confidences = [clue.word.confidence for clue in calibrated]
    phones = [clue.phones for clue in calibrated]
    return not phones or bool(np.average(confidences, weights=phones) < _FOREIGN_CONFIDENCE)


def are_right(heard: Sequence[str], said: Sequence[str]) -> list[bool]:
    return [word == other for other, word in wer.line_up(said, heard) if word != wer.GAP]


def _regression(features: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The likeliest weights, under a Gaussian prior around the usual ones."""

    def cost(weights: np.ndarray) -> tuple[float, np.ndarray]:
        scores = features @ weights
        moved = weights - _USUAL_WEIGHTS
        loss = np.logaddexp(0, scores).sum() - scores @ right + moved @ (_FIRMNESS * moved) / 2
        return loss, features.T @ (_logistic(scores) - right) + _FIRMNESS * moved

    return np.asarray(scipy.optimize.minimize(cost, _USUAL_WEIGHTS, jac=True).x)


def _logistic(scores: np.ndarray) -> np.ndarray:
    return np.asarray(1 / (1 + np.exp(-scores)))

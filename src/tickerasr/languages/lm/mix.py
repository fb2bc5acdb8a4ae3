"""Linear interpolation of n-gram models, with weights from EM, merged into one back-off model."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from tickerasr.languages.lm.model import BOS, LOG_ZERO, SPECIAL, UNK, NgramModel


class Component(Protocol):
    """What a mixture needs of a model: `NgramModel` and `ClassModel` both have it."""

    words: list[str]

    @property
    def order(self) -> int: ...
    @property
    def ids(self) -> dict[str, int]: ...
    def score(self, grams: np.ndarray) -> np.ndarray: ...
    def grams(self, n: int) -> np.ndarray: ...


def em_weights(probabilities: np.ndarray, present: np.ndarray | None = None, iterations: int = 200) -> np.ndarray:
    """The weights that maximise the likelihood of tokens, given each one's probability (a column) in each model.

    Where `present` is false a token has no such model, and the other weights are scaled up to sum to 1.
    """
    present = np.ones(probabilities.shape, bool) if present is None else present
    weights = present.any(axis=0) / present.any(axis=0).sum()
    for _ in range(iterations):
        joint = probabilities * present * weights
        counts = (joint / np.maximum(joint.sum(axis=1, keepdims=True), 1e-300)).sum(axis=0)
        exposure = (present / (present @ weights)[:, None]).sum(axis=0)
        updated = counts / np.maximum(exposure, 1e-12)
        updated = updated / updated.sum()
        previous = weights
        weights = updated
        if np.abs(updated - previous).max() < 1e-6:
            break
    return np.asarray(weights)


def shared_vocabulary(models: Sequence[Component]) -> list[str]:
    return [*SPECIAL, *sorted({word for model in models for word in model.words[len(SPECIAL) :]})]


def probabilities_in(model: Component, words: list[str], grams: np.ndarray) -> np.ndarray:
    """P(last word | the others) for rows of ids into `words`, a vocabulary that includes the model's.

    The words that the model lacks share its unknown word's probability, so that every history still sums to 1.
    """
    own = np.array([*(model.ids.get(word, UNK) for word in words), -1], np.int32)
    sharers = (own == UNK).sum()
    return np.asarray(10 ** model.score(own[grams]) / np.where(own[grams[:, -1]] == UNK, sharers, 1))


def fit_weights(models: Sequence[Component], sentences: Sequence[Sequence[str]]) -> np.ndarray:
    """The mixture that gives the known words of development `sentences` the lowest perplexity."""
    return em_weights(token_probabilities(models, sentences))


def token_probabilities(models: Sequence[Component], sentences: Sequence[Sequence[str]]) -> np.ndarray:
    """A row for each sentence end and each word that some model knows, with a column for each model."""
    words = shared_vocabulary(models)
    grams = NgramModel(words, []).windows(sentences, max(model.order for model in models))
    grams = grams[grams[:, -1] != UNK]
    return np.stack([probabilities_in(model, words, grams) for model in models], axis=1)


def interpolate(models: Sequence[Component], weights: Sequence[float]) -> NgramModel:
    """One model with every n-gram of the `models`, each at its exact mixed probability."""
    words = shared_vocabulary(models)
    ids = {word: number for number, word in enumerate(words)}
    renumber = [np.array([ids[word] for word in model.words], np.int32) for model in models]
    grams = [
        np.vstack([new[model.grams(n)] for model, new in zip(models, renumber, strict=True) if model.order >= n])
        for n in range(2, max(model.order for model in models) + 1)
    ]
    mixed = NgramModel.skeleton(words, grams)
    for n, level in enumerate(mixed.levels, 1):
        rows = mixed.grams(n)
        parts = [weight * probabilities_in(model, words, rows) for model, weight in zip(models, weights, strict=True)]
        level.log_probs = np.log10(np.maximum(np.sum(parts, axis=0) / sum(weights), 10**LOG_ZERO))
    mixed.levels[0].log_probs[BOS] = LOG_ZERO
    mixed.renormalise()
    return mixed

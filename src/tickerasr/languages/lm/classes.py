"""Class n-grams: P(word | history) = P(its class | the history's classes) P(word | its class)."""

import itertools
from collections.abc import Callable, Iterable

import numpy as np

from tickerasr.languages.lm.estimate import Corpus, estimate
from tickerasr.languages.lm.model import BOS, EOS, SPECIAL, UNK

_FORMS = 8  # a class's commonest words, which `grams` offers
_NEW_BIGRAMS = 500_000  # the likeliest pairs of them, which it offers too


class ClassModel:
    """Enough of a word model for `mix.interpolate`, which merges it with one into plain back-off form."""

    def __init__(self, corpus: Corpus, order: int, vocabulary: Iterable[str], class_of: Callable[[str], str]) -> None:
        self.order = order
        self.words = [*SPECIAL, *sorted(set(vocabulary) - set(SPECIAL))]
        self.ids = {word: number for number, word in enumerate(self.words)}
        names = {word: class_of(word) for word in self.words[len(SPECIAL) :]}
        classed = corpus.respelled({word: [names.get(word, SPECIAL[UNK])] for word in corpus.words[len(SPECIAL) :]})
        self._full = estimate(classed, order, names.values())
        # Most of the mixture's histories end at the bigrams, so those come from a model whose highest order they are.
        self._model = estimate(classed, 2, names.values()) if order > 2 else self._full
        self._classes = np.array([self._model.ids[names.get(word, word)] for word in self.words])
        seen = corpus.counts()
        counts = np.array([seen.get(word, 0) + 0.5 for word in self.words])
        self._members = np.log10(counts / np.bincount(self._classes, counts)[self._classes])

    def score(self, grams: np.ndarray) -> np.ndarray:
        model = self._full if grams.shape[1] > 2 else self._model
        return np.asarray(model.score(np.append(self._classes, -1)[grams]) + self._members[grams[:, -1]])

    def grams(self, n: int) -> np.ndarray:
        """The word n-grams to add to a mixture. Only bigrams are expanded: longer ones would be too many."""
        if n != 2:
            return np.zeros((0, n), np.int32)
        ranked = np.lexsort((-self._members, self._classes))
        sizes = np.bincount(self._classes)
        starts = np.cumsum(sizes) - sizes
        (left, right) = self._model.grams(2).T
        unigrams = self._model.levels[0].log_probs
        joint = unigrams[np.where(left == BOS, EOS, left)] + self._model.levels[1].log_probs
        rows = np.zeros((0, 2), np.int32)
        scores = np.zeros(0)
        for a, b in itertools.product(range(_FORMS), repeat=2):
            has = (sizes[left] > a) & (sizes[right] > b)
            pairs = np.column_stack([ranked[starts[left[has]] + a], ranked[starts[right[has]] + b]]).astype(np.int32)
            rows = np.vstack([rows, pairs])
            scores = np.append(scores, joint[has] + self._members[pairs].sum(axis=1))
            if len(rows) > _NEW_BIGRAMS:
                kept = np.argpartition(-scores, _NEW_BIGRAMS)[:_NEW_BIGRAMS]
                rows = rows[kept]
                scores = scores[kept]
        return rows

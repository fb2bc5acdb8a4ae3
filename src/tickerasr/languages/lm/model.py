"""A back-off n-gram model as a trie of sorted arrays, so that every operation works on whole orders at once."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from tickerasr.kaldi.formats.lexicon import UNKNOWN

SPECIAL = (UNKNOWN, "<s>", "</s>")
UNK, BOS, EOS = range(3)
LOG_ZERO = -99.0
MAX_ORDER = 7


@dataclass
class Level:
    """The n-grams of one order. A key is (index of the first n - 1 words in the level below) * V + last word."""

    keys: np.ndarray
    log_probs: np.ndarray  # base 10, as in ARPA files
    backoffs: np.ndarray


@dataclass(eq=False)
class NgramModel:
    words: list[str]  # SPECIAL first; a word's id is its index in the first level
    levels: list[Level]

    @property
    def order(self) -> int:
        return len(self.levels)

    @property
    def sizes(self) -> list[int]:
        return [len(level.keys) for level in self.levels]

    @cached_property
    def ids(self) -> dict[str, int]:
        return {word: number for number, word in enumerate(self.words)}

    def contexts(self, n: int) -> np.ndarray:
        """For each n-gram, the index of its first n - 1 words in the level below."""
        return self.levels[n - 1].keys // len(self.words)

    def last_words(self, n: int) -> np.ndarray:
        return self.levels[n - 1].keys % len(self.words)

    def grams(self, n: int) -> np.ndarray:
        """The n-grams as rows of word ids."""
        last = self.last_words(n).astype(np.int32)[:, None]
        return last if n == 1 else np.hstack([self.grams(n - 1)[self.contexts(n)], last])

    def find(self, grams: np.ndarray) -> np.ndarray:
        """Each row's index in its level, or -1. A word id of -1 matches nothing."""
        index = grams[:, 0].astype(np.int64)
        for level, words in zip(self.levels[1:], grams.T[1:], strict=False):
            if not len(level.keys):
                return np.full(len(grams), -1)
            keys = index * len(self.words) + words
            at = np.minimum(np.searchsorted(level.keys, keys), len(level.keys) - 1)
            index = np.where((index >= 0) & (words >= 0) & (level.keys[at] == keys), at, -1)
        return index

    def suffixes(self, n: int) -> np.ndarray:
        """For each n-gram, the index of its last n - 1 words in the level below."""
        return self.find(self.grams(n)[:, 1:])

    def score(self, grams: np.ndarray) -> np.ndarray:
        """log10 P(last word | the others) for each row. Short histories are padded on the left with -1."""
        grams = grams[:, -self.order :]
        result = np.zeros(len(grams))
        rows = np.arange(len(grams))
        for n in range(grams.shape[1], 0, -1):
            index = self.find(grams[rows, -n:])
            result[rows[index >= 0]] += self.levels[n - 1].log_probs[index[index >= 0]]
            rows = rows[index < 0]
            if n > 1:
                context = self.find(grams[rows, -n:-1])
                result[rows[context >= 0]] += self.levels[n - 2].backoffs[context[context >= 0]]
        result[rows] = LOG_ZERO
        return result

    def windows(self, sentences: Iterable[Sequence[str]], order: int = 0) -> np.ndarray:
        """A row for each word and sentence end, with its history, as `score` takes them."""
        order = order or self.order
        ids: list[int] = []
        for sentence in sentences:
            ids += [-1] * (order - 1) + [BOS, *(self.ids.get(word, UNK) for word in sentence), EOS]
        rows = np.lib.stride_tricks.sliding_window_view(np.array(ids or [-1] * order, np.int32), order)
        return rows[(rows[:, -1] >= 0) & (rows[:, -1] != BOS)]

    def renormalise(self) -> None:
        """Set every back-off weight so that its history's probabilities sum to 1."""
        for n in range(2, self.order + 1):
            contexts = self.contexts(n)
            size = self.sizes[n - 2]
            here = 1 - np.bincount(contexts, 10 ** self.levels[n - 1].log_probs, size)
            below = 1 - np.bincount(contexts, 10 ** self.levels[n - 2].log_probs[self.suffixes(n)], size)
            self.levels[n - 2].backoffs = np.log10(np.maximum(here, 1e-12) / np.maximum(below, 1e-12))
        self.levels[-1].backoffs = np.zeros(self.sizes[-1])

    @classmethod
    def skeleton(cls, words: list[str], grams: Sequence[np.ndarray]) -> Self:
        """A model of `grams` (bigrams first) and every run of words within them, with probabilities still NaN."""
        closed = list(grams)
        for at in range(len(closed) - 1, 0, -1):
            closed[at - 1] = np.vstack([closed[at - 1], closed[at][:, :-1], closed[at][:, 1:]])
        model = cls(words, [])
        for rows in [None, *closed]:
            if rows is None:
                keys = np.arange(len(words))
            else:
                keys = np.sort(model.find(rows[:, :-1]) * len(words) + rows[:, -1])
                keys = keys[np.diff(keys, prepend=-1) > 0]
            model.levels.append(Level(keys, np.full(len(keys), np.nan), np.zeros(len(keys))))
        return model

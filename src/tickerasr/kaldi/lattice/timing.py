"""Words with times and confidences. A lattice's labels drift from their frames, so each path is lined up by itself."""

import itertools
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lattice import Arc, Lattice
from tickerasr.kaldi.formats.lexicon import CONTINUES
from tickerasr.kaldi.formats.model import Transitions
from tickerasr.kaldi.lattice.paths import Weights, drawn_paths, frames_of, words_of
from tickerasr.timed.words import Word

DRAWS = 250  # paths, which gives a posterior to within 0.03 or better
Drawn = Sequence[tuple[Sequence[Arc], int]]  # each path, and how often it came


class TimedWord(NamedTuple):
    word: str
    start: int  # frames
    end: int
    confidence: float = 1.0

    def at(self, offset: float, seconds_per_frame: float) -> Word:
        start, end = (round(offset + frame * seconds_per_frame, 2) for frame in (self.start, self.end))
        return Word(self.word, start, end, round(self.confidence, 3))


class TimedPhone(NamedTuple):
    start: int
    end: int
    is_pause: bool


def join_subwords(tokens: Iterable[str]) -> list[str]:
    return " ".join(tokens).replace(f"{CONTINUES} ", "").removesuffix(CONTINUES).split()


class WordTimer:
    def __init__(self, transitions: Transitions, lang: Lang) -> None:
        self._symbols = lang.words
        self._phones = transitions.ids.phone
        self._phone_names = lang.phones
        places = lang.boundaries[transitions.ids.phone]
        self._starts_phone = transitions.ids.starts_phone
        self._is_pause = (places == "nonword").tolist()
        self._opens = transitions.ids.starts_phone & np.isin(places, ("nonword", "begin", "singleton"))

    def forced(self, words: Sequence[str], tids: np.ndarray) -> list[TimedWord]:
        """The times of known words in their alignment."""
        return [TimedWord(word, *span) for word, span in zip(join_subwords(words), self._spans(tids), strict=True)]

    def finished(self, words: Sequence[str], tids: np.ndarray) -> list[TimedWord]:
        """As `forced`, for a search that may have stopped inside a word, with its label given out or not."""
        return [TimedWord(word, *span) for word, span in zip(words, self._spans(tids), strict=False)]

    def phones(self, tids: np.ndarray) -> list[TimedPhone]:
        starts = np.flatnonzero(self._starts_phone[tids]).tolist()
        return [TimedPhone(a, b, self._is_pause[tids[a]]) for a, b in itertools.pairwise([*starts, len(tids)])]

    def phone_names(self, tids: np.ndarray) -> tuple[str, ...]:
        """Without their places in a word."""
        phones = self._phones[tids[self._starts_phone[tids]]]
        return tuple(re.sub("_[BEIS]$", "", self._phone_names[phone]) for phone in phones)

    def _spans(self, tids: np.ndarray) -> list[tuple[int, int]]:
        starts = np.flatnonzero(self._opens[tids]).tolist()
        return [span for span in itertools.pairwise([*starts, len(tids)]) if not self._is_pause[tids[span[0]]]]

    def words_on(self, path: Sequence[Arc]) -> list[TimedWord]:
        return self.finished(join_subwords(self._symbols[word] for word in words_of(path)), frames_of(path))

    def best_words(self, lattice: Lattice, weights: Weights) -> list[TimedWord]:
        """The best path. A word's confidence is its posterior at its middle frame."""
        return self.with_posteriors(drawn_paths(lattice, weights, DRAWS))

    def with_posteriors(self, drawn: Drawn) -> list[TimedWord]:
        """The words of the first of these paths, which is the best."""
        by_word: dict[str, list[TimedWord]] = {}
        for item in self._posteriors(drawn):
            by_word.setdefault(item.word, []).append(item)
        result = []
        for word in self.words_on(drawn[0][0] if drawn else ()):
            middle = (word.start + word.end) // 2
            support = sum(other.confidence for other in by_word[word.word] if other.start <= middle < other.end)
            result.append(word._replace(confidence=min(support, 1.0)))
        return result

    def word_posteriors(self, lattice: Lattice, weights: Weights) -> list[TimedWord]:
        """The occurrences of words in the lattice, in order of time, each with its posterior.

        Those are counted on paths drawn from the whole lattice. Lining up all paths would multiply the states of a
        dense one past any limit, and pruning it first would make whatever is left look sure.
        """
        return self._posteriors(drawn_paths(lattice, weights, DRAWS))

    def _posteriors(self, drawn: Drawn) -> list[TimedWord]:
        counts: Counter[tuple[int, int, str]] = Counter()
        for path, times in drawn:
            for word in self.words_on(path):
                counts[word.start, word.end, word.word] += times
        return [TimedWord(word, start, end, times / DRAWS) for (start, end, word), times in sorted(counts.items())]

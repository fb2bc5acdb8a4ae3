"""Finding the passages of a long text that a poor hypothesis was heard from.

Rare words and word pairs point to places in the text. Around those, matching words are chained by local alignment,
and a chain counts if chance is most unlikely to have made it.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

_BLOCK = 60  # heard words that vote together
_PLACES = 4  # the places they choose
_BAND = 40  # words of drift around one
_MOST_HITS = 100  # a word or pair that is commoner in the text points nowhere
_REACH = 25  # words that a chain may skip
_CORRECT = 0.5  # the share of words that a true passage is expected to match
_MISMATCH = 0.6  # nats
_GAP_OPEN = 1.5  # nats
_GAP_EXTEND = 0.5  # nats
_BEST_MATCH = 5.5  # nats
_MARGIN = 9.0  # nats above the best chain that chance would give
_FEWEST_WORDS = 5  # matches in an island
_REPEAT = 8  # words; a run this long that recurs is a repeat, not a stock phrase


class Island(NamedTuple):
    start: int  # in words of the text
    end: int  # one past the last
    score: float
    pairs: np.ndarray  # rows of (place in what was heard, place in the text) where the words match


class _Postings:
    """Where each key occurs."""

    def __init__(self, keys: np.ndarray) -> None:
        self._places = np.argsort(keys, kind="stable")
        self._keys = keys[self._places]

    def counts(self, keys: np.ndarray) -> np.ndarray:
        return np.searchsorted(self._keys, keys, "right") - np.searchsorted(self._keys, keys)

    def hits(self, keys: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each occurrence of the rarer keys: the key's index, its place, and its count."""
        counts = self.counts(keys)
        counts[counts > _MOST_HITS] = 0
        which = np.repeat(np.arange(len(keys)), counts)
        within = np.arange(len(which)) - (np.cumsum(counts) - counts)[which]
        return which, self._places[np.searchsorted(self._keys, keys)[which] + within], counts[which]


class Text:
    """A text, indexed once for any number of hypotheses."""

    def __init__(self, words: Sequence[str]) -> None:
        self._ids: dict[str, int] = {}
        self.tokens = np.array([self._ids.setdefault(word, len(self._ids)) for word in words], np.int64)
        self._words, self._pairs = _Postings(self.tokens), _Postings(self._paired(self.tokens))
        # A story that comes round again says nothing of how common its words are, so only its first time is counted.
        fresh = _first_occurrences(self.tokens)
        self._num_fresh = int(fresh.sum())
        self._fresh_words = _Postings(self.tokens[fresh])
        self._fresh_pairs = _Postings(self._paired(self.tokens)[fresh[1:]])

    def encode(self, words: Sequence[str]) -> np.ndarray:
        """Words that the text lacks share an id that matches nothing."""
        return np.array([self._ids.get(word, len(self._ids)) for word in words], np.int64)

    def islands(self, heard: np.ndarray) -> list[Island]:
        """Best first. No heard word is in two."""
        points = self._matches(heard)
        if not len(points):
            return []
        alone, following = self._surprise(points[:, 1])
        least = math.log(len(heard) * len(self.tokens)) + _MARGIN
        taken = np.zeros(len(heard), bool)
        found = []
        for chain in _chains(points, alone, following, least):
            free = ~taken[points[chain, 0]]
            for part in np.split(chain[free], np.flatnonzero(np.diff(np.flatnonzero(free)) > 1) + 1):
                if len(part) < _FEWEST_WORDS:
                    continue
                steps = np.diff(points[part], axis=0)
                score = alone[part[0]] + _gains(steps[:, 0], steps[:, 1], alone[part[1:]], following[part[1:]]).sum()
                if score >= least:
                    taken[points[part[0], 0] : points[part[-1], 0] + 1] = True
                    found.append(self._island(points[part], float(score), len(heard)))
        return sorted(found, key=lambda island: -island.score)

    def _paired(self, tokens: np.ndarray) -> np.ndarray:
        return tokens[:-1] * (len(self._ids) + 1) + tokens[1:]

    def _matches(self, heard: np.ndarray) -> np.ndarray:
        """The matching (heard, text) places near each block's likeliest diagonals, in the text's order."""
        points = [np.zeros((0, 2), np.int64)]
        for start in range(0, len(heard), _BLOCK // 2):
            block = heard[start : start + _BLOCK]
            which, places, counts = np.hstack([self._words.hits(block), self._pairs.hits(self._paired(block))])
            bins, index = np.unique((places - which) // (_BAND // 4), return_inverse=True)
            total = np.append(0, np.cumsum(np.bincount(index, np.log(len(self.tokens) / counts + 1) / counts**0.25)))
            votes = total[np.searchsorted(bins, bins + 1, "right")] - total[np.searchsorted(bins, bins - 1)]
            for _ in range(_PLACES):
                if not votes.any():
                    break
                diagonal = int(bins[votes.argmax()]) * (_BAND // 4)
                votes[np.abs(bins - bins[votes.argmax()]) <= 3] = 0
                first = max(diagonal - _BAND, 0)
                pairs = np.argwhere(block[:, None] == self.tokens[first : max(diagonal + _BLOCK + _BAND, 0)])
                points.append(pairs[np.abs(pairs[:, 1] + first - pairs[:, 0] - diagonal) <= _BAND] + (start, first))
        return np.unique(np.vstack(points)[:, ::-1], axis=0)[:, ::-1]

    def _surprise(self, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What a match at each place is worth: alone, and after a match of the word before, as in a stock phrase."""
        words = self.tokens[places]
        before = self.tokens[np.maximum(places - 1, 0)]
        plain = np.maximum(self._fresh_words.counts(words), 1) / (self._num_fresh + 50)
        others = np.maximum(self._fresh_pairs.counts(before * (len(self._ids) + 1) + words) - 1, 0)
        stock = np.maximum(plain, others / (self._fresh_words.counts(before) + 1))
        return np.minimum(np.log(_CORRECT / plain), _BEST_MATCH), np.minimum(np.log(_CORRECT / stock), _BEST_MATCH)

    def _island(self, pairs: np.ndarray, score: float, num_heard: int) -> Island:
        """A few unmatched words at either end of the hypothesis are taken to belong to the passage too."""
        unmatched = pairs[0, 0], num_heard - 1 - pairs[-1, 0]
        before, after = (count if count <= _REACH // 3 else 0 for count in unmatched)
        start, end = max(pairs[0, 1] - before, 0), min(pairs[-1, 1] + 1 + after, len(self.tokens))
        return Island(int(start), int(end), round(score, 1), pairs)


def _first_occurrences(tokens: np.ndarray) -> np.ndarray:
    """False for the words of any long run that the text has had before."""
    fresh = np.ones(len(tokens), bool)
    count = len(tokens) - _REPEAT + 1
    if count > 1:
        keys = np.zeros(count, np.int64)
        for offset in range(_REPEAT):
            keys = keys * 1_000_003 + tokens[offset : offset + count]  # a hash: it may overflow
        repeated = np.setdiff1d(np.arange(count), np.unique(keys, return_index=True)[1], assume_unique=True)
        for offset in range(_REPEAT):
            fresh[repeated + offset] = False
    return fresh


def _gains(down: np.ndarray, across: np.ndarray, alone: np.ndarray, following: np.ndarray) -> np.ndarray:
    """What a chain gains from a match that is `down` heard words and `across` words of text after its last."""
    drift = np.abs(down - across)
    costs = _MISMATCH * (np.minimum(down, across) - 1) + _GAP_OPEN * (drift > 0) + _GAP_EXTEND * drift
    return np.asarray(np.where(down * across == 1, following, alone) - costs)


def _chains(points: np.ndarray, alone: np.ndarray, following: np.ndarray, least: float) -> Iterator[np.ndarray]:
    """Smith-Waterman over the matches alone. Chains come best first, and share no point."""
    heard, places = points.T
    scores = alone.copy()
    origins = np.full(len(points), -1)
    firsts = np.searchsorted(places, places - _REACH).tolist()
    lasts = np.searchsorted(places, places).tolist()
    for at, (first, last) in enumerate(zip(firsts, lasts, strict=True)):
        down = heard[at] - heard[first:last]
        near = np.flatnonzero((down > 0) & (down <= _REACH))
        if len(near):
            totals = scores[first + near] + _gains(
                down[near], places[at] - places[first + near], alone[at], following[at]
            )
            if totals.max() > scores[at]:
                scores[at] = totals.max()
                origins[at] = first + near[totals.argmax()]
    used = np.zeros(len(points), bool)
    for end in np.argsort(-scores, kind="stable")[: (scores >= least).sum()].tolist():
        chain = []
        while end >= 0 and not used[end]:
            used[end] = True
            chain.append(end)
            end = origins[end]
        if len(chain) >= _FEWEST_WORDS:
            yield np.array(chain[::-1])

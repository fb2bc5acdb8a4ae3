"""The regular changes that turn a related dialect's words into ours, learnt from the word lists of the two.

Chakavian has san, vidin and jednon for the standard sam, vidim and jednom. From such pairs comes the rule that a
final m is n, and that respells the standard words that the few dialect transcripts never had.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein, Postfix, Prefix

_EDGE = "#"  # of a word
_MOST_EDITS = 2
_LONGEST_CHANGE = 3  # letters
_LEAST_SHARED = 3  # letters that a change leaves alone, or any two short words would be a pair
_FEWEST_WORDS = 7  # that show a change
_REGULAR = 0.5  # of our words that a change could have touched, the share that it has touched
_CONTRAST = 30.0  # how many times commoner a form of our own is in our text than in theirs
_MOST_COMPARED = 5000, 50_000  # of the commonest words, ours and theirs
_BLOCK = 500  # of our words at a time, which bounds the memory


class Pair(NamedTuple):
    theirs: str
    ours: str


class Change(NamedTuple):
    before: str  # the letter on its left, the edge of the word, or nothing if any will do
    theirs: str
    after: str
    ours: str

    @property
    def pattern(self) -> str:
        return f"(?<={re.escape(self.before)}){re.escape(self.theirs)}(?={re.escape(self.after)})"

    def __str__(self) -> str:
        """As phonologists write it."""
        place = f" / {self.before}_{self.after}" if self.before or self.after else ""
        return f"{self.theirs or '∅'} > {self.ours or '∅'}{place}"


class _Candidate(NamedTuple):
    change: Change
    pairs: list[Pair]
    exceptions: int  # the places in our words where it could have happened, and hasn't


class Respeller:
    """Makes all the changes at once, so that none feeds another. Where two compete, the longer wins."""

    def __init__(self, changes: Sequence[Change]) -> None:
        self._changes = sorted(changes, key=lambda change: -len(change.theirs))
        self._pattern = re.compile("|".join(f"({change.pattern})" for change in self._changes) or "(?!)")

    def __call__(self, word: str) -> str:
        changed = self._pattern.sub(lambda match: self._changes[(match.lastindex or 1) - 1].ours, _marked(word))
        return changed.strip(_EDGE) or word


def own_forms(own: Mapping[str, float], other: Mapping[str, float]) -> set[str]:
    """Our words that the other dialect doesn't have, or has only as a rare word of another meaning."""
    scale = sum(own.values()) / max(sum(other.values()), 1e-9)
    return {word for word, count in own.items() if count > _CONTRAST * scale * other.get(word, 0)}


def learn_changes(own: Mapping[str, float], other: Mapping[str, float]) -> dict[Change, int]:
    """Each with the number of our words that show it and no commoner change."""
    forms = own_forms(own, other)
    ours = _commonest(own, forms, _MOST_COMPARED[0])
    theirs = _commonest(other, other.keys() - forms, _MOST_COMPARED[1])
    marked = "\n".join(map(_marked, own))
    learnt: dict[Change, int] = {}
    explained: set[str] = set()
    # Small changes come first. A farther word is more often another form of the word than the same form respelled.
    for edits in range(1, _MOST_EDITS + 1):
        shown_by: dict[Change, list[Pair]] = defaultdict(list)
        for pair in _pairs_at(edits, ours, theirs):
            for change in _changes_between(*pair):
                shown_by[change].append(pair)
        candidates = [
            _Candidate(change, pairs, exceptions=marked.count(change.before + change.theirs + change.after))
            for change, pairs in shown_by.items()
            if len(pairs) >= _FEWEST_WORDS
        ]
        while found := _most_regular(candidates, Respeller(list(learnt)), explained):
            change, words = found
            learnt[change] = len(words)
            explained |= words
    return learnt


def _pairs_at(edits: int, ours: Sequence[str], theirs: Sequence[str]) -> Iterator[Pair]:
    for start in range(0, len(ours) if theirs else 0, _BLOCK):
        block = ours[start : start + _BLOCK]
        distances = process.cdist(block, theirs, scorer=Levenshtein.distance, score_cutoff=edits, dtype=np.uint8)
        yield from (Pair(theirs[column], block[row]) for row, column in np.argwhere(distances == edits))


def _most_regular(
    candidates: Sequence[_Candidate], respell: Respeller, explained: set[str]
) -> tuple[Change, set[str]] | None:
    """With our words that show it. A word on either side counts for one change only."""
    regular = []
    for change, pairs, exceptions in candidates:
        words = {ours for theirs, ours in pairs if ours not in explained and respell(theirs) == theirs}
        if len(words) >= max(_FEWEST_WORDS, _REGULAR * (len(words) + exceptions + 1)):
            regular.append((len(words) - exceptions, change, words))
    return max(regular)[1:] if regular else None


def _changes_between(theirs: str, ours: str) -> Iterator[Change]:
    """The one stretch in which two words differ, with and without each of its neighbours."""
    start = Prefix.similarity(theirs, ours)
    tail = Postfix.similarity(theirs[start:], ours[start:])
    old = theirs[start : len(theirs) - tail]
    new = ours[start : len(ours) - tail]
    if start + tail < _LEAST_SHARED or max(len(old), len(new)) > _LONGEST_CHANGE:
        return
    marked = _marked(theirs)
    for before in ("", marked[start]):
        for after in ("", marked[-1 - tail]):
            if old or (before and after):
                yield Change(before, old, after, new)


def _commonest(counts: Mapping[str, float], words: Collection[str], limit: int) -> list[str]:
    return sorted(words, key=lambda word: (-counts[word], word))[:limit]


def _marked(word: str) -> str:
    return f"{_EDGE}{word}{_EDGE}"

"""From islands of matched words to claims: the stretch of text that each segment of speech seems to hold."""

import itertools
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tickerasr.files import read_json, write_json
from tickerasr.harvest.selection import Heard, is_bridged
from tickerasr.harvest.spotting import Island
from tickerasr.kaldi.formats.datadir import Utterance
from tickerasr.timed.words import Word

_MOST_IMAGINED = 0.05  # of the matched words that are let through
_ASSUMED_IMAGINED = 2  # words, so that a few matches prove nothing just because no decoy was heard
_DECOY_PERCENTILE = 80
_REACH = 8  # words of a line that are claimed beside a matched one
_BRIDGED_PRIOR = 0.85  # the chance assumed for a word that the text lacks, however sure the decoder is of it


class TextWord(NamedTuple):
    word: str
    line: int  # of the recording's text
    matched: bool  # by the first hearing
    follows: bool  # the claimed word before it is the one before it in its line
    prior: float = 1.0
    is_optional: bool = False  # it may not be speech at all

    @property
    def is_bridged(self) -> bool:
        """Whether it is only what the first hearing had, where the text has another word or none."""
        return self.prior < 1


class Claim(NamedTuple):
    words: list[TextWord]
    rivals: list[tuple[int, str]]  # other words that may be said, each with the number of claimed words before it
    shared_first: int = 0  # so many of its first words are the last of the claim before it
    shared_last: int = 0  # and so many of its last are the first of the next

    @property
    def num_matched(self) -> int:
        return sum(word.matched for word in self.words)

    def goes_on(self, number: int, step: int) -> bool:
        """Whether the claim has more of this word's line, before it or after it."""
        later = max(number, number + step)
        return later < len(self.words) and self.words[later].follows

    def meets_shared_words(self, number: int, step: int) -> bool:
        """Whether this word is the claim's own, and all those before it, or after it, are a neighbour's too."""
        return number == (self.shared_first if step < 0 else len(self.words) - 1 - self.shared_last)

    def may_start_at(self, number: int) -> bool:
        """Whether all the words before this one may have been said in the segment before."""
        return number <= self.shared_first

    def may_end_at(self, number: int) -> bool:
        return number + 1 + self.shared_last >= len(self.words)


def least_credible_score(real: Iterable[Island], decoys: Sequence[tuple[Island, int]]) -> float:
    """The lowest score at which islands in the text far outnumber those in its decoys, each of which has a weight.

    This is the target-decoy estimate of a false discovery rate, counted in words. However much else is found, a score
    that is common among decoys is not credible.
    """
    rows = [(island.score, len(island.pairs), 0) for island in real]
    rows += [(island.score, 0, weight * len(island.pairs)) for island, weight in decoys]
    least = np.inf
    heard = 0
    imagined = _ASSUMED_IMAGINED
    for score, words, decoy_words in sorted(rows, reverse=True):
        heard += words
        imagined += decoy_words
        if words and imagined <= _MOST_IMAGINED * heard:
            least = score
    usual_for_decoys = np.percentile([island.score for island, _ in decoys], _DECOY_PERCENTILE) if decoys else -np.inf
    return float(max(least, usual_for_decoys))


class Claimer:
    """For one recording's text. `bridge_confidence` is as in conf/spot.conf."""

    def __init__(
        self, sentences: Sequence[Sequence[str]], bridge_confidence: float, optional: Collection[int] = ()
    ) -> None:
        """`optional` has the places of such words in the whole text."""
        self._optional = optional
        self._words = [word for words in sentences for word in words]
        self.lines = np.repeat(np.arange(len(sentences)), list(map(len, sentences)))  # each word's
        self._bridge_confidence = bridge_confidence

    def __call__(self, heard: Heard, islands: Sequence[Island]) -> dict[str, Claim]:
        """By segment."""
        said = [word for _, each in heard for word in each]
        owners = np.repeat(np.arange(len(heard)), [len(each) for _, each in heard])
        claims: dict[str, Claim] = {}
        for island in sorted(islands, key=lambda island: island.pairs[0, 0]):
            matched = set(island.pairs[:, 1].tolist())
            for segment, pairs in itertools.groupby(island.pairs.tolist(), lambda pair: int(owners[pair[0]])):
                self._extend(claims.setdefault(heard[segment][0].id, Claim([], [])), list(pairs), said, matched)
        return claims

    def _extend(self, claim: Claim, pairs: list[list[int]], said: Sequence[Word], matched: set[int]) -> None:
        last = -2  # the place in the text of the last claimed word

        def add(places: Iterable[int]) -> None:
            nonlocal last
            for place in (place for place in places if place > last):
                follows = place == last + 1 and self.lines[place] == self.lines[last]
                word = TextWord(self._words[place], int(self.lines[place]), place in matched, bool(follows))
                claim.words.append(word._replace(is_optional=place in self._optional))
                last = place

        add(self._beside(pairs[0][1], -1, matched))
        for (at, place), (next_at, next_place) in itertools.pairwise(pairs):
            add([place])
            between = [word.text for word in said[at + 1 : next_at]]
            has_optional = any(each in self._optional for each in range(place + 1, next_place))
            may_bridge = self.lines[place] == self.lines[next_place] and not has_optional
            if may_bridge and is_bridged(said[at : next_at + 1], next_place - place, self._bridge_confidence):
                claim.rivals.extend((len(claim.words), word) for word in self._words[place + 1 : next_place])
                line = int(self.lines[place])
                claim.words.extend(TextWord(word, line, True, True, _BRIDGED_PRIOR) for word in between)
                last = next_place - 1
            else:
                claim.rivals.extend((len(claim.words), word) for word in between)
                add([*self._beside(place, 1, matched), *self._beside(next_place, -1, matched)])
        add([pairs[-1][1], *self._beside(pairs[-1][1], 1, matched)])

    def _beside(self, place: int, step: int, matched: set[int]) -> list[int]:
        """The unmatched words of the line on one side, which the first hearing may only have missed."""
        found = []
        for near in range(place + step, place + step * (_REACH + 1), step):
            if near in matched or not 0 <= near < len(self.lines) or self.lines[near] != self.lines[place]:
                break
            found.append(near)
        return sorted(found)


def departures(claims: Collection[Claim]) -> float:
    """The places where the first hearing left the text, for each word. Its own errors count too."""
    places = sum(len({before for before, _ in claim.rivals}) for claim in claims)
    return places / max(sum(len(claim.words) for claim in claims), 1)


def fullest(claims: Mapping[str, Claim], earlier: Mapping[str, Claim]) -> dict[str, Claim]:
    """For each segment, the claim with more matched words. A search may lose a passage that an earlier one found."""
    return dict(claims) | {
        key: claim for key, claim in earlier.items() if key not in claims or claim.num_matched > claims[key].num_matched
    }


def with_shared_edges(claims: Mapping[str, Claim], segments: Iterable[Utterance]) -> dict[str, Claim]:
    """Words at a pause are often claimed on both sides of it. Each side is then free to leave them to the other.

    Otherwise a short one would be squeezed into the silence, and be harvested twice.
    """
    result = dict(claims)
    in_order = sorted((segment for segment in segments if segment.id in claims), key=lambda u: (u.recording, u.start))
    for before, after in itertools.pairwise(in_order):
        if before.recording == after.recording:
            ends, starts = ([(each.word, each.line) for each in claims[u.id].words] for u in (before, after))
            sizes = range(min(len(ends), len(starts)), 0, -1)
            shared = next((size for size in sizes if ends[-size:] == starts[:size]), 0)
            result[before.id] = result[before.id]._replace(shared_last=shared)
            result[after.id] = result[after.id]._replace(shared_first=shared)
    return result


def write_claims(path: Path, claims: Mapping[str, Claim]) -> None:
    rows = {
        key: {
            "words": [
                f"{w.word} {w.line} {w.matched:d} {w.follows:d} {w.prior}{' ?' if w.is_optional else ''}"
                for w in claim.words
            ],
            "rivals": [f"{before} {word}" for before, word in claim.rivals],
        }
        for key, claim in claims.items()
    }
    write_json(path, rows)


def read_claims(path: Path) -> dict[str, Claim]:
    claims = {}
    for key, row in read_json(path).items():
        words = [
            TextWord(word, int(line), matched == "1", follows == "1", float(prior), bool(mark))
            for word, line, matched, follows, prior, *mark in map(str.split, row["words"])
        ]
        claims[key] = Claim(words, [(int(before), word) for before, word in map(str.split, row["rivals"])])
    return claims

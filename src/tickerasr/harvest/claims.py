"""From islands of matched words to claims: the stretch of text that each piece of speech seems to hold."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tickerasr.files import read_json, write_json
from tickerasr.harvest.selection import Heard
from tickerasr.harvest.spotting import Island

_MOST_IMAGINED = 0.05  # of the matched words that are let through
_ASSUMED_IMAGINED = 2  # words, so that a few matches prove nothing just because no decoy was heard
_REACH = 8  # words of a line that are claimed beside a matched one


class TextWord(NamedTuple):
    word: str
    place: int  # in the recording's text
    line: int
    matched: bool  # by the first hearing


class Claim(NamedTuple):
    words: list[TextWord]
    rivals: list[tuple[int, str]]  # other words that were heard, each with the number of claimed words before it


def least_credible_score(real: Iterable[Island], decoys: Iterable[tuple[Island, int]]) -> float:
    """The lowest score at which islands in the text far outnumber those in its decoys, each of which has a weight.

    This is the target-decoy estimate of the false discovery rate (Elias and Gygi 2007), counted in words.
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
    return float(least)


def claims_of(heard: Heard, islands: Sequence[Island], words: Sequence[str], lines: np.ndarray) -> dict[str, Claim]:
    """By piece. `words` is the recording's text, and `lines` has each word's line."""
    said = [word.text for _, each in heard for word in each]
    owners = np.repeat(np.arange(len(heard)), [len(each) for _, each in heard])
    claims: dict[str, Claim] = {}
    for island in sorted(islands, key=lambda island: island.pairs[0, 0]):
        pieces = owners[island.pairs[:, 0]]
        all_matched = set(island.pairs[:, 1].tolist())
        for piece in np.unique(pieces).tolist():
            pairs = island.pairs[pieces == piece].tolist()
            matched = {place for _, place in pairs}
            places = sorted({near for place in matched for near in _beside(place, all_matched, lines)} | matched)
            claim = claims.setdefault(heard[piece][0].id, Claim([], []))
            numbers = {place: number for number, place in enumerate(places, len(claim.words))}
            claim.words.extend(TextWord(words[at], at, int(lines[at]), at in matched) for at in places)
            for (before, place), (after, _) in zip(pairs, pairs[1:], strict=False):
                claim.rivals.extend((numbers[place] + 1, word) for word in said[before + 1 : after])
    return claims


def _beside(place: int, matched: set[int], lines: np.ndarray) -> list[int]:
    """The unmatched words on either side, which the first hearing may only have missed."""
    found = []
    for direction in (-1, 1):
        for near in range(place + direction, place + direction * (_REACH + 1), direction):
            if near in matched or not 0 <= near < len(lines) or lines[near] != lines[place]:
                break
            found.append(near)
    return found


def write_claims(path: Path, claims: Mapping[str, Claim]) -> None:
    rows = {
        key: {
            "words": [f"{w.word} {w.place} {w.line} {int(w.matched)}" for w in claim.words],
            "rivals": [f"{before} {word}" for before, word in claim.rivals],
        }
        for key, claim in claims.items()
    }
    write_json(path, rows)


def read_claims(path: Path) -> dict[str, Claim]:
    claims = {}
    for key, row in read_json(path).items():
        words = [TextWord(w, int(place), int(line), hit == "1") for w, place, line, hit in map(str.split, row["words"])]
        claims[key] = Claim(words, [(int(before), word) for before, word in map(str.split, row["rivals"])])
    return claims

"""Finding a spelled name in a long list."""

import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from tickerasr.kaldi.hmm.gaussians import Scorer
from tickerasr.speech.spelling.speller import Speller

_SHORTLIST = 300  # names nearest the free reading, which are then scored on the sound
_POSTERIOR_SCALE = 0.05  # frames are far from independent, so raw likelihoods are overconfident
_NEVER = -1e9


class Match(NamedTuple):
    name: str
    score: float  # its share of the probability among the names and the free reading


class NameList:
    def __init__(self, names: Sequence[str], speller: Speller) -> None:
        self._speller = speller
        alphabet = speller.system.first.letters
        lines = "\n".join(names)
        letters = {ord(char): _as_spelled(char, alphabet) for char in set(lines) - {"\n"}}
        spellings = zip(names, lines.translate(letters).split("\n"), strict=True)
        self._spellings = {name: spelling for name, spelling in spellings if spelling}

    def matches(self, features: np.ndarray, heard: Sequence[str], count: int) -> list[Match]:
        """The `count` names that fit best, given the letters `heard`."""
        reading = "".join(heard)
        nearest = process.extract(reading, self._spellings, scorer=Levenshtein.distance, limit=_SHORTLIST)
        candidates = list(dict.fromkeys([*(spelling for spelling, _, _ in nearest), reading]))
        fits = _POSTERIOR_SCALE * _fits(self._speller, features, candidates)
        shares = dict(zip(candidates, (fits - np.logaddexp.reduce(fits)).tolist(), strict=True))
        ranked = sorted(nearest, key=lambda each: -shares[each[0]])
        return [Match(name, round(float(np.exp(shares[spelling])), 4)) for spelling, _, name in ranked[:count]]


def _as_spelled(char: str, alphabet: Sequence[str]) -> str:
    """A letter that the alphabet lacks loses its accent, or is left out."""
    small = "ı" if char == "I" and "ı" in alphabet else char.lower()
    if small in alphabet:
        return small
    return "".join(each for each in unicodedata.normalize("NFD", small.casefold()) if each in alphabet)


def _fits(speller: Speller, features: np.ndarray, spellings: Sequence[str]) -> np.ndarray:
    """For each, the best path through its letters, with optional pauses around each. Their chains lie end to end."""
    models = speller.system.first
    pause = models.gmms.num_pdfs
    states = {letter: [*pdfs, pause] for letter, pdfs in zip(models.letters, models.pdfs.tolist(), strict=True)}
    chains = [[pause, *(pdf for letter in spelling for pdf in states[letter])] for spelling in spellings]
    pdfs = np.concatenate(chains)
    lasts = np.cumsum(list(map(len, chains))) - 1
    firsts = np.append(0, lasts[:-1] + 1)
    looping, leaving = (np.append(np.log(each), 0)[pdfs] for each in (models.stay, 1 - models.stay))
    leaving[lasts] = _NEVER
    after_pause = np.setdiff1d(np.flatnonzero(pdfs == pause), [*firsts, *lasts]) + 1
    scores = np.column_stack([Scorer(models.gmms)(features), Scorer(speller.pause)(features)])
    best = np.full(len(pdfs), _NEVER)
    for start in (firsts, firsts + 1):
        best[start] = scores[0, pdfs[start]]
    for frame in scores[1:]:
        left = best + leaving
        best += looping
        np.maximum(best[1:], left[:-1], out=best[1:])
        best[after_pause] = np.maximum(best[after_pause], left[after_pause - 2])
        best += frame[pdfs]
    lengths = np.array(list(map(len, spellings)))
    return np.asarray(np.maximum(best[lasts], best[lasts - 1]) - speller.letter_penalty * lengths)

"""Runs of words that a hearing says as their line has them, less the words that can't be trusted there."""

import itertools
from collections.abc import Sequence

import numpy as np

from tickerasr.harvest.claims import Claim
from tickerasr.harvest.edits import GARBAGE
from tickerasr.kaldi.lattice.timing import TimedPhone, TimedWord

_STRETCHED = 3.3  # times the median phone's length


def without_stretched(timed: Sequence[TimedWord], phones: Sequence[TimedPhone]) -> list[TimedWord]:
    """A word that the text lacks is often heard as one long phone of its neighbour. That neighbour becomes garbage.

    A phone before a pause is long anyway.
    """
    spoken = [phone for phone in phones if not phone.is_pause]
    if not spoken:
        return list(timed)
    longest = _STRETCHED * np.median([phone.end - phone.start for phone in spoken])
    stretched = [
        phone.start
        for phone, after in itertools.pairwise(phones)
        if not phone.is_pause and not after.is_pause and phone.end - phone.start > longest
    ]
    return [
        word._replace(word=GARBAGE) if any(word.start <= start < word.end for start in stretched) else word
        for word in timed
    ]


def misfits(
    timed: Sequence[TimedWord], phones: Sequence[TimedPhone], deficits: np.ndarray, claim: Claim, garbage: float
) -> set[int]:
    """The claimed words that the text lacks, and that have a phone which fits worse than garbage would.

    The first hearing knows few words. For one that it lacks it is sure of the nearest, often with another ending.
    """
    unfit = [phone.start for phone in phones if deficits[phone.start : phone.end].mean() > garbage]
    fitting = {word.word for word in timed if not any(word.start <= start < word.end for start in unfit)}
    return {at for at, word in enumerate(claim.words) if word.is_bridged and str(at) not in fitting}


def runs_of(timed: Sequence[TimedWord], claim: Claim) -> list[list[TimedWord]]:
    """Claimed words that follow each other in the speech as they do in their line."""
    runs: list[list[TimedWord]] = []
    before = ""
    for word in timed:
        if word.word.isdecimal():
            number = int(word.word)
            if before != str(number - 1) or not claim.words[number].follows:
                runs.append([])
            runs[-1].append(word)
        before = word.word
    return runs


def trimmed(
    run: Sequence[TimedWord], claim: Claim, sizes: Sequence[int], timed: Sequence[TimedWord], weak: int
) -> list[TimedWord]:
    """Where a run leaves its line, it loses weak words, and a word that an unheard weak one may have melted into.

    A word is weak with no more than `weak` phones. It fits nearly any sound, or melts into its neighbour.
    """

    def is_doubtful(word: TimedWord, step: int) -> bool:
        number = int(word.word)
        if not claim.goes_on(number, step):
            return False
        if claim.meets_shared_words(number, step) and word == (timed[0] if step < 0 else timed[-1]):
            return False  # the line goes on across the pause, in the next segment
        beside = timed.index(word) + step
        heard = timed[beside].word if 0 <= beside < len(timed) else ""
        nothing_took_its_place = not heard or (heard.isdecimal() and int(heard) != number + step)
        return sizes[number] <= weak or (sizes[number + step] <= weak and nothing_took_its_place)

    kept = list(run)
    for edge, step in ((0, -1), (-1, 1)):
        while kept and is_doubtful(kept[edge], step):
            kept.pop(edge)
    return kept

"""Closing up widely spaced letters, each of which the reader would take for a word."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from tickerasr.filters import runs_of
from tickerasr.pictures.ticker.ink import ABOVE, BODY
from tickerasr.pictures.ticker.strip import Strip

_INKED = 80  # of 255
_FEWEST_GAPS = 6
_WIDEST_LETTER = 1.3 * BODY  # columns. Where most marks are wider, the script joins its letters
_SPACED = 0.29 * BODY  # the usual gap between letters, from which on they are widely spaced
_LETTER_GAP = 0.16 * BODY  # what that is brought to
_WORD_GAP = 0.6 * BODY
_OVER_LETTERS = 1.55  # times their gap, for one between words
_BLOCK = 8192  # columns


class Tracking(NamedTuple):
    """The usual gaps of some text, in columns."""

    letters: float
    words: float

    def kept(self, is_inked: np.ndarray) -> np.ndarray:
        """The columns that are left when each gap has lost its middle."""
        is_kept = np.ones(len(is_inked), bool)
        marks = runs_of(is_inked)
        for start, end in zip(marks[:-1, 1].tolist(), marks[1:, 0].tolist(), strict=True):
            between = (self.letters + self.words) / 2
            old = (0, self.letters, between, self.words)
            size = np.interp(end - start, old, (1, _LETTER_GAP, (_LETTER_GAP + _WORD_GAP) / 2, _WORD_GAP))
            size = min(round(size + max(end - start - self.words, 0)), end - start)
            is_kept[start + size // 2 : end - (size + 1) // 2] = False
        return np.flatnonzero(is_kept)


def inked_columns(ink: np.ndarray) -> np.ndarray:
    """Of standard ink, from 0 to 255."""
    return np.asarray(ink[ABOVE - BODY // 2 : ABOVE + BODY + BODY // 4].max(axis=0) > _INKED)


def inked_columns_of(strip: Strip) -> np.ndarray:
    starts = range(0, strip.length, _BLOCK)
    return np.concatenate([inked_columns(strip.read(start, min(start + _BLOCK, strip.length))) for start in starts])


def tracking_of(lines: Iterable[np.ndarray]) -> Tracking | None:
    """From each line's inked columns. None if the letters are set as usual."""
    marks = [runs_of(line) for line in lines]
    gaps = np.concatenate([[], *(each[1:, 0] - each[:-1, 1] for each in marks)])
    if len(gaps) < _FEWEST_GAPS or np.median(np.concatenate([np.diff(each)[:, 0] for each in marks])) > _WIDEST_LETTER:
        return None
    letters = float(np.percentile(gaps, 42))
    wider = gaps[gaps > _OVER_LETTERS * letters]
    if letters < _SPACED:
        return None
    return Tracking(letters, float(np.median(wider)) if len(wider) else 2 * letters + _WORD_GAP)


def closed_up(strip: Strip, tracking: Tracking) -> Strip:
    kept = tracking.kept(inked_columns_of(strip))
    result = Strip(strip.spool, strip.height, round(strip.window * len(kept) / strip.length), strip.mirrored)
    for start in range(0, len(kept), _BLOCK):
        columns = kept[start : start + _BLOCK]
        result.append(strip.read(int(columns[0]), int(columns[-1]) + 1)[:, columns - columns[0]])
    beyond = np.array(strip.places) - np.clip(strip.places, 0, kept[-1])
    result.places = (np.interp(strip.places, kept, np.arange(len(kept))) + beyond).tolist()
    result.times = strip.times
    return result

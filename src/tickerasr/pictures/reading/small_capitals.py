"""Small capitals are read as capitals. A band whose capitals come in two heights gets its small letters back."""

import unicodedata
from collections.abc import Sequence

import numpy as np

from tickerasr.languages.language import Language
from tickerasr.pictures.reading.band_reading import ReadPiece
from tickerasr.pictures.ticker.ink import ABOVE, BODY

_MOSTLY_CAPITALS = 0.9
_MARK_ABOVE = 230  # Unicode's combining class
_TALLER = 1.13  # times the usual height
_FEWEST_MARKED = 2  # words that open with a tall letter and go on in short ones
_TALL_STARTS = 0.25  # the least share of the stories or lines that open with a tall letter


def settle_small_letters(band: Sequence[ReadPiece], language: Language) -> None:
    letters = [item.word for read in band for item in read.glyphs if item.word[0].isalpha()]
    if not letters or sum(map(str.isupper, letters)) < _MOSTLY_CAPITALS * len(letters):
        return
    heights = list(map(_heights, band))
    usual = np.median([height for each in heights for height in each.values()])
    talls = [{at for at, height in each.items() if height > _TALLER * usual} for each in heights]
    openings = within = 0
    for read, each, tall in zip(band, heights, talls, strict=True):
        for at in (at for at in tall if not _has_accent(read.glyphs[at].word)):
            openings += at - 1 not in each and at + 1 in each and at + 1 not in tall
            within += at - 1 in each and at - 1 not in tall
    if openings < max(_FEWEST_MARKED, 4 * within) or not _starts_tall(band, heights, talls):
        return
    for read, each, tall in zip(band, heights, talls, strict=True):
        for at in each:
            # An accent that touches its letter passes for height, so inside a word its neighbours decide.
            is_doubtful = _has_accent(read.glyphs[at].word) and at - 1 in each
            among_capitals = read.glyphs[at - 1].word.isupper() and (at + 1 in tall or at + 1 not in each)
            if at not in tall or (is_doubtful and not among_capitals):
                read.rename(at, language.lower(read.glyphs[at].word))


def _starts_tall(band: Sequence[ReadPiece], heights: Sequence[dict[int, float]], talls: Sequence[set[int]]) -> bool:
    """Noise makes a few letters of blurred capitals tall too, but not those that sentences start with."""
    continued = [False, *(read.piece.continues for read in band[:-1])]
    starts = [
        min(each) in tall
        for read, is_continued, each, tall in zip(band, continued, heights, talls, strict=True)
        if each and not read.piece.cut_left and not is_continued
    ]
    return sum(starts) >= _TALL_STARTS * len(starts)


def _has_accent(letter: str) -> bool:
    return any(unicodedata.combining(mark) == _MARK_ABOVE for mark in unicodedata.normalize("NFD", letter))


def _heights(read: ReadPiece) -> dict[int, float]:
    """Of each letter above the baseline, to a fraction of a row."""
    columns, glyphs = read.piece.columns(), read.glyphs
    heights = {}
    for at in (at for at, item in enumerate(glyphs) if item.word[0].isalpha()):
        span = read.span(at)
        margin = (span.stop - span.start) // 6  # which a neighbour may reach into
        upwards = columns[span.start + margin : span.stop - margin, : ABOVE + BODY // 2].max(axis=0, initial=0)[::-1]
        if _has_accent(glyphs[at].word):
            upwards = upwards * np.logical_and.accumulate((upwards > 0.45) | (np.arange(len(upwards)) < BODY // 2 - 1))
        top = int(np.flatnonzero(upwards[:-1] > 0.4).max(initial=0))
        heights[at] = BODY / 2 + top + float(np.minimum(upwards[top : top + 2] / 0.8, 1).sum())
    return heights

"""Spaces that were read where the ink has no room for one, as after an Arabic letter that joins nothing."""

from collections.abc import Sequence

import numpy as np

from tickerasr.filters import runs_of
from tickerasr.kaldi.lattice.timing import TimedWord
from tickerasr.pictures.glyphs.alphabet import SPACE
from tickerasr.pictures.glyphs.writing import is_letter
from tickerasr.pictures.ticker.ink import ABOVE, BODY
from tickerasr.pictures.ticker.pieces import Piece

_ROWS = slice(ABOVE, ABOVE + BODY * 3 // 4)  # a tail may sweep under the next word
_INKED = 0.5
_SLACK = 3  # columns by which a glyph may be misplaced
_FEWEST_SPACES = 8
_NARROW = 0.5  # of the usual gap


def without_false_spaces(pieces: Sequence[Piece], readings: Sequence[Sequence[TimedWord]]) -> list[list[TimedWord]]:
    gaps = [_gaps(piece, glyphs) for piece, glyphs in zip(pieces, readings, strict=True)]
    widths = [width for each in gaps for width in each.values()]
    least = _NARROW * np.median(widths) if len(widths) >= _FEWEST_SPACES else 0
    return [
        [glyph for at, glyph in enumerate(glyphs) if own.get(at, least) >= least]
        for glyphs, own in zip(readings, gaps, strict=True)
    ]


def _gaps(piece: Piece, glyphs: Sequence[TimedWord]) -> dict[int, int]:
    """For each space between two letters, the columns of the widest gap there."""
    if not glyphs:
        return {}
    blanks = runs_of(piece.columns()[:, _ROWS].max(axis=1) < _INKED)
    scale = piece.width / glyphs[-1].end
    gaps = {}
    for at, (before, space, after) in enumerate(zip(glyphs, glyphs[1:], glyphs[2:], strict=False), 1):
        if space.word == SPACE and is_letter(before.word) and is_letter(after.word):
            is_there = (blanks[:, 1] > scale * space.start - _SLACK) & (blanks[:, 0] < scale * space.end + _SLACK)
            gaps[at] = int(np.diff(blanks[is_there]).max(initial=0))
    return gaps

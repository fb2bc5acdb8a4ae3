"""What reading a band gives, with any kind of reader."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from tickerasr.pictures.reading.glyph_model import AnyModel
from tickerasr.pictures.ticker.pieces import Piece
from tickerasr.timed.words import Word

_MISFIT_A_DOUBT = 3.6  # puts a mean confidence of a half at the usual --max-misfit


class BandReading(NamedTuple):
    words: list[list[Word]]  # by piece
    misfits: list[float]  # by piece: how unlike the model's glyphs it is, on the scale of --max-misfit
    adapted: Callable[[], AnyModel]
    unplaced: list[str]  # the corrected lines that it doesn't show


def misfit_by_confidence(words: Sequence[Word]) -> float:
    """For a reader that gives only confidences."""
    if not words:
        return _MISFIT_A_DOUBT
    return _MISFIT_A_DOUBT * float(np.average([1 - w.confidence for w in words], weights=[len(w.text) for w in words]))


def spread(pieces: Sequence[Piece], columns: int) -> list[Piece]:
    """Evenly spaced pieces with about this many columns in all."""
    count = int(np.ceil(len(pieces) * min(max(columns, 1) / sum(piece.width for piece in pieces), 1)))
    return [pieces[int(at)] for at in (np.arange(count) + 0.5) * len(pieces) / count]

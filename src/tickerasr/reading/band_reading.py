"""What reading a band gives, with any kind of reader."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from tickerasr.formats.timed import Word
from tickerasr.reading.glyph_model import AnyModel
from tickerasr.ticker.pieces import Piece


class BandReading(NamedTuple):
    words: list[list[Word]]  # by piece
    misfits: list[float]  # by piece: how unlike the model's glyphs it is, on the scale of --max-misfit
    adapted: Callable[[], AnyModel]
    unplaced: list[str]  # the corrected lines that it doesn't show


def spread(pieces: Sequence[Piece], columns: int) -> list[Piece]:
    """Evenly spaced pieces with about this many columns in all."""
    count = int(np.ceil(len(pieces) * min(max(columns, 1) / sum(piece.width for piece in pieces), 1)))
    return [pieces[int(at)] for at in (np.arange(count) + 0.5) * len(pieces) / count]

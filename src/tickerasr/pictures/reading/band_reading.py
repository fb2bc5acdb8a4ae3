"""What reading a band gives, with any kind of reader."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tickerasr.kaldi.lattice.timing import TimedWord
from tickerasr.pictures.reading.glyph_model import AnyModel
from tickerasr.pictures.ticker.pieces import Piece
from tickerasr.timed.words import Word

_LONG_WORD = 12  # characters
_MISFIT_A_DOUBT = 3.6  # puts a mean confidence of a half at the usual --max-misfit


@dataclass(eq=False)
class ReadPiece:
    """A piece and its glyphs, which are changed in place as its band's doubtful ones are settled."""

    piece: Piece
    glyphs: list[TimedWord]

    def span(self, at: int) -> slice:
        """A glyph's columns."""
        glyph = self.glyphs[at]
        return slice(*(round(frame * self.piece.width / self.glyphs[-1].end) for frame in (glyph.start, glyph.end)))

    def rename(self, at: int, word: str) -> None:
        self.glyphs[at] = self.glyphs[at]._replace(word=word)


class BandReading(NamedTuple):
    words: list[list[Word]]  # by piece
    misfits: list[float]  # by piece: how unlike the model's glyphs it is, on the scale of --max-misfit
    adapted: Callable[[], AnyModel]
    unplaced: list[str]  # the corrected lines that it doesn't show


def sureness(word: Word) -> float:
    """Its confidence. A script without spaces has whole phrases for words, and those get that of a word's length."""
    return float(word.confidence ** min(_LONG_WORD / len(word.text), 1))


def misfit_by_confidence(words: Sequence[Word]) -> float:
    """For a reader that gives only confidences."""
    if not words:
        return _MISFIT_A_DOUBT
    return _MISFIT_A_DOUBT * float(np.average([1 - w.confidence for w in words], weights=[len(w.text) for w in words]))


def spread(pieces: Sequence[Piece], columns: int) -> list[Piece]:
    """Evenly spaced pieces with about this many columns in all."""
    count = int(np.ceil(len(pieces) * min(max(columns, 1) / sum(piece.width for piece in pieces), 1)))
    return [pieces[int(at)] for at in (np.arange(count) + 0.5) * len(pieces) / count]

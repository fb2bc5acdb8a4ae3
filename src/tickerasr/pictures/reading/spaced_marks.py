"""Some channels put a space before a stop, a comma or a colon. The language model expects none, so the ink decides."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tickerasr.filters import runs_of
from tickerasr.kaldi.lattice.timing import TimedWord
from tickerasr.pictures.glyphs.alphabet import SPACE
from tickerasr.pictures.reading.signs import span_of
from tickerasr.pictures.ticker.ink import ABOVE, BODY
from tickerasr.pictures.ticker.pieces import Piece

_KINDS = (frozenset(".,"), frozenset(":;?!"))  # French spaces only the second
_MARKS = frozenset().union(*_KINDS)
_ROWS = slice(ABOVE, ABOVE + BODY + BODY // 8)
_INK = 0.3
_APART = 0.75  # of the usual gap between words
_TOGETHER = 0.55  # likewise
_FEWEST_SPACES = 5
_FEWEST_APART = 2


class _Gap(NamedTuple):
    """The blank between two glyphs."""

    piece: int
    at: int  # the place of the right one
    left: str
    right: str
    width: int
    has_space: bool
    ends_word: bool  # a space follows the right one


def with_spaced_marks(pieces: Sequence[Piece], readings: Sequence[Sequence[TimedWord]]) -> list[list[TimedWord]]:
    """Put back the spaces round a kind of mark, if most of the band's stand as far from their words as words do."""
    result = [list(glyphs) for glyphs in readings]
    gaps = [gap for number, piece in enumerate(pieces) for gap in _gaps(number, piece, readings[number])]
    spaces = [gap.width for gap in gaps if gap.has_space and gap.left.isalnum() and gap.right.isalnum()]
    if len(spaces) < _FEWEST_SPACES:
        return result
    usual = np.median(spaces)
    lost: set[_Gap] = set()
    for kind in _KINDS:
        finals = [gap for gap in gaps if gap.right in kind and gap.ends_word]
        apart = sum(gap.width > _APART * usual for gap in finals)
        if apart >= _FEWEST_APART and apart > len(finals) / 2:
            lost.update(gap for gap in finals if gap.width > _TOGETHER * usual)
            lost.update(gap for gap in gaps if kind & {gap.left, gap.right} and gap.width > _APART * usual)
    for gap in sorted(lost, reverse=True):
        if not gap.has_space:
            right = result[gap.piece][gap.at]
            result[gap.piece].insert(gap.at, right._replace(word=SPACE, end=right.start))
    return result


def _gaps(number: int, piece: Piece, glyphs: Sequence[TimedWord]) -> Iterator[_Gap]:
    """Those between words, and those beside marks. Two marks, such as the dots of an ellipsis, belong together."""
    inked = piece.columns()[:, _ROWS].max(axis=1) > _INK
    drawn = [at for at, glyph in enumerate(glyphs) if glyph.word != SPACE]
    for before, at in itertools.pairwise(drawn):
        left = glyphs[before].word
        right = glyphs[at].word
        has_space = at > before + 1
        if has_space or (left in _MARKS) != (right in _MARKS):
            width = _widest_blank(inked, span_of(piece, glyphs, before), span_of(piece, glyphs, at))
            ends_word = at + 1 == len(glyphs) or glyphs[at + 1].word == SPACE
            yield _Gap(number, at, left, right, width, has_space, ends_word)


def _widest_blank(inked: np.ndarray, left: slice, right: slice) -> int:
    """Of those that start between the middles of two glyphs. One that runs on past a faint glyph doesn't count."""
    first = (left.start + left.stop) // 2
    last = (right.start + right.stop) // 2
    blanks = (first + runs_of(~inked[first : right.stop + 1])).tolist()
    return max((end - start for start, end in blanks if start < last and end <= right.stop), default=0)

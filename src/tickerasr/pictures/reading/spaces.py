"""Spaces that the language model missed or imagined, settled by the gaps in a whole band's ink."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tickerasr.filters import runs_of
from tickerasr.pictures.glyphs.alphabet import SPACE
from tickerasr.pictures.glyphs.writing import is_letter
from tickerasr.pictures.reading.band_reading import ReadPiece
from tickerasr.pictures.ticker.ink import ABOVE, BODY

_KINDS = (frozenset(".,"), frozenset(":;?!"))  # French spaces only the second
_MARKS = frozenset().union(*_KINDS)
_ROWS = slice(ABOVE, ABOVE + BODY + BODY // 8)
_INK = 0.3
_APART = 0.75  # of the usual gap between words
_TOGETHER = 0.55  # likewise
_FEWEST_SPACES = 5
_FEWEST_APART = 2
# These are for dropping false spaces.
_ABOVE_TAILS = slice(ABOVE, ABOVE + BODY * 3 // 4)  # rows. A tail may sweep under the next word
_SOLID = 0.5  # a level of ink
_SLACK = 3  # columns by which a glyph may be misplaced
_FEWEST_TO_DROP = 8  # spaces in a band, for any to be dropped
_NARROW = 0.5  # of the usual gap


class _Gap(NamedTuple):
    """The blank between two glyphs."""

    read: ReadPiece
    at: int  # the place of the right one
    left: str
    right: str
    width: int
    has_space: bool
    ends_word: bool  # a space follows the right one


def settle_spaced_marks(band: Sequence[ReadPiece]) -> None:
    """Some channels put a space before a stop, a comma or a colon, where the language model expects none.

    Put back the spaces round a kind of mark, if most of the band's stand as far from their words as words do.
    """
    gaps = [gap for read in band for gap in _gaps(read)]
    spaces = [gap.width for gap in gaps if gap.has_space and gap.left[0].isalnum() and gap.right[0].isalnum()]
    if len(spaces) < _FEWEST_SPACES:
        return
    usual = np.median(spaces)
    lost: set[_Gap] = set()
    for kind in _KINDS:
        finals = [gap for gap in gaps if gap.right in kind and gap.ends_word]
        apart = sum(gap.width > _APART * usual for gap in finals)
        if apart >= _FEWEST_APART and apart > len(finals) / 2:
            lost.update(gap for gap in finals if gap.width > _TOGETHER * usual)
            lost.update(gap for gap in gaps if kind & {gap.left, gap.right} and gap.width > _APART * usual)
    for gap in reversed(gaps):
        if gap in lost and not gap.has_space:
            right = gap.read.glyphs[gap.at]
            gap.read.glyphs.insert(gap.at, right._replace(word=SPACE, end=right.start))


def _gaps(read: ReadPiece) -> Iterator[_Gap]:
    """Those between words, and those beside marks. Two marks, such as the dots of an ellipsis, belong together."""
    glyphs = read.glyphs
    inked = read.piece.columns()[:, _ROWS].max(axis=1) > _INK
    drawn = [at for at, glyph in enumerate(glyphs) if glyph.word != SPACE]
    for before, at in itertools.pairwise(drawn):
        left = glyphs[before].word
        right = glyphs[at].word
        has_space = at > before + 1
        if has_space or (left in _MARKS) != (right in _MARKS):
            width = _widest_blank(inked, read.span(before), read.span(at))
            ends_word = at + 1 == len(glyphs) or glyphs[at + 1].word == SPACE
            yield _Gap(read, at, left, right, width, has_space, ends_word)


def _widest_blank(inked: np.ndarray, left: slice, right: slice) -> int:
    """Of those that start between the middles of two glyphs. One that runs on past a faint glyph doesn't count."""
    first = (left.start + left.stop) // 2
    last = (right.start + right.stop) // 2
    blanks = (first + runs_of(~inked[first : right.stop + 1])).tolist()
    return max((end - start for start, end in blanks if start < last and end <= right.stop), default=0)


def drop_false_spaces(band: Sequence[ReadPiece]) -> None:
    """Those that were read where the ink has no room for one, as after an Arabic letter that joins nothing."""
    gaps = list(map(_gaps_at_spaces, band))
    widths = [width for each in gaps for width in each.values()]
    least = _NARROW * np.median(widths) if len(widths) >= _FEWEST_TO_DROP else 0
    for read, own in zip(band, gaps, strict=True):
        read.glyphs = [glyph for at, glyph in enumerate(read.glyphs) if own.get(at, least) >= least]


def _gaps_at_spaces(read: ReadPiece) -> dict[int, int]:
    """For each space between two letters, the columns of the widest gap there."""
    piece, glyphs = read.piece, read.glyphs
    if not glyphs:
        return {}
    blanks = runs_of(piece.columns()[:, _ABOVE_TAILS].max(axis=1) < _SOLID)
    scale = piece.width / glyphs[-1].end
    gaps = {}
    for at, (before, space, after) in enumerate(zip(glyphs, glyphs[1:], glyphs[2:], strict=False), 1):
        if space.word == SPACE and is_letter(before.word) and is_letter(after.word):
            is_there = (blanks[:, 1] > scale * space.start - _SLACK) & (blanks[:, 0] < scale * space.end + _SLACK)
            gaps[at] = int(np.diff(blanks[is_there]).max(initial=0))
    return gaps

"""A logo that looks like a character or two is told by its size: it is taller than capitals, and hangs below them."""

import string
from collections.abc import Sequence

import numpy as np

from tickerasr.filters import runs_of
from tickerasr.pictures.glyphs.alphabet import PICTURE, SPACE, in_one_script
from tickerasr.pictures.reading.band_reading import ReadPiece
from tickerasr.pictures.ticker.ink import ABOVE, BODY

_OF_FULL_HEIGHT = frozenset(string.ascii_uppercase + string.digits + "bdhkБГЖЗИЛПЧШЭЮЯб") - set("JQ")
_ON_THE_LINE = _OF_FULL_HEIGHT | set("acemnorsuvwxz.:*=%")
_MOST_GLYPHS = 3
_INK = 0.3
_PALE = 0.14
_USUAL_HALO = 90  # the percentile, among the letters, of the ink just under them
_OVER_HALO = 2.0
_TALLER = 1.2  # in heights of a capital
_LOWER = 0.1  # in heights of a capital


def settle_logos(band: Sequence[ReadPiece]) -> None:
    for read in band:
        columns, glyphs = read.piece.columns(), read.glyphs
        plain = [in_one_script(item.word, -1) for item in glyphs]
        words = runs_of(np.array([item.word not in (SPACE, PICTURE) for item in glyphs], bool)).tolist()
        inside = [at for first, last in words if last - first > _MOST_GLYPHS for at in range(first, last)]
        letters = [columns[read.span(at)] for at in inside if plain[at] in _OF_FULL_HEIGHT]
        if not letters:
            continue
        top, baseline = np.median([_extent(letter) for letter in letters], axis=0)
        halo = _halo(letters, round(baseline) + 1)
        for first, last in words:
            if last - first <= _MOST_GLYPHS and _ON_THE_LINE.issuperset(plain[first:last]):
                span = slice(read.span(first).start, read.span(last - 1).stop)
                faintest = max(_faintest(columns, span, round(baseline) + 2), _OVER_HALO * halo)
                own_top, bottom = _extent(columns[span], faintest)
                if bottom - own_top > _TALLER * (baseline - top) and bottom > baseline + _LOWER * (baseline - top):
                    glyphs[first:last] = [item._replace(word=PICTURE) for item in glyphs[first:last]]


def _halo(letters: Sequence[np.ndarray], row: int) -> float:
    """Blur and compression leave pale ink under every letter, in this `row`, and that must not pass for a rim."""
    return float(np.percentile([letter[:, row : row + 1].max(initial=0) for letter in letters], _USUAL_HALO))


def _faintest(columns: np.ndarray, span: slice, row: int) -> float:
    """A logo's rim may be pale. That counts where the strip around it is clean, in this `row` under the letters."""
    around = columns[max(span.start - 4 * BODY, 0) : span.stop + 4 * BODY, min(row, columns.shape[1] - 1)]
    return float(np.clip(4 * np.median(around), _PALE, _INK))


def _extent(columns: np.ndarray, least: float = _INK) -> tuple[int, int]:
    """The rows of the ink that runs unbroken through the body."""
    runs = runs_of(columns.max(axis=0, initial=0) > least).tolist()
    return next(((top, bottom) for top, bottom in runs if top <= ABOVE + BODY // 2 < bottom), (ABOVE, ABOVE + BODY))

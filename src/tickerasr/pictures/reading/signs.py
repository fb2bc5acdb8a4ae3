"""Signs that fonts draw too alike to tell one by one, settled by their ink over a whole band."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from tickerasr.kaldi.lattice.timing import TimedWord
from tickerasr.pictures.glyphs.alphabet import SPACE
from tickerasr.pictures.ticker.ink import ABOVE, BODY
from tickerasr.pictures.ticker.pieces import Piece

_DOUBLE_QUOTES = ('"', "“", "”", "„")
_CURL = 0.3  # rows
_DASHES = ("-", "–", "—")


def with_quotes(pieces: Sequence[Piece], readings: list[list[TimedWord]]) -> list[list[TimedWord]]:
    """A slanted straight quote looks like a curly one. But curly quotes open and close with different shapes."""
    opens = {
        (number, at): at == 0 or glyphs[at - 1].word in (SPACE, "(")
        for number, glyphs in enumerate(readings)
        for at, item in enumerate(glyphs)
        if item.word in _DOUBLE_QUOTES
    }
    shapes = [[readings[n][at].word for (n, at), own in opens.items() if own == side] for side in (False, True)]
    closing, opening = (max(_DOUBLE_QUOTES, key=found.count) for found in shapes)
    curly = opening == "„"
    if opening + closing == "“”":  # the language model says so of any slanted pair, so look at the ink
        depths = {place: _depth(pieces[place[0]], readings[place[0]], place[1]) for place in opens}
        low, high = (np.median([depths[place] for place in opens if opens[place] == side]) for side in (True, False))
        curly = bool(low - high > _CURL)
    for (number, at), opener in opens.items():
        shape = (opening if opener else closing.replace('"', "“")) if curly else '"'
        readings[number][at] = readings[number][at]._replace(word=shape)
    counts = Counter(item.word for glyphs in readings for item in glyphs)
    single = {"'": "’"} if counts["’"] > (1 if curly else 4) * counts["'"] + (not curly) else {"’": "'", "‘": "'"}
    return [[item._replace(word=single.get(item.word, item.word)) for item in glyphs] for glyphs in readings]


def span_of(piece: Piece, glyphs: Sequence[TimedWord], at: int) -> slice:
    """A glyph's columns."""
    return slice(*(round(frame * piece.width / glyphs[-1].end) for frame in (glyphs[at].start, glyphs[at].end)))


def _ink_of(piece: Piece, glyphs: Sequence[TimedWord], at: int) -> np.ndarray:
    return piece.columns()[span_of(piece, glyphs, at)]


def _depth(piece: Piece, glyphs: Sequence[TimedWord], at: int) -> float:
    """The row on which a quote's ink is centred. An opening curly quote is heavy below, and a closing one above."""
    profile = (_ink_of(piece, glyphs, at)[:, : ABOVE + BODY // 2] ** 2).sum(axis=0)
    return float(profile @ np.arange(len(profile)) / max(profile.sum(), 1e-9))


def with_hyphens(pieces: Sequence[Piece], readings: Sequence[Sequence[TimedWord]]) -> list[list[TimedWord]]:
    """A short hyphen passes for a space. But it has a stroke at mid-height, and far less blank than spaces do."""
    blanks = {}
    strokes = {}
    for number, (piece, glyphs) in enumerate(zip(pieces, readings, strict=True)):
        columns = piece.columns()
        middle = np.isin(np.arange(columns.shape[1]), range(ABOVE + BODY // 4, ABOVE + BODY * 7 // 8))
        inside, outside = (columns[:, rows].max(axis=1) > 0.3 for rows in (middle, ~middle))
        for at in range(1, len(glyphs) - 1):
            if glyphs[at].word == SPACE and all(glyphs[side].word.isalnum() for side in (at - 1, at + 1)):
                span = span_of(piece, glyphs, at)
                blanks[number, at] = (~inside[span]).sum()
                strokes[number, at] = (inside & ~outside)[span].sum()
    result = [list(glyphs) for glyphs in readings]
    usual = np.median([*blanks.values()] or [0])
    for (number, at), blank in blanks.items():
        if blank < usual / 2 and strokes[number, at] >= BODY / 5:
            result[number][at] = result[number][at]._replace(word="-")
    return result


def with_dashes(pieces: Sequence[Piece], readings: Sequence[Sequence[TimedWord]]) -> list[list[TimedWord]]:
    """One font's hyphen is as long as another's dash. So measure each against the hyphens inside this band's words."""
    widths = {}
    inside = []
    for number, (piece, glyphs) in enumerate(zip(pieces, readings, strict=True)):
        for at in (at for at, item in enumerate(glyphs) if item.word in _DASHES):
            stroke = _ink_of(piece, glyphs, at)[:, ABOVE + BODY // 4 : ABOVE + BODY * 3 // 4].max(axis=1)
            widths[number, at] = stroke.sum() / max(stroke.max(initial=0), 0.1)
            if 0 < at < len(glyphs) - 1 and all(
                len(g.word) == 1 and g.word.isalpha() for g in (glyphs[at - 1], glyphs[at + 1])
            ):
                inside.append(widths[number, at])
    result = [list(glyphs) for glyphs in readings]
    for (number, at), width in widths.items():
        ratio = width / np.median(inside) if inside else 0
        item = result[number][at]
        if inside and (ratio < 1.2 or (ratio > 1.35 and item.word == "-")):
            result[number][at] = item._replace(word="-" if ratio < 1.2 else "–")
        elif not inside and width < 0.68 * BODY:  # an en dash is half an em, and no body is taller than 0.74 em
            result[number][at] = item._replace(word="-")
    return result

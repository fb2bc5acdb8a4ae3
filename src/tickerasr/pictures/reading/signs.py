"""Signs that fonts draw too alike to tell one by one, settled by their ink over a whole band."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from tickerasr.pictures.glyphs.alphabet import SPACE
from tickerasr.pictures.reading.band_reading import ReadPiece
from tickerasr.pictures.ticker.ink import ABOVE, BODY

_DOUBLE_QUOTES = ('"', "“", "”", "„")
_CURL = 0.15  # rows
_DASHES = ("-", "–", "—")


def settle_quotes(band: Sequence[ReadPiece]) -> None:
    """A slanted straight quote looks like a curly one. But curly quotes open and close with different shapes."""
    opens = {
        (read, at): at == 0 or read.glyphs[at - 1].word in (SPACE, "(")
        for read in band
        for at, item in enumerate(read.glyphs)
        if item.word in _DOUBLE_QUOTES
    }
    sides = [[place for place in opens if opens[place] == side] for side in (True, False)]
    opening, closing = (max(_DOUBLE_QUOTES, key=[read.glyphs[at].word for read, at in side].count) for side in sides)
    curly = opening == "„" or (opening == "“" and not sides[1])
    if opening + closing == "“”":  # so a slanted pair may be read too
        low, high = (np.median([_depth(read, at) for read, at in side]) for side in sides)
        curly = bool(low - high > _CURL)
    for (read, at), opener in opens.items():
        read.rename(at, (opening if opener else closing.replace('"', "“")) if curly else '"')
    counts = Counter(item.word for read in band for item in read.glyphs)
    are_singles_curly = counts["’"] + counts["‘"] > (1 if curly else 4) * counts["'"] + (not curly)
    single = {"'": "’"} if are_singles_curly else {"’": "'", "‘": "'"}
    for read in band:
        read.glyphs = [item._replace(word=single.get(item.word, item.word)) for item in read.glyphs]


def _depth(read: ReadPiece, at: int) -> float:
    """The row on which a quote's ink is centred. An opening curly quote is heavy below, and a closing one above."""
    profile = (read.piece.columns()[read.span(at), : ABOVE + BODY // 2] ** 2).sum(axis=0)
    return float(profile @ np.arange(len(profile)) / max(profile.sum(), 1e-9))


def settle_hyphens(band: Sequence[ReadPiece]) -> None:
    """A short hyphen passes for a space. But it has a stroke at mid-height, and far less blank than spaces do."""
    blanks = {}
    strokes = {}
    for read in band:
        columns, glyphs = read.piece.columns(), read.glyphs
        middle = np.isin(np.arange(columns.shape[1]), range(ABOVE + BODY // 4, ABOVE + BODY * 7 // 8))
        inside, outside = (columns[:, rows].max(axis=1) > 0.3 for rows in (middle, ~middle))
        for at in range(1, len(glyphs) - 1):
            if glyphs[at].word == SPACE and all(glyphs[side].word.isalnum() for side in (at - 1, at + 1)):
                blanks[read, at] = (~inside[read.span(at)]).sum()
                strokes[read, at] = (inside & ~outside)[read.span(at)].sum()
    usual = np.median([*blanks.values()] or [0])
    for (read, at), blank in blanks.items():
        if blank < usual / 2 and strokes[read, at] >= BODY / 5:
            read.rename(at, "-")


def settle_dashes(band: Sequence[ReadPiece]) -> None:
    """One font's hyphen is as long as another's dash. So measure each against the hyphens inside this band's words."""
    widths = {}
    inside = []
    for read in band:
        words = [item.word for item in read.glyphs]
        for at in (at for at, word in enumerate(words) if word in _DASHES):
            stroke = read.piece.columns()[read.span(at), ABOVE + BODY // 4 : ABOVE + BODY * 3 // 4].max(axis=1)
            widths[read, at] = stroke.sum() / max(stroke.max(initial=0), 0.1)
            if 0 < at < len(words) - 1 and all(w[0].isalpha() for w in (words[at - 1], words[at + 1])):
                inside.append(widths[read, at])
    for (read, at), width in widths.items():
        ratio = width / np.median(inside) if inside else 0
        if inside and (ratio < 1.2 or (ratio > 1.35 and read.glyphs[at].word == "-")):
            read.rename(at, "-" if ratio < 1.2 else "–")
        elif not inside and width < 0.68 * BODY:  # an en dash is half an em, and no body is taller than 0.74 em
            read.rename(at, "-")

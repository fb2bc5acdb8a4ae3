"""From recognised glyphs to words and stories."""

import itertools
import re
from collections.abc import Iterator, Sequence

from tickerasr.kaldi.lattice.timing import TimedWord
from tickerasr.pictures.glyphs.alphabet import ARROWS, PICTURE, character
from tickerasr.pictures.reading.band_reading import ReadPiece
from tickerasr.pictures.reading.logos import settle_logos
from tickerasr.pictures.reading.lookalikes import Lookalikes
from tickerasr.pictures.reading.signs import settle_dashes, settle_quotes
from tickerasr.pictures.reading.small_capitals import settle_small_letters
from tickerasr.pictures.reading.spaces import drop_false_spaces, settle_spaced_marks
from tickerasr.pictures.ticker.pieces import Piece
from tickerasr.timed.stories import Story
from tickerasr.timed.words import Word

_CLOSING = (['"'], ["”"])
_SEPARATOR = re.compile(rf"[{PICTURE}|]+|[+*/]{{2,}}|\*")


def words_of_band(band: Sequence[ReadPiece], lookalikes: Lookalikes) -> list[list[Word]]:
    """Each piece's words, once its logos, its signs and its small capitals have been settled over the whole band."""
    settle_logos(band)
    settle_dashes(band)
    settle_quotes(band)
    if lookalikes.writing.is_plain:
        settle_small_letters(band, lookalikes.language)
        settle_spaced_marks(band)
    elif lookalikes.writing.is_right_to_left:
        drop_false_spaces(band)
    return [_words(read.piece, _with_arrows(read.glyphs), lookalikes) for read in band]


def _with_arrows(glyphs: Sequence[TimedWord]) -> list[TimedWord]:
    """Beside a figure a triangle says which way it went. Anywhere else it is a bullet."""
    result = list(glyphs)
    for at, item in enumerate(glyphs):
        if item.word in ARROWS and not any(near.word.isdigit() for near in glyphs[max(at - 3, 0) : at + 4]):
            result[at] = item._replace(word=PICTURE)
    return result


def _words(piece: Piece, glyphs: Sequence[TimedWord], lookalikes: Lookalikes) -> list[Word]:
    """In the order of reading. A word is as sure as its least sure glyph."""
    writing = lookalikes.writing
    groups: list[list[TimedWord]] = [[]]
    for at, name in writing.reading_order([character(item.word) for item in glyphs]):
        if name in (" ", PICTURE):
            groups += [[glyphs[at]], []] if name == PICTURE else [[]]
        else:
            groups[-1].append(glyphs[at]._replace(word=name))
    groups = list(filter(None, groups))
    if len(groups) > 1 and not piece.continues and [item.word for item in groups[-1]] in _CLOSING:
        groups[-2:] = [groups[-2] + groups[-1]]  # some fonts leave room after a full stop
    spans = [(min(item.start for item in group), max(item.end for item in group)) for group in groups]
    texts = lookalikes([writing.spelled([item.word for item in group]) for group in groups])
    words = []
    for text, group, span in zip(texts, groups, spans, strict=True):
        start, end = sorted(round(piece.time_at(frame / glyphs[-1].end), 3) for frame in span)
        cut_off = (piece.cut_left and span == min(spans)) or (piece.cut_right and span == max(spans))
        words.append(Word(text, start, end, round(min(item.confidence for item in group), 3), cut_off))
    return words


def stories_in(pieces: Sequence[Piece], readings: Sequence[Sequence[Word]], right_to_left: bool) -> Iterator[Story]:
    """One band's stories, which end at a wide gap or at a separator such as • or +++."""
    parts: list[Sequence[Word]] = []  # of one text, from left to right
    for piece, words in zip(pieces, readings, strict=True):
        parts.append(words)
        if not piece.continues:
            text = itertools.chain(*(reversed(parts) if right_to_left else parts))
            runs = itertools.groupby(text, lambda word: bool(_SEPARATOR.fullmatch(word.text)))
            yield from (Story(tuple(run), piece.band) for is_separator, run in runs if not is_separator)
            parts = []

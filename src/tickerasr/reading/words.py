"""From recognised glyphs to words and stories."""

import re
from collections.abc import Iterator, Sequence

from tickerasr.formats.timed import Word
from tickerasr.glyphs.alphabet import ARROWS, PICTURE, SPACE, cyrillic_lead, in_one_script
from tickerasr.lattice.timing import TimedWord
from tickerasr.reading.logos import with_logos
from tickerasr.reading.signs import with_dashes, with_quotes
from tickerasr.reading.small_capitals import with_small_letters
from tickerasr.reading.story import Story
from tickerasr.text.language import Language
from tickerasr.ticker.pieces import Piece

_SEPARATOR = re.compile(rf"[{PICTURE}|]+|[+*/]{{2,}}|\*")
_NUMBER = re.compile(r"(?<!\w)(?:З?\d[\dOoОЗ.,:-]*|[ЗOО][OО\d]*[.,:]\d[\dOoОЗ.,:-]*)(?!\w)")
_LETTER_ZERO = re.compile(r"(?<![\d.,:-])0(?=[^\W\d]{2})|(?<=[^\W\d]{3})0(?!\d)")
_LETTERS = re.compile(r"[^\W\d]{4,}")
_ALIKE_IN_BOTH_CASES = "cosuvwxz"
_DIGITS = str.maketrans("OoОЗ", "0003")


def words_of_band(
    pieces: Sequence[Piece], readings: Sequence[Sequence[TimedWord]], language: Language
) -> list[list[Word]]:
    """Each piece's words, once its logos, its signs and its small capitals have been settled over the whole band."""
    settled = with_logos(pieces, readings)
    settled = with_quotes(pieces, with_dashes(pieces, settled))
    settled = with_small_letters(pieces, settled, language)
    return [_words(piece, _with_arrows(glyphs)) for piece, glyphs in zip(pieces, settled, strict=True)]


def _with_arrows(glyphs: Sequence[TimedWord]) -> list[TimedWord]:
    """Beside a figure a triangle says which way it went. Anywhere else it is a bullet."""
    result = list(glyphs)
    for at, item in enumerate(glyphs):
        if item.word in ARROWS and not any(near.word.isdigit() for near in glyphs[max(at - 3, 0) : at + 4]):
            result[at] = item._replace(word=PICTURE)
    return result


def _words(piece: Piece, glyphs: Sequence[TimedWord]) -> list[Word]:
    """A word is as sure as its least sure glyph."""
    groups: list[list[TimedWord]] = [[]]
    for item in glyphs:
        if item.word in (SPACE, PICTURE):
            groups += [[item], []] if item.word == PICTURE else [[]]
        else:
            groups[-1].append(item)
    lead = cyrillic_lead(item.word for item in glyphs)
    groups, words = list(filter(None, groups)), []
    for at, group in enumerate(groups):
        start, end = sorted(
            round(piece.time_at(frame / glyphs[-1].end), 3) for frame in (group[0].start, group[-1].end)
        )
        cut_off = (piece.cut_left and at == 0) or (piece.cut_right and at == len(groups) - 1)
        text = "".join(item.word for item in group)
        text = _NUMBER.sub(lambda number: number[0].translate(_DIGITS), text)
        text = in_one_script(_LETTER_ZERO.sub("O", text), lead)
        text = _LETTERS.sub(lambda letters: _in_one_case(letters[0]), text)
        words.append(Word(text, start, end, round(min(item.confidence for item in group), 3), cut_off))
    return words


def _in_one_case(letters: str) -> str:
    """Capitals of another size than the band's come out as "woRLD". A plural such as "CEOs" stays."""
    telling = [letter for letter in letters if letter.lower() not in _ALIKE_IN_BOTH_CASES]
    is_capitals = len(telling) > 1 and all(map(str.isupper, telling))
    return letters.upper() if is_capitals and not letters[:-1].isupper() else letters


def stories_in(pieces: Sequence[Piece], readings: Sequence[Sequence[Word]]) -> Iterator[Story]:
    """One band's stories, which end at a wide gap or at a separator such as • or +++."""
    story: list[Word] = []
    for piece, words in zip(pieces, readings, strict=True):
        for word in [*words, *([] if piece.continues else [None])]:
            if word and not _SEPARATOR.fullmatch(word.text):
                story.append(word)
            elif story:
                yield Story(tuple(story), piece.band)
                story = []

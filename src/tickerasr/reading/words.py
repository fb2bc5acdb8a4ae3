"""From recognised glyphs to words and stories."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from tickerasr.formats.timed import Word
from tickerasr.lattice.timing import TimedWord
from tickerasr.reading.alphabet import PICTURE, SPACE, in_one_script
from tickerasr.reading.story import Story
from tickerasr.text.language import Language
from tickerasr.ticker.pieces import Piece

_SEPARATOR = re.compile(rf"[{PICTURE}|]+|[+*/]{{2,}}|\*")
_NUMBER = re.compile(r"\W*\d[\dOoО.,:]*\W*")
_ZEROS = str.maketrans("OoО", "000")


def words_in(piece: Piece, glyphs: Sequence[TimedWord], language: Language) -> list[Word]:
    """A word is as sure as its least sure glyph."""
    groups: list[list[TimedWord]] = [[]]
    for item in glyphs:
        if item.word in (SPACE, PICTURE):
            groups += [[item], []] if item.word == PICTURE else [[]]
        else:
            groups[-1].append(item)
    groups, words = list(filter(None, groups)), []
    for at, group in enumerate(groups):
        start, end = sorted(round(piece.time_at(frame / glyphs[-1].end), 3) for frame in (group[0].start, group[-1].end))
        cut_off = (piece.cut_left and at == 0) or (piece.cut_right and at == len(groups) - 1)
        text = "".join(item.word for item in group)
        text = text.translate(_ZEROS) if _NUMBER.fullmatch(text) else in_one_script(text, language)
        words.append(Word(text, start, end, round(min(item.confidence for item in group), 3), cut_off))
    return words


def stories_in(pieces: Sequence[Piece], readings: Sequence[Sequence[Word]]) -> Iterator[Story]:
    """One band's stories, which end at a wide gap or at a separator such as • or +++."""
    table = _house_style(word.text for words in readings for word in words)
    story: list[Word] = []
    for piece, words in zip(pieces, readings, strict=True):
        for word in [*words, *([] if piece.continues else [None])]:
            if word and not _SEPARATOR.fullmatch(word.text):
                story.append(replace(word, text=word.text.translate(table)))
            elif story:
                yield Story(tuple(story), piece.band)
                story = []


def _house_style(words: Iterable[str]) -> dict[int, str]:
    """Straight and curly quotes look much alike at this size, but a channel keeps to one kind. The clear majority wins."""
    counts = Counter("".join(words))
    curly = 3 * counts["'"] + 3 * counts['"'] < counts["’"] + counts["“"] + counts["”"]
    return {ord("'"): "’"} if curly else {ord("’"): "'", ord("“"): '"', ord("”"): '"'}

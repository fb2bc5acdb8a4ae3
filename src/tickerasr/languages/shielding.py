"""Keeping a language's unusual letters from the rules for punctuation and numbers, which see ordinary ones instead."""

import itertools
import unicodedata
from collections.abc import Iterator

import regex

from tickerasr.languages.language import Language

_STAND_INS = 0x12000  # cuneiform, whose letters have no case and no other forms
_DRAWN_AS_APOSTROPHES = "ʼ"


class Shield:
    def __init__(self, language: Language) -> None:
        signs = [c for c in language.letters if unicodedata.category(c)[0] not in "LM" and c != "'"]
        unstable = [c for c in language.letters if c.isalpha() and _is_unstable(c) and c not in language.respell]
        self._opening, self._closing = (
            {sign for sign in signs if edge in language.signs.get(sign, [edge])} for edge in ("start", "end")
        )
        self._letters = {ord(letter): _STAND_INS + at for at, letter in enumerate(unstable)}
        self._signs = {ord(sign): _STAND_INS + at for at, sign in enumerate(signs, len(unstable))}
        self._back = {stand_in: own for own, stand_in in (self._letters | self._signs).items()}
        own = regex.escape("".join(signs))
        letter = r"\p{L}\p{M}"
        self._word = regex.compile(rf"([{own}\d]*+)([{letter}](?:[{own}{letter}'’]*[{letter}])?)([{own}\d'’]*)")

    def hidden(self, text: str) -> str:
        text = text.translate(self._letters) if self._letters else text
        return self._word.sub(self._hidden, text) if self._signs else text

    def shown(self, words: list[str]) -> list[str]:
        return [word.translate(self._back) for word in words] if self._back else words

    def _hidden(self, match: regex.Match[str]) -> str:
        before, core, after = match.groups()
        first = len(before) - len(list(_own(before[::-1], self._opening)))
        last = len(list(_own(after, self._closing | set("'’"))))
        # An ellipsis is no letter.
        parts = (before[first:] + core + after[:last]).split("...")
        return before[:first] + "...".join(part.translate(self._signs) for part in parts) + after[last:]


def _own(edge: str, signs: set[str]) -> Iterator[str]:
    """From the word outwards. A figure belongs to a number if any other beside it does."""
    if set(itertools.takewhile(str.isdecimal, edge)) <= signs:
        yield from itertools.takewhile(signs.__contains__, edge)


def _is_unstable(letter: str) -> bool:
    return letter in _DRAWN_AS_APOSTROPHES or unicodedata.normalize("NFKC", letter) != unicodedata.normalize(
        "NFC", letter
    )

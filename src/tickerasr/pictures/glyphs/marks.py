"""A Latin, Cyrillic or Greek letter as its parts: a base, up to two marks above it and one below."""

import unicodedata
from collections.abc import Sequence
from functools import cache

import regex

COMMON_ABOVE = "\u0301\u0300\u0303\u0302\u0308\u030c\u0304"
ABOVE = COMMON_ABOVE + "\u0306\u0307\u0309\u030a\u030b\u030d\u030f\u0311\u0313\u0314\u0361\u1dc4\u1dc5\u1dc6\u1dc7"
COMMON_BELOW = "\u0323\u0331\u0327\u0328\u0330"
BELOW = COMMON_BELOW + "\u0324\u0325\u0329\u032a\u032d\u032e\u032f\u0345"
SLOTS = (ABOVE, ABOVE, BELOW)
# Marks that are drawn like others.
_ALIKE = str.maketrans("\u0326\u0332\u035f\u0312\u0315\u0342", "\u0327\u0331\u0331\u0313\u0313\u0303")
_HORN = "\u031b"  # which is part of its letter
_MARK = "[\u0300-\u036f\u1dc0-\u1dff]"
_GLYPH = regex.compile(rf"\p{{L}}{_MARK}*|.", regex.DOTALL)
_BASE = regex.compile(r"(?=\p{L})(?!\p{Lm})[\p{Latin}\p{Cyrillic}\p{Greek}]")
_MARKED = regex.compile(rf"(\p{{L}}{_HORN}?)({_MARK}*)")


def with_their_marks(text: str) -> list[str]:
    """The characters of a text, with each letter's marks kept to it."""
    return list(_GLYPH.findall(unicodedata.normalize("NFC", text)))


@cache
def parted(glyph: str) -> tuple[str, str]:
    """Its base and its marks. Any other script's glyph is all base."""
    match = _MARKED.fullmatch(unicodedata.normalize("NFD", glyph))
    return (unicodedata.normalize("NFC", match[1]), match[2].translate(_ALIKE)) if match else (glyph, "")


def composed(base: str, marks: str) -> str:
    return unicodedata.normalize("NFC", base + marks)


def in_slots(marks: str, slots: Sequence[str] = SLOTS) -> list[str] | None:
    """The mark that each slot holds, or nothing. None if there is no room for them all."""
    held = [""] * len(slots)
    for mark in marks.translate(_ALIKE):
        free = next((at for at, slot in enumerate(slots) if mark in slot and not held[at]), None)
        if free is None:
            return None
        held[free] = mark
    return held


def may_be_marked(glyph: str) -> bool:
    return bool(_BASE.fullmatch(glyph)) and not parted(glyph)[1]

"""Which letters belong to which script. Scripts go by their ISO 15924 codes."""

import contextlib
import sys
import unicodedata
from functools import cache

import regex

# The ways of writing that ISO 15924 has a code for, but Unicode knows only by their parts.
_PARTS = {"Hans": ("Hani",), "Hant": ("Hani",), "Jpan": ("Hira", "Kana", "Hani"), "Kore": ("Hang", "Hani")}
_NO_SCRIPT = ("Zinh", "Zyyy", "Zzzz", "Qaai", "Qaac", "Hrkt")  # shared, unknown, or another's alias


@cache
def _patterns() -> dict[str, regex.Pattern[str]]:
    from langcodes.data_dicts import ALL_SCRIPTS  # slow to import, and few commands need it

    patterns = {}
    for script in sorted(set(ALL_SCRIPTS) - set(_NO_SCRIPT)):
        with contextlib.suppress(regex.error):  # it is not in Unicode
            patterns[script] = regex.compile(rf"\p{{Script={script}}}")
    return patterns


@cache
def script_of(letter: str) -> str:
    """Nothing for what scripts share, such as a combining accent."""
    if letter.isascii():
        return "Latn" if letter.isalpha() else ""
    return next((script for script, pattern in _patterns().items() if pattern.match(letter)), "")


def parts_of(script: str) -> tuple[str, ...]:
    return _PARTS.get(script, (script,))


def whole_of(part: str) -> str:
    """The code that a language's tag has for text in this script of Unicode's."""
    return next((script for script, parts in _PARTS.items() if part in parts), part)


@cache
def letters_of(script: str) -> str:
    """All its small letters and its marks, without presentation forms. Nothing if Unicode lacks the script."""
    patterns = [_patterns()[part] for part in parts_of(script) if part in _patterns()]
    everything = "".join(map(chr, range(sys.maxunicode // 8)))  # the first two planes have every alphabet
    found = (letter for pattern in patterns for letter in pattern.findall(everything))
    return "".join(
        letter
        for letter in found
        if unicodedata.category(letter)[0] in "LM" and letter == unicodedata.normalize("NFKC", letter).lower()
    )

"""Scripts that are written without spaces between words, or from right to left."""

import re
import unicodedata
from collections.abc import Iterable

IDEOGRAPH = re.compile("[\u3005\u3007\u3041-\u30fa\u30fc\u3400-\u9fff\uf900-\ufaff\U00020000-\U000323af]")  # and kana
_CLOSE_SET = re.compile(f"{IDEOGRAPH.pattern}|[\u3001-\u303f\uff01-\uff60]")  # with their punctuation
_IN_PHRASES = re.compile("[\u0e00-\u109f\u1780-\u17ff]")  # Thai, Lao, Tibetan, Burmese and Khmer
_RIGHT_TO_LEFT_MARK = "\u200f"


def joined(words: Iterable[str]) -> str:
    """With a space between two words, unless either is Chinese or Japanese on that side."""
    text = ""
    for word in words:
        is_close = not text or _CLOSE_SET.match(text[-1]) or _CLOSE_SET.match(word)
        text += word if is_close else f" {word}"
    return text


def is_in_phrases(word: str) -> bool:
    """Whether it has letters of a script that has spaces only between its phrases."""
    return bool(_IN_PHRASES.search(word))


def runs_on(first: str, second: str) -> bool:
    """Whether both are in a script that has spaces only between its phrases."""
    return bool(_IN_PHRASES.match(first[-1]) and _IN_PHRASES.match(second))


def is_right_to_left(text: str) -> bool:
    """By most of its letters."""
    classes = list(map(unicodedata.bidirectional, text))
    return classes.count("R") + classes.count("AL") > classes.count("L")


def directed(lines: list[str]) -> list[str]:
    """A player takes a line's direction from its first letter, so one that opens with a Latin word gets a mark."""
    if not is_right_to_left("".join(lines)):
        return lines
    firsts = (next(filter(str.isalpha, line), "") for line in lines)
    return [
        line if is_right_to_left(first) else _RIGHT_TO_LEFT_MARK + line
        for line, first in zip(lines, firsts, strict=True)
    ]

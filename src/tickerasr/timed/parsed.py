"""What each format's parser returns."""

import html
import re
from collections.abc import Iterable
from typing import NamedTuple

from tickerasr.files import tidy
from tickerasr.timed.words import Cue

USUAL_SECONDS = 4.0  # for which a cue stands if nothing ends it
_TAGS = "a|b|big|br|c|div|em|font|i|lang|nobr|p|rb|ruby|s|small|span|strike|strong|sub|sup|u|v"
_MARKUP = re.compile(
    rf"</?(?:{_TAGS})(?:[\s.][^<>]{{0,500}})?/?>"
    r"|<[\d:.]{1,16}>"  # a word's time
    r"|\{(?:\\|[a-z]:)[^{}]{0,500}\}"  # the styles of ASS and of MicroDVD
    r"|[\u202a-\u202e\u2066-\u2069\x00-\x08\x0e-\x19]",
    re.IGNORECASE,
)
_READING_AID = re.compile(r"<(r[tp])(?:[\s.][^<>]{0,500})?>.{0,200}?(?:</\1>|(?=</ruby>))", re.IGNORECASE)
_LINE_BREAK = re.compile(r"</?br\s{0,9}/?>|\[br\]|\\N", re.IGNORECASE)
_ENTITY = re.compile(r"&(?:#\d{1,7}|#x[\da-f]{1,6}|\w{2,10});", re.IGNORECASE)


class Unusable(ValueError):
    """The message says what is wrong with the file, but not its name."""


class Part(NamedTuple):
    """Most files have one. Some have one for each language."""

    cues: list[Cue]
    tag: str = ""  # its language


class Parsed(NamedTuple):
    parts: list[Part]
    complaint: str = ""  # what is damaged, where the rest could be read
    note: str = ""  # what was chosen
    hour: float | None = None  # the seconds in an hour of its time code, if it has one whose start is unknown


def one_part(cues: Iterable[Cue], complaint: str = "", note: str = "") -> Parsed:
    return Parsed([Part(list(cues))], complaint, note)


def without_markup(text: str) -> list[str]:
    """The lines that a player would show."""
    plain = _MARKUP.sub("", _READING_AID.sub("", _LINE_BREAK.sub("\n", text)))
    return lines_of(unescaped(plain.replace("\\h", " ")))


def unescaped(text: str) -> str:
    """Only whole entities count, so that "R&D" and "rock&not" stay as they are."""
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)


def lines_of(text: str) -> list[str]:
    lines = (" ".join(line.split()) for line in tidy(text).split("\n"))
    return [line for line in lines if line]


def as_number(text: object, what: str) -> float:
    try:
        number = float(str(text).strip().replace(",", "."))
    except ValueError:
        number = float("nan")
    if not abs(number) < 1e12:
        raise Unusable(f"{str(text)[:20]!r} is not {what}")
    return number

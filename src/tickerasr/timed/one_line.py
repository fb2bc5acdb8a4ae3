"""Formats that have a cue to a line: ASS and SSA, MicroDVD and MPL2."""

import itertools
import re
import warnings

from tickerasr.timed.parsed import USUAL_SECONDS, Parsed, Unusable, lines_of, one_part, without_markup
from tickerasr.timed.words import Cue

FRAMES = re.compile(r"[ \t]{0,9}\{ ?(\d{1,9}) ?\} ?\{ ?(\d{0,9}) ?\}(.*)")
TENTHS = re.compile(r"[ \t]{0,9}\[(\d{1,9})\]\[(\d{0,9})\](.*)")
USUAL_RATE = 25.0  # frames a second
_RATE = re.compile(r"\d{1,3}(?:[.,]\d{1,6})?")
_ENDLESS = 3_600_000  # milliseconds
_LONGEST_EVENT = 100_000  # characters. Longer ones are drawings
_OVERRIDE = re.compile(r"\{[^{}]*\}")
_DRAWING = re.compile(r"\\p[1-9]")


def parse_ass(text: str) -> Parsed:
    import pysubs2  # slow to import, and few commands need it

    lines = [line for line in text.split("\n") if len(line) < _LONGEST_EVENT]
    try:
        with warnings.catch_warnings(action="ignore"):
            events = pysubs2.SSAFile.from_string("\n".join(lines), "ssa" if "[v4 styles]" in text.lower() else "ass")
    except Exception as error:  # the library has many kinds for a damaged file
        raise Unusable(f"{type(error).__name__}: {str(error)[:80]}") from None
    cues = []
    for event, following in itertools.zip_longest(events, events[1:]):
        if not -1e12 < min(event.start, event.end) <= max(event.start, event.end) < 1e12:
            raise Unusable("it has a time that is out of range")
        if following and event.duration > _ENDLESS:  # as a teletext page, which stays until the next
            event.end = following.start
        if not event.is_comment and not _DRAWING.search(event.text):
            shown = re.sub(r"\\[Nn]", "\n", _OVERRIDE.sub("", event.text)).replace("\\h", " ")
            cues.append(Cue(event.start / 1000, event.end / 1000, lines_of(shown)))
    return one_part(cues)


def parse_microdvd(text: str, rate: float = USUAL_RATE) -> Parsed:
    """Times are frames of the video, whose `rate` a first cue may override."""
    rows = [match.groups() for match in map(FRAMES.match, text.split("\n")) if match]
    if rows and int(rows[0][0]) <= 1 and int(rows[0][1] or 0) <= 1 and _RATE.fullmatch(rows[0][2].strip()):
        rate = float(rows.pop(0)[2].replace(",", ".")) or rate
    return one_part(_cue(row, rate) for row in rows)


def parse_mpl2(text: str) -> Parsed:
    return one_part(_cue(match.groups(), 10) for match in map(TENTHS.match, text.split("\n")) if match)


def _cue(row: tuple[str, ...], rate: float) -> Cue:
    first, last, text = row
    start = int(first) / rate
    lines = (line.removeprefix("/").strip() for line in without_markup(text.replace("|", "\n")))  # which means italics
    return Cue(
        round(start, 3), round(int(last) / rate if last else start + USUAL_SECONDS, 3), list(filter(None, lines))
    )

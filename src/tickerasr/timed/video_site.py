"""The formats in which YouTube hands out subtitles: json3, and srv1 to srv3."""

import itertools
import json
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element

from tickerasr.timed.parsed import (
    USUAL_SECONDS,
    Parsed,
    Unusable,
    as_number,
    lines_of,
    one_part,
    without_markup,
)
from tickerasr.timed.safe_xml import parse_xml
from tickerasr.timed.words import Cue

_READING_AIDS = ("2", "4", "5")  # values of a pen's rb: the brackets of ruby text, and that text
_USUAL = 1000 * USUAL_SECONDS


def parse_json3(text: str) -> Parsed:
    try:
        document = json.loads(text)
        aids = {at for at, pen in enumerate(document.get("pens", ())) if str(pen.get("rbRuby")) in _READING_AIDS}
        events = [event for event in document["events"] if "segs" in event]
        shown = [
            "".join(each.get("utf8") or "" for each in event["segs"] if each.get("pPenId") not in aids)
            for event in events
        ]
        times = [(event.get("tStartMs", 0), event.get("dDurationMs", _USUAL)) for event in events]
    except RecursionError:
        raise Unusable("its JSON is nested too deep") from None
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise Unusable(f"its JSON is damaged: {str(error)[:80]}") from None
    lines = (lines_of(each.encode(errors="replace").decode()) for each in shown)
    cues = [_cue(start, length, each, 1000) for (start, length), each in zip(times, lines, strict=True)]
    return one_part(_in_turn(cues) if any("aAppend" in event for event in events) else cues)


def parse_srv(text: str) -> Parsed:
    root = parse_xml(text)
    aids = {pen.get("id") for pen in root.iter("pen") if pen.get("rb") in _READING_AIDS}
    cues = []
    for each in root.findall("text"):  # the first two versions escape their text twice
        lines = without_markup("".join(each.itertext()))
        if "start" in each.attrib:
            cues.append(_cue(each.get("start"), each.get("dur", USUAL_SECONDS), lines, 1))
        else:
            cues.append(_cue(each.get("t", 0), each.get("d", _USUAL), lines, 1000))
    paragraphs = root.findall("body/p")
    cues += [_cue(p.get("t", 0), p.get("d", _USUAL), lines_of("".join(_text(p, aids))), 1000) for p in paragraphs]
    return one_part(_in_turn(cues) if any(p.get("a") for p in paragraphs) else cues)


def _text(paragraph: Element, aids: set[str | None]) -> Iterator[str]:
    yield paragraph.text or ""
    for child in paragraph:
        yield "\n" if child.tag == "br" else "" if child.get("p", "") in aids else "".join(child.itertext())
        yield child.tail or ""


def _cue(start: object, length: object, lines: list[str], units: int) -> Cue:
    first, seconds = (as_number(each, "a time") / units for each in (start, length))
    return Cue(round(first, 3), round(first + seconds, 3), lines)


def _in_turn(cues: Iterable[Cue]) -> Iterator[Cue]:
    """A line that rolls up is still shown while the next is said."""
    shown = [cue for cue in cues if cue.lines]
    for cue, following in itertools.zip_longest(shown, shown[1:]):
        yield cue._replace(end=min(cue.end, following.start)) if following and following.start > cue.start else cue

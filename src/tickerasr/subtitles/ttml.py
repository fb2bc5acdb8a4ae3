"""TTML, with its profiles and forerunners: IMSC, EBU-TT, SMPTE-TT, iTT and DFXP."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from tickerasr.formats.timed import Cue
from tickerasr.subtitles.parsed import USUAL_SECONDS, Parsed, Part, Unusable, as_number, lines_of
from tickerasr.subtitles.safe_xml import parse_xml

_CLOCK = re.compile(r"(?:(\d{1,4}):)?(\d\d?):(\d\d?)(?:[.,](\d{1,9})|[:;](\d{1,3})(?:\.\d{1,9})?)?")
_OFFSET = re.compile(r"(\d{1,18}(?:\.\d{1,18})?)(h|ms|m|s|f|t|)")
_CONTENT = ("body", "div", "p", "span")
_READING_AIDS = ("text", "textContainer", "delimiter")  # values of tts:ruby
_FEW = 0.1  # of the cues; a language with fewer is that of some quotations, and no part of its own


class _Interval(NamedTuple):
    start: float
    end: float | None


def parse_ttml(text: str) -> Parsed:
    root = parse_xml(text)
    document = _Document(root)
    found = list(document.cues(root, _Interval(0.0, None), ""))
    if not any(cue.lines for _, cue in found) and any("backgroundImage" in each.attrib for each in root.iter("div")):
        raise Unusable("its subtitles are pictures")
    by_language: dict[str, list[Cue]] = {}
    for tag, cue in found:
        by_language.setdefault(tag, []).append(cue)
    parts = [Part(cues, tag) for tag, cues in by_language.items() if len(cues) >= _FEW * len(found)]
    return Parsed(parts if len(parts) > 1 else [Part([cue for _, cue in found])])


class _Document:
    def __init__(self, root: Element) -> None:
        self._counted_frames = as_number(root.get("frameRate", "30"), "a frame rate") or 30.0
        ratio = [as_number(each, "a ratio") for each in root.get("frameRateMultiplier", "").replace(":", " ").split()]
        self._speed = ratio[0] / ratio[1] if len(ratio) == 2 and all(ratio) else 1.0
        self._frames = self._counted_frames * self._speed
        self._ticks = (
            as_number(root.get("tickRate", self._frames if "frameRate" in root.attrib else 1), "a rate") or 1.0
        )
        # A time code that drops no frames runs slow. One that drops them keeps up with the clock.
        self._counts_frames = root.get("timeBase") == "smpte" and root.get("dropMode", "nonDrop") == "nonDrop"
        self._aids = {style.get("id") for style in root.iter("style") if style.get("ruby") in _READING_AIDS}

    def cues(self, element: Element, within: _Interval, language: str) -> Iterator[tuple[str, Cue]]:
        """Each with its language."""
        language = element.get("lang", language)
        if element.tag == "p":
            yield from ((language, cue) for cue in self._paragraph(element, within))
            return
        base = within.start
        for child in (child for child in element if child.tag in _CONTENT):
            own = self._interval(child, base, within.end)
            yield from self.cues(child, own, language)
            if element.get("timeContainer") == "seq":
                base = own.start if own.end is None else own.end

    def _paragraph(self, element: Element, own: _Interval) -> Iterator[Cue]:
        """One that has no times of its own takes those of its spans."""
        spans = [self._interval(span, own.start, own.end) for span in element.iter("span") if "begin" in span.attrib]
        if spans and "begin" not in element.attrib:
            own = _Interval(min(span.start for span in spans), max(span.end or 0 for span in spans) or None)
        end = own.start + USUAL_SECONDS if own.end is None else own.end
        yield Cue(round(own.start, 3), round(end, 3), lines_of("".join(self._text(element, False))))

    def _text(self, element: Element, keeps_lines: bool) -> Iterator[str]:
        keeps_lines = element.get("space", "preserve" * keeps_lines) == "preserve"

        def spaced(text: str | None) -> str:
            return text or "" if keeps_lines else (text or "").replace("\n", " ")

        yield spaced(element.text)
        for child in element:
            is_an_aid = child.get("ruby") in _READING_AIDS or not self._aids.isdisjoint(child.get("style", "").split())
            if child.tag == "br":
                yield "\n"
            elif child.tag not in ("metadata", "set", "animate", "desc") and not is_an_aid:
                yield from self._text(child, keeps_lines)
            yield spaced(child.tail)

    def _interval(self, element: Element, base: float, latest: float | None) -> _Interval:
        """Times count from the `base`, which is the start of the element around it."""
        start = base + self._seconds(element.get("begin") or "0")
        ends = [base + self._seconds(element.attrib["end"])] if element.get("end") else []
        ends += [start + self._seconds(element.attrib["dur"])] if element.get("dur") else []
        return _Interval(start, min(ends, default=latest))

    def _seconds(self, time: str) -> float:
        offset = _OFFSET.fullmatch(time.strip())
        if offset:
            units = {"h": 3600, "m": 60, "ms": 0.001, "f": 1 / self._frames, "t": 1 / self._ticks}
            return float(offset[1]) * units.get(offset[2], 1)
        match = _CLOCK.fullmatch(time.strip())
        if not match:
            raise Unusable(f"{time[:20]!r} is not a time")
        hours, minutes, seconds, fraction, frames = match.groups("0")
        whole = 3600 * int(hours) + 60 * int(minutes) + int(seconds)
        return whole / (self._speed if self._counts_frames else 1) + float(f"0.{fraction}") + int(frames) / self._frames

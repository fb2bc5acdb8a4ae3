"""TTML, with its profiles and forerunners: IMSC, EBU-TT, SMPTE-TT, iTT and DFXP.

ttconv resolves its times and styles. Its snapshots of the screen each cost as much as the whole file, so the cues
are taken from its model in one pass.
"""

import itertools
import logging
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple
from xml.etree.ElementTree import ElementTree

from ttconv import model
from ttconv.imsc.reader import to_model
from ttconv.style_properties import DisplayType, StyleProperties, VisibilityType

from tickerasr.timed.parsed import USUAL_SECONDS, Parsed, Part, Unusable, lines_of
from tickerasr.timed.safe_xml import parse_xml
from tickerasr.timed.time_code import from_programme_start
from tickerasr.timed.ttml_tree import Clock, as_imsc
from tickerasr.timed.words import Cue

_MAKERS = ("w3.org", "ebu", "smpte")  # of its namespaces
_FEW = 0.1  # of the cues; a language with fewer is that of some quotations, and no part of its own
_AS_SPOKEN = 1.5  # seconds between the words of a line that is built up, at most
_MOST_CHANGES = 100  # between shown and hidden, of one piece of text

logging.getLogger("ttconv").setLevel(logging.CRITICAL + 1)  # it remarks on each missing style

Interval = tuple[float, float]


def parse_ttml(text: str) -> Parsed:
    root = parse_xml(text, _MAKERS)
    clock = Clock(root)
    try:
        body = to_model(ElementTree(as_imsc(root, clock))).get_body()
    except TypeError:
        raise Unusable("in a sequence, something follows what never ends") from None
    found = [] if body is None else list(_cues(body, _Scope()))
    if not found and any("backgroundImage" in each.attrib or each.tag == "image" for each in root.iter()):
        raise Unusable("its subtitles are pictures")
    by_language: dict[str, list[Cue]] = {}
    for tag, cue in found:
        by_language.setdefault(tag, []).append(cue)
    parts = [Part(cues, tag) for tag, cues in by_language.items() if len(cues) >= _FEW * len(found)]
    parts = parts if len(parts) > 1 else [Part([cue for _, cue in found])]
    start = (root.findtext("head//documentStartOfProgramme") or "").strip()
    if not start and not clock.is_time_code:
        return Parsed(parts)
    return from_programme_start(parts, float(clock.seconds(start)) if start else None, clock.hour)


class _Change(NamedTuple):
    """A value that tts:display or tts:visibility has for a while."""

    start: float
    end: float
    key: tuple[int, Any]  # of two changes with one key, the later holds
    hides: bool


class _Scope(NamedTuple):
    """What an element and those around it say of when it is shown."""

    base: float = 0.0  # from which its children's times count
    start: float = 0.0
    end: float = math.inf
    changes: tuple[_Change, ...] = ()

    def inside(self, element: Any) -> "_Scope":
        start, end = _times(self.base, element.get_begin(), element.get_end())
        own = _Scope(start, max(start, self.start), min(end, self.end), self.changes)
        changes = _changes(element, start)
        region = element.get_region()
        if region is not None:
            start, end = _times(0.0, region.get_begin(), region.get_end())
            own = own._replace(start=max(start, own.start), end=min(end, own.end))
            changes = _changes(region, start) + changes
        if len(self.changes) + len(changes) > _MOST_CHANGES:
            raise Unusable(f"some of its text is shown and hidden more than {_MOST_CHANGES} times")
        return own._replace(changes=self.changes + changes)

    def shown(self) -> list[Interval]:
        edges = {time for change in self.changes for time in change[:2] if self.start < time < self.end}
        intervals: list[Interval] = []
        for start, end in itertools.pairwise([self.start, *sorted(edges), self.end]):
            hidden = {change.key: change.hides for change in self.changes if change.start <= start < change.end}
            if start < end and not any(hidden.values()):
                goes_on = intervals and intervals[-1][1] == start
                intervals.append((intervals.pop()[0] if goes_on else start, end))
        return intervals


def _times(base: float, begin: Any, end: Any) -> Interval:
    return round(base + (begin or 0), 6), math.inf if end is None else round(base + end, 6)


def _changes(element: Any, start: float) -> tuple[_Change, ...]:
    """An element may undo the visibility that it inherits, but not the display of one around it."""
    values = [((0.0, math.inf), style, element.get_style(style)) for style in element.iter_styles()]
    for step in element.iter_animation_steps():
        values.append((_times(start, step.begin, step.end), step.style_property, step.value))
    return tuple(
        _Change(
            *times,
            (id(element) if style is StyleProperties.Display else 0, style),
            value in (DisplayType.none, VisibilityType.hidden),
        )
        for times, style, value in values
    )


def _cues(element: Any, outer: _Scope) -> Iterator[tuple[str, Cue]]:
    """Each with its language."""
    if isinstance(element, model.P):
        yield from ((element.get_lang(), cue) for cue in _paragraph(element, outer))
        return
    scope = outer.inside(element)
    for child in element:
        yield from _cues(child, scope)


def _pieces(element: Any, outer: _Scope) -> Iterator[tuple[str, list[Interval]]]:
    if isinstance(element, model.Text):
        keeps_lines = element.parent().get_space() is model.WhiteSpaceHandling.PRESERVE
        yield element.get_text() if keeps_lines else element.get_text().replace("\n", " "), outer.shown()
    elif isinstance(element, model.Br):
        yield "\n", outer.shown()
    else:
        scope = outer.inside(element)
        for child in element:
            yield from _pieces(child, scope)


@dataclass
class _Draft:
    start: float
    end: float
    latest: float  # when its last piece came
    pieces: list[str]

    def takes(self, text: str, start: float, end: float, gap: str) -> bool:
        """The rest of a word does not start a cue, nor does the next word of a line that is written as it is spoken."""
        if not gap and self.is_seen_with(start, end) and self.pieces[-1][-1].isalpha() and text[0].isalpha():
            return True
        return 0 < start - self.latest <= _AS_SPOKEN and (end == self.end or len(text.split()) == 1)

    def is_seen_with(self, start: float, end: float) -> bool:
        return start < self.end and end > self.start


def _paragraph(element: Any, outer: _Scope) -> Iterator[Cue]:
    """Each word comes once for each time that it is shown, with the words that appear along with it."""
    drafts: list[_Draft] = []
    by_times: dict[Interval, _Draft] = {}
    last = None
    gap = ""
    for text, intervals in _pieces(element, outer):
        if not text.strip() or not intervals:
            if intervals and gap != "\n":
                gap = "\n" if "\n" in text else text[:1] or gap
            continue
        for start, end in intervals:
            draft = by_times.get((start, end))
            if not draft and last and len(intervals) == 1 and last.takes(text, start, end, gap):
                draft = last
            if not draft:
                draft = _Draft(start, end, start, [])
                drafts.append(draft)
            is_next = len(intervals) > 1 or (draft is last and draft.is_seen_with(start, end))
            draft.pieces += [gap if is_next else gap or " ", text]
            draft.start, draft.end, draft.latest = min(draft.start, start), max(draft.end, end), start
            by_times[start, end] = last = draft
        gap = ""
    for draft in drafts:
        end = draft.latest + USUAL_SECONDS if draft.end == math.inf else draft.end
        yield Cue(round(draft.start, 3), round(end, 3), lines_of("".join(draft.pieces)))

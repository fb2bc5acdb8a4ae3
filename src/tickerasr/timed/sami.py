"""SAMI, which is HTML that seldom closes its tags. Each class of its paragraphs is a language."""

import itertools
import re

from tickerasr.timed.parsed import USUAL_SECONDS, Parsed, Part, Unusable, without_markup
from tickerasr.timed.words import Cue

_SYNC = re.compile(r"<sync\b([^<>]{0,500})>", re.IGNORECASE)
_PARAGRAPH = re.compile(r"<p\b([^<>]{0,500})>", re.IGNORECASE)
_CLOSING = re.compile(r"</(?:sync|body|sami)\s{0,9}>", re.IGNORECASE)
_CLASS = re.compile(r"\.([\w-]{1,40})\s{0,9}\{[^{}]{0,500}?lang\s{0,9}:\s{0,9}([\w-]{2,20})", re.IGNORECASE)
_ATTRIBUTE = re.compile(r"""\b(\w{1,10})\s{0,9}=\s{0,9}["']?([\w.-]{1,40})""")
_LONGEST = 15.0  # seconds, for a cue that is only ended by the next


def parse_sami(text: str) -> Parsed:
    head, *rest = _SYNC.split(text)
    shown: dict[str, list[tuple[float, list[str]]]] = {}  # by class
    for attributes, body in zip(rest[::2], rest[1::2], strict=True):
        start = re.match(r"-?\d{1,12}", _attributes(attributes).get("start", ""))
        if not start:
            raise Unusable(f"<SYNC{attributes[:30]}> has no start")
        for name, lines in _paragraphs(body).items():
            for each in [name] if name or lines else shown:  # what has no class and no text clears them all
                shown.setdefault(each, []).append((int(start[0]) / 1000, lines))
    languages = {name.lower(): tag for name, tag in _CLASS.findall(head)}
    named = [name for name in shown if name]
    if len(named) == 1:
        shown[named[0]] += shown.pop("", [])
    parts = [Part(_cues(sorted(each, key=lambda row: row[0])), languages.get(name, "")) for name, each in shown.items()]
    return Parsed([part for part in parts if part.cues])


def _attributes(text: str) -> dict[str, str]:
    return {name.lower(): value.lower() for name, value in _ATTRIBUTE.findall(text)}


def _paragraphs(body: str) -> dict[str, list[str]]:
    """The lines of each class. A paragraph with the id Source names the speaker."""
    first, *rest = _PARAGRAPH.split(_CLOSING.sub("", _without_comments(body)).replace("\n", " "))
    found = {"": without_markup(first)} if first.strip() or not rest else {}
    for attributes, text in zip(map(_attributes, rest[::2]), rest[1::2], strict=True):
        if attributes.get("id") != "source":
            found.setdefault(attributes.get("class", ""), []).extend(without_markup(re.sub("&nbsp;?", " ", text)))
    return found


def _without_comments(text: str) -> str:
    first, *rest = text.split("<!--")
    return first + "".join(each.partition("-->")[2] for each in rest)


def _cues(shown: list[tuple[float, list[str]]]) -> list[Cue]:
    ends = [start for start, _ in itertools.islice(shown, 1, None)] + [shown[-1][0] + USUAL_SECONDS]
    return [
        Cue(start, min(end, start + _LONGEST), lines) for (start, lines), end in zip(shown, ends, strict=True) if lines
    ]

"""Reading and writing Praat's TextGrid."""

import itertools
import re
from collections.abc import Iterator, Sequence

from tickerasr.timed.annotations.tiers import MOST_TIERS, Annotation, Document, Tier
from tickerasr.timed.annotations.trigraphs import without_trigraphs
from tickerasr.timed.parsed import Unusable, as_number, lines_of

# Praat reads only quoted texts and free-standing numbers, so its long and its short form are the same to it.
_TOKEN = re.compile(r'"((?:[^"]++|"")*+)"|(?<![^\s=])(-?\d[\d.,eE+-]*+)(?!\S)|![^\n]*+')
_HEAD = 5  # tokens before the tiers


def parse_textgrid(text: str) -> Document:
    """Tiers of points are left out."""
    tokens = (match for match in _TOKEN.finditer(text) if match.lastindex)

    def take(count: int) -> list[re.Match[str]]:
        taken = list(itertools.islice(tokens, count))
        if len(taken) < count:
            raise Unusable("it is cut short")
        return taken

    if _value(take(2)[1]) != "TextGrid":
        raise Unusable("it is a Praat file, but no TextGrid")
    count = int(as_number(_value(take(_HEAD - 2)[-1]), "a number of tiers"))
    if count > MOST_TIERS:
        raise Unusable(f"it has more than {MOST_TIERS} tiers")
    tiers = []
    for _ in range(count):
        kind, name, _, _, size = map(_value, take(5))
        rows = [take(3 if kind == "IntervalTier" else 2) for _ in range(int(as_number(size, "a tier's size")))]
        if kind == "IntervalTier":
            tiers.append(Tier(_label(name), sorted(itertools.starmap(_annotation, rows))))
    return Document(tiers)


def _value(token: re.Match[str]) -> str:
    return token[2] or token[1].replace('""', '"')


def _label(text: str) -> str:
    return " ".join(lines_of(without_trigraphs(text)))


def _annotation(start: re.Match[str], end: re.Match[str], label: re.Match[str]) -> Annotation:
    first, last = (as_number(_value(each), "a time") for each in (start, end))
    return Annotation(first, max(first, last), _label(_value(label)))


def textgrid_lines(tiers: Sequence[Tier], duration: float) -> Iterator[str]:
    """The long form."""
    duration = max(duration, 0.01, *(annotation.end for tier in tiers for annotation in tier.annotations))
    yield from ('File type = "ooTextFile"', 'Object class = "TextGrid"', "", "xmin = 0", f"xmax = {duration}")
    yield from ("tiers? <exists>", f"size = {len(tiers)}", "item []:")
    for number, tier in enumerate(tiers, 1):
        yield from _tier_lines(tier, number, 0, duration)


def _tier_lines(tier: Tier, number: int, start: float, end: float) -> Iterator[str]:
    edges = sorted({start, end, *(time for each in tier.annotations for time in each.span if start < time < end)})
    starting = {max(each.start, start): each.text for each in tier.annotations if each.end > max(each.start, start)}
    yield from (f"    item [{number}]:", '        class = "IntervalTier"', f"        name = {_quoted(tier.name)}")
    yield from (f"        xmin = {start}", f"        xmax = {end}", f"        intervals: size = {len(edges) - 1}")
    for place, (first, last) in enumerate(itertools.pairwise(edges), 1):
        yield from (f"        intervals [{place}]:", f"            xmin = {first}", f"            xmax = {last}")
        yield f"            text = {_quoted(starting.get(first, ''))}"


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def with_tiers(text: str, tiers: Sequence[Tier]) -> str:
    """A file with more tiers after its own."""
    head = list(itertools.islice((match for match in _TOKEN.finditer(text) if match.lastindex), _HEAD))
    start, end, count = (as_number(_value(token), "a number") for token in head[2:])
    lines = [line for at, tier in enumerate(tiers, int(count) + 1) for line in _tier_lines(tier, at, start, end)]
    if "xmin" not in text[: head[2].start()]:  # the short form has only the values
        lines = [line.partition(" = ")[2] for line in lines if " = " in line]
    counted = text[: head[-1].start()] + str(int(count) + len(tiers)) + text[head[-1].end() :]
    ending = "\r\n" if "\r\n" in text else "\n"
    return ending.join([counted.rstrip("\r\n"), *lines, ""])

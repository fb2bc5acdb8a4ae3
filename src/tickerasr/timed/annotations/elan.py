"""Reading ELAN's EAF, versions 2 and 3."""

import itertools
import urllib.parse
from collections.abc import Iterator, Mapping, Sequence
from xml.etree.ElementTree import Element

from tickerasr.timed.annotations.tiers import MOST_TIERS, Annotation, Document, Medium, Tier
from tickerasr.timed.parsed import Unusable, as_number, lines_of
from tickerasr.timed.safe_xml import parse_xml
from tickerasr.timed.spans import Span

_DEEPEST = 20  # annotations that refer to each other
_SLOTS = ("TIME_SLOT_REF1", "TIME_SLOT_REF2")


def parse_eaf(text: str) -> Document:
    root = parse_xml(text)
    elements = root.findall("TIER")
    if len(elements) > MOST_TIERS:
        raise Unusable(f"it has more than {MOST_TIERS} tiers")
    spans = _spans(root, _slot_times(root, elements))
    closed = {
        each.get("LINGUISTIC_TYPE_ID") for each in root.iter("LINGUISTIC_TYPE") if each.get("CONTROLLED_VOCABULARY_REF")
    }
    tiers = []
    for element in elements:
        own = element.findall("ANNOTATION/*")
        is_timed = not any(each.tag == "REF_ANNOTATION" for each in own)
        annotations = [_annotation(each, spans) for each in own] if is_timed else list(_joined(own, spans))
        tiers.append(
            Tier(
                element.get("TIER_ID", ""),
                sorted(annotations, key=lambda annotation: annotation.span),
                type=element.get("LINGUISTIC_TYPE_REF", ""),
                parent=element.get("PARENT_REF", ""),
                participant=_tidied(element.get("PARTICIPANT", "")),
                annotator=_tidied(element.get("ANNOTATOR", "")),
                language=element.get("LANG_REF", ""),
                is_timed=is_timed,
                is_divided=len(annotations) < len(own) / 2,
                has_vocabulary=element.get("LINGUISTIC_TYPE_REF", "") in closed,
            )
        )
    properties = {each.get("NAME", ""): each.text or "" for each in root.iter("PROPERTY")}
    return Document(tiers, media_in(root), _tidied(root.get("AUTHOR", "")), properties)


def media_in(root: Element) -> list[Medium]:
    return [
        Medium(
            tuple(_path(each.get(name, "")) for name in ("RELATIVE_MEDIA_URL", "MEDIA_URL") if each.get(name)),
            as_number(each.get("TIME_ORIGIN") or 0, "a time") / 1000,
            not each.get("MIME_TYPE", "").startswith("video"),
        )
        for each in root.iter("MEDIA_DESCRIPTOR")
    ]


def _path(url: str) -> str:
    return urllib.parse.unquote(url.removeprefix("file:").replace("\\", "/"))


def _tidied(text: str) -> str:
    return " ".join(lines_of(text))


def _annotation(element: Element, spans: Mapping[str, Span]) -> Annotation:
    name = element.get("ANNOTATION_ID", "")
    if name not in spans:
        raise Unusable(f"its annotation {name[:20]} has no time")
    return Annotation(*spans[name], _tidied(element.findtext("ANNOTATION_VALUE", "")), name)


def _joined(elements: Sequence[Element], spans: Mapping[str, Span]) -> Iterator[Annotation]:
    """The parts of one annotation have no times of their own, so they become one. Each names the part before it."""
    previous = {each.get("ANNOTATION_ID", ""): each.get("PREVIOUS_ANNOTATION") for each in elements}
    following = {before: name for name, before in previous.items() if before in previous}
    annotations = {each.get("ANNOTATION_ID", ""): _annotation(each, spans) for each in elements}
    groups: dict[Span, list[Annotation]] = {}
    for first in (name for name, before in previous.items() if before not in previous):
        name: str | None = first
        while name in annotations:
            groups.setdefault(annotations[name].span, []).append(annotations.pop(name))
            name = following.get(name)
    for left in annotations.values():
        groups.setdefault(left.span, []).append(left)
    for group in groups.values():
        yield group[0]._replace(text=" ".join(each.text for each in group if each.text))


def _slot_times(root: Element, tiers: Sequence[Element]) -> dict[str, float]:
    """In seconds. Annotations that meet at slots with no time share the time between the nearest that have one."""
    slots = [(slot.get("TIME_SLOT_ID", ""), slot.get("TIME_VALUE")) for slot in root.iter("TIME_SLOT")]
    times = {name: as_number(value, "a time") / 1000 for name, value in slots if value is not None}
    parents = {tier.get("TIER_ID"): tier.get("PARENT_REF") for tier in tiers}

    def depth(tier: Element) -> int:
        names = [tier.get("TIER_ID")]
        while parents.get(names[-1]) and len(names) < _DEEPEST:
            names.append(parents[names[-1]])
        return len(names)

    for tier in sorted(tiers, key=depth) if len(times) < len(slots) else ():
        onward = {each.get(_SLOTS[0], ""): each.get(_SLOTS[1], "") for each in tier.iter("ALIGNABLE_ANNOTATION")}
        for first in [name for name in onward if name in times]:
            chain = [first, onward.pop(first)]
            while chain[-1] not in times and chain[-1] in onward:
                chain.append(onward.pop(chain[-1]))
            _share_out(chain, times)
    # Any that are left lie between their neighbours in the list of slots.
    anchors = [at for at, (name, _) in enumerate(slots) if name in times]
    for before, after in itertools.pairwise(anchors):
        _share_out([name for name, _ in slots[before : after + 1]], times)
    latest = max(times.values(), default=0.0)
    return {name: times.get(name, 0.0 if anchors and at < anchors[0] else latest) for at, (name, _) in enumerate(slots)}


def _share_out(chain: Sequence[str], times: dict[str, float]) -> None:
    if chain[-1] in times:
        start, end = times[chain[0]], times[chain[-1]]
        for at, name in enumerate(chain[1:-1], 1):
            times[name] = round(start + (end - start) * at / (len(chain) - 1), 3)


def _spans(root: Element, times: Mapping[str, float]) -> dict[str, Span]:
    """Of every annotation that has any."""
    spans = {}
    for each in root.iter("ALIGNABLE_ANNOTATION"):
        start, end = (times.get(each.get(slot, "")) for slot in _SLOTS)
        if start is not None and end is not None:
            spans[each.get("ANNOTATION_ID", "")] = Span(start, max(start, end))
    waiting = [(each.get("ANNOTATION_ID", ""), each.get("ANNOTATION_REF", "")) for each in root.iter("REF_ANNOTATION")]
    for _ in range(_DEEPEST):
        spans |= {name: spans[parent] for name, parent in waiting if parent in spans}
        waiting = [pair for pair in waiting if pair[0] not in spans]
    return spans

"""Which annotations of a file are still as a recogniser wrote them. The file itself records that.

An ELAN file has a property with each one's times and a digest of its text. A TextGrid has no room for one, so a tier
has the digests.
"""

import hashlib
from collections.abc import Iterable
from contextlib import suppress

from tickerasr.timed.annotations.tiers import Annotation, Document, Tier
from tickerasr.timed.spans import Span

DRAFT_TIER = "draft"
DRAFT_PROPERTY = "tickerasr-draft"


def recorded(drafted: Iterable[Annotation]) -> str:
    """As the value of the property."""
    return " ".join(f"{round(1000 * each.start)}:{round(1000 * each.end)}:{_digest(each.text)}" for each in drafted)


def draft_tier(drafted: Iterable[Annotation], name: str = DRAFT_TIER) -> Tier:
    return Tier(name, [each._replace(text=_digest(each.text)) for each in drafted])


def is_of_drafts(tier: Tier) -> bool:
    return tier.name.rpartition(" - ")[2] == DRAFT_TIER


def heard_words(document: Document) -> list[Tier]:
    """A recogniser's tiers of words, which have their confidences beside them."""
    names = {tier.name for tier in document.tiers}
    return [t for t in document.tiers if "words" in t.name and t.name.replace("words", "confidence") in names]


class Drafts:
    def __init__(self, document: Document) -> None:
        self._spans: dict[str, list[Span]] = {}
        for entry in document.properties.get(DRAFT_PROPERTY, "").split():
            with suppress(ValueError):
                start, end, digest = entry.split(":")
                self._spans.setdefault(digest, []).append(Span(int(start) / 1000, int(end) / 1000))
        for tier in document.tiers:
            if is_of_drafts(tier):
                for annotation in tier.filled:
                    self._spans.setdefault(annotation.text, []).append(annotation.span)

    def __contains__(self, annotation: Annotation) -> bool:
        """It may have been moved a little, or to another speaker."""
        return any(map(annotation.span.overlap, self._spans.get(_digest(annotation.text), ())))


def _digest(text: str) -> str:
    return hashlib.sha256(" ".join(text.split()).encode(errors="replace")).hexdigest()[:8]

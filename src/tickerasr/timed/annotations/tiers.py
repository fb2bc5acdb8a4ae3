"""What an annotation file holds, in either format."""

import bisect
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from tickerasr.timed.spans import Span

MOST_TIERS = 1000
_ONE_WORD = 0.9  # of the annotations, in a tier of words


class Annotation(NamedTuple):
    start: float
    end: float
    text: str
    id: str = ""

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)


@dataclass(frozen=True, eq=False)
class Tier:
    name: str
    annotations: Sequence[Annotation]  # in order of time, with the empty ones
    type: str = ""
    parent: str = ""
    participant: str = ""
    annotator: str = ""
    language: str = ""
    is_timed: bool = True  # or else each annotation has its parent's times
    is_divided: bool = False  # its annotations were parts of their parents, and have been joined
    has_vocabulary: bool = False  # a closed one

    @cached_property
    def filled(self) -> list[Annotation]:
        return [annotation for annotation in self.annotations if annotation.text]

    @cached_property
    def seconds(self) -> float:
        return sum(annotation.end - annotation.start for annotation in self.filled)

    @cached_property
    def is_of_words(self) -> bool:
        return sum(" " not in annotation.text for annotation in self.filled) >= _ONE_WORD * len(self.filled)

    @cached_property
    def usual_length(self) -> float:
        return statistics.median(annotation.end - annotation.start for annotation in self.filled)

    def during(self, span: Span) -> Iterator[Annotation]:
        """Those with text. Within a tier they don't overlap, so their ends are in order too."""
        for at in range(bisect.bisect(self.filled, span.start, key=lambda each: each.end), len(self.filled)):
            if self.filled[at].start >= span.end:
                return
            yield self.filled[at]


class Medium(NamedTuple):
    """A recording that an ELAN file links."""

    paths: tuple[str, ...]  # from the file's folder, and then where it once was
    origin: float = 0.0  # the second of the recording at which the annotations' clock starts
    is_sound: bool = True


@dataclass(frozen=True)
class Document:
    tiers: Sequence[Tier]
    media: Sequence[Medium] = ()
    author: str = ""
    properties: dict[str, str] = field(default_factory=dict)

    @cached_property
    def _named(self) -> dict[str, Tier]:
        return {tier.name: tier for tier in self.tiers}

    def ancestors(self, tier: Tier) -> list[Tier]:
        """The nearest first."""
        found: list[Tier] = []
        while tier.parent and tier.parent in self._named and self._named[tier.parent] not in found:
            tier = self._named[tier.parent]
            found.append(tier)
        return found

    def root(self, tier: Tier) -> Tier:
        return [tier, *self.ancestors(tier)][-1]

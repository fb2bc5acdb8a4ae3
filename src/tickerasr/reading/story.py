"""What reading yields: stories made of words."""

import dataclasses
import itertools
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

from tickerasr.formats.spacing import joined
from tickerasr.formats.timed import Word


@dataclass(frozen=True)
class Story:
    """One item of a ticker."""

    words: tuple[Word, ...]
    band: int = 0  # counted from the top of the picture
    passes: int = 1  # how many showings were folded into it

    @property
    def text(self) -> str:
        return joined(word.text for word in self.words)

    @property
    def start(self) -> float:
        return min(word.start for word in self.words)

    @property
    def end(self) -> float:
        return max(word.end for word in self.words)

    def marked(self) -> list[Word]:
        """The words for display, with "…" on any that the edge of the screen may have cut."""
        return [
            dataclasses.replace(word, text=f"{word.text}…" if at else f"…{word.text}") if word.cut_off else word
            for at, word in enumerate(self.words)
        ]

    def to_json(self) -> dict[str, Any]:
        head = {"text": self.text, "start": self.start, "end": self.end, "band": self.band, "passes": self.passes}
        return head | {"words": [dataclasses.asdict(word) for word in self.words]}

    @classmethod
    def from_json(cls, record: dict[str, Any]) -> Self:
        return cls(tuple(Word(**word) for word in record["words"]), record["band"], record["passes"])


def in_order(stories: Iterable[Story]) -> list[Story]:
    """Band by band from the top, unless the bands take turns on screen: then by time."""
    by_time = sorted(stories, key=lambda story: story.start)
    overlapping = any(a.band != b.band and a.end > b.start + 1 for a, b in itertools.pairwise(by_time))
    return sorted(by_time, key=lambda story: story.band) if overlapping else by_time

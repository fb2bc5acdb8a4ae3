"""What reading yields: stories made of words."""

import dataclasses
import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self

from tickerasr.spacing import joined
from tickerasr.timed.words import Word

SOURCES = ("crawl", "captions", "subtitles")
IN_DOUBT = "doubtful"  # the source of standing text that a run uses only as far as it is said
ANNOTATIONS = "annotations"  # the source of subtitles that a run takes as utterances, with their own times


@dataclass(frozen=True)
class Story:
    """One item of a ticker, one caption, one subtitle or one annotation."""

    words: tuple[Word, ...]
    band: int = 0  # counted from the top of the picture
    passes: int = 1  # how many showings were folded into it
    source: str = "crawl"  # or captions, or subtitles
    optional: tuple[str, ...] = ()  # for a harvest, its passages that may be a name, a sound or a credit
    # Of an annotation:
    speaker: str = ""
    written: str = ""  # with the transcriber's marks
    translations: tuple[tuple[str, str], ...] = ()  # each with the name of its tier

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
        head |= {"optional": list(self.optional)} if self.optional else {}
        details = {"speaker": self.speaker, "written": self.written, "translations": dict(self.translations)}
        head |= {name: value for name, value in details.items() if value}
        return head | {"source": self.source, "words": [_record(word) for word in self.words]}

    @classmethod
    def from_json(cls, record: dict[str, Any]) -> Self:
        words = tuple(Word(**word) for word in record["words"])
        source, optional = record.get("source", "crawl"), tuple(record.get("optional", ()))
        details = record.get("speaker", ""), record.get("written", ""), tuple(record.get("translations", {}).items())
        return cls(words, record["band"], record["passes"], source, optional, *details)


def _record(word: Word) -> dict[str, Any]:
    """The speaker is the story's."""
    return {name: value for name, value in dataclasses.asdict(word).items() if name != "speaker"}


def shown_together(words: Sequence[Word], start: float, end: float, source: str, band: int = 0) -> Story:
    """The words share out that time by their lengths."""
    lengths = list(itertools.accumulate((len(word.text) + 1 for word in words), initial=0))
    edges = [round(start + (end - start) * length / lengths[-1], 3) for length in lengths]
    spans = zip(words, edges, edges[1:], strict=False)
    return Story(tuple(dataclasses.replace(word, start=a, end=b) for word, a, b in spans), band, source=source)


def in_order(stories: Iterable[Story]) -> list[Story]:
    """Band by band from the top, unless the bands take turns on screen: then by time."""
    by_time = sorted(stories, key=lambda story: story.start)
    overlapping = any(a.band != b.band and a.end > b.start + 1 for a, b in itertools.pairwise(by_time))
    return sorted(by_time, key=lambda story: story.band) if overlapping else by_time


def as_source(name: str) -> str:
    """The index and its commands call a crawl a ticker. Either word is taken wherever one is asked for."""
    return "crawl" if name == "ticker" else name

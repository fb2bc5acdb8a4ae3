"""Captions and subtitles break wherever a line is full. Harvesting and searching want sentences."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from tickerasr.reading.story import Story

_PAUSE = 1.5  # seconds
_MOST_WORDS = 35
_FULL_STOPS = tuple(".!?؟۔।。！？")
_CLOSERS = "\"'”’»)“"


def in_sentences(stories: Iterable[Story]) -> Iterator[Story]:
    """Each goes on into the next unless it ends with a full stop, a pause follows, or it is long already."""
    last = None
    for story in stories:
        if last and _goes_on(last, story):
            last = replace(last, words=last.words + story.words)
        else:
            yield from [last] if last else []
            last = story
    yield from [last] if last else []


def _goes_on(first: Story, second: Story) -> bool:
    if first.source != second.source or first.source == "crawl" or len(first.words) >= _MOST_WORDS:
        return False
    end = first.words[-1].text.rstrip(_CLOSERS)
    is_whole = end.endswith(_FULL_STOPS) and not end.endswith("...") and not second.text[0].islower()
    return not is_whole and second.start - first.words[-1].end < _PAUSE

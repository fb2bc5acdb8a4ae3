"""Captions and subtitles break wherever a line is full. Harvesting and searching want sentences."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from tickerasr.languages.documents.hyphens import with_halves_joined
from tickerasr.languages.language import Language
from tickerasr.timed.remarks import Doubt, in_fragments
from tickerasr.timed.stories import Story
from tickerasr.timed.words import Cue

_PAUSE = 1.5  # seconds
_MOST_WORDS = 35
_FULL_STOPS = tuple(".!?؟۔।。！？")
_CLOSERS = "\"'”’»)“"


def in_sentences(stories: Iterable[Story]) -> Iterator[Story]:
    """Each goes on into the next unless it ends with a full stop, a pause follows, or it is long already."""
    last = None
    for story in stories:
        if last and _goes_on(last, story):
            last = replace(last, words=last.words + story.words, optional=last.optional + story.optional)
        else:
            yield from [last] if last else []
            last = story
    yield from [last] if last else []


def sentences_to_judge(cues: Sequence[Cue], story_of: Callable[[Cue], Story], language: Language) -> list[Story]:
    """With all that may be speech. The sound will tell whether the optional passages were said."""
    stories = []
    for cue, lines in zip(cues, in_fragments(cues), strict=True):
        texts = list(
            with_halves_joined((" ".join(fragment.text for fragment in line) for line in lines if line), language)
        )
        if any(map(str.isalnum, "".join(texts))):
            optional = tuple(fragment.text for line in lines for fragment in line if fragment.doubt != Doubt.NONE)
            stories.append(replace(story_of(cue._replace(lines=texts)), optional=optional))
    return list(in_sentences(stories))


def _goes_on(first: Story, second: Story) -> bool:
    if first.source != second.source or first.source == "crawl" or len(first.words) >= _MOST_WORDS:
        return False
    end = first.words[-1].text.rstrip(_CLOSERS)
    is_whole = end.endswith(_FULL_STOPS) and not end.endswith("...") and not second.text[0].islower()
    return not is_whole and second.start - first.words[-1].end < _PAUSE

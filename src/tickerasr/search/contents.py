"""What a recording has for the index: its speech, its text of each kind, and a frame of each scene."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.languages.language import Language
from tickerasr.media.probe import probe
from tickerasr.media.subtitles.sentences import in_sentences
from tickerasr.media.video import Video
from tickerasr.pictures.reading.cache import cached_seed
from tickerasr.pictures.reading.fold import fold
from tickerasr.pictures.reading.options import ReadOptions, SeedRequest
from tickerasr.pictures.reading.video_file import read_video_file
from tickerasr.pictures.slides.deck import video_slides
from tickerasr.pictures.ticker.scan import TickerOptions
from tickerasr.progress import warn
from tickerasr.search.scenes import INTERVAL, key_frames
from tickerasr.search.store import Passage
from tickerasr.speech.recognition.listener import Listener
from tickerasr.timed.stories import Story
from tickerasr.timed.words import Word
from tickerasr.work.jobs.allotment import allowed_cores
from tickerasr.work.jobs.runner import Jobs

IN_PICTURE = {"ticker": "crawl", "captions": "captions"}  # the index's kinds, and the reader's
FRAMES = "frames"
_STORY_PAUSE = 1.0  # seconds
_SHORTEST_STORY = 8.0  # seconds
_LONGEST_STORY = 45.0  # seconds


class Contents(NamedTuple):
    passages: dict[str, list[Passage]]  # by kind
    frames: list[tuple[float, bytes]] | None
    problems: list[str]  # with the other kinds


@dataclass(frozen=True)
class ContentsReader:
    language: Language
    listener: Listener | None
    compute: Compute

    def __call__(self, kinds: Sequence[str], path: Path) -> Contents:
        info = probe(path)
        in_picture = tuple(source for kind, source in IN_PICTURE.items() if kind in kinds)
        read = cache(partial(self._stories, path))  # so that the picture is decoded once for both its kinds
        passages = {}
        frames = None
        problems = []
        for kind in kinds:
            try:
                if kind == FRAMES:
                    frames = list(key_frames(Video(path).frames(INTERVAL))) if info.has_video else []
                else:
                    present = info.has_audio if kind == "speech" else info.has_video or kind == "subtitles"
                    stories = partial(read, in_picture if kind in IN_PICTURE else (kind,))
                    passages[kind] = self._passages(kind, path, stories) if present else []
            except TickerAsrError as error:
                problems.append(f"{path}: its {kind} could not be indexed. {error}")
        return Contents(passages, frames, problems)

    def _passages(self, kind: str, path: Path, read: Callable[[], list[Story]]) -> list[Passage]:
        if kind == "speech":
            assert self.listener is not None
            return list(map(_passage, speech_stories(self.listener(path).segments)))
        if kind == "slides":
            texts = ((slide, " ".join(slide.lines)) for slide in video_slides(path, self.language))
            return [Passage(slide.start, slide.end, text, [slide.start] * len(text.split())) for slide, text in texts]
        own = [story for story in read() if story.source == IN_PICTURE.get(kind, kind)]
        if any(story.written for story in own):
            return [passage for story in own for passage in _of_annotation(story)]
        return [_passage(story.words) for story in (fold(own) if kind == "ticker" else in_sentences(own))]

    def _stories(self, path: Path, sources: tuple[str, ...]) -> list[Story]:
        compute = replace(self.compute, jobs=Jobs(allowed_cores()))
        model = partial(cached_seed, SeedRequest(self.language, compute))
        options = TickerOptions.load(), ReadOptions.load()
        reading = read_video_file(path, model, self.language, options, compute, kind=sources)
        for message in reading.warnings:  # and no word of an absence, as few recordings have every kind of text
            warn(f"{path}: {message}")
        return reading.stories


def speech_stories(segments: Sequence[Sequence[Word]]) -> Iterator[list[Word]]:
    """A story ends at a long pause, unless it has hardly begun, at any pause once it is long, and with its speaker."""
    story: list[Word] = []
    for segment, following in itertools.zip_longest(segments, segments[1:]):
        story += segment
        pause = following[0].start - story[-1].end if following else 1e9
        length = story[-1].end - story[0].start
        is_interrupted = following and following[0].speaker != story[-1].speaker
        if is_interrupted or pause > _STORY_PAUSE * (1 if length > _SHORTEST_STORY else 4) or length > _LONGEST_STORY:
            yield story
            story = []


def _passage(words: Sequence[Word]) -> Passage:
    times = [word.start for word in words for _ in word.text.split()]
    text = " ".join(word.text for word in words)
    return Passage(min(times), max(word.end for word in words), text, times, words[0].speaker)


def _of_annotation(story: Story) -> Iterator[Passage]:
    """It is never joined to the next, which may be someone else's."""
    translations = [text for _, text in story.translations]
    own = _passage(story.words)._replace(speaker=story.speaker, counterpart=" | ".join(translations))
    yield own
    for text in translations:
        yield own._replace(text=text, times=[own.start] * len(text.split()), counterpart=own.text, is_translation=True)

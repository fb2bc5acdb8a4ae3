"""Bringing the index up to date with recordings. Only what changed is read again."""

import hashlib
import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache, partial
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import tier_patterns
from tickerasr.kaldi.engine.client import Engine
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.languages.language import Language
from tickerasr.media.options import MediaOptions, picture_signature, sound_signature
from tickerasr.media.probe import probe
from tickerasr.media.subtitles.sentences import in_sentences
from tickerasr.media.subtitles.tracks import files_beside
from tickerasr.media.video import Video
from tickerasr.pictures.reading.cache import cached_seed
from tickerasr.pictures.reading.fold import fold
from tickerasr.pictures.reading.options import GlyphOptions, ReaderOptions, ReadOptions, SeedRequest
from tickerasr.pictures.reading.video_file import read_video_file
from tickerasr.pictures.slides.deck import video_slides
from tickerasr.pictures.ticker.scan import TickerOptions
from tickerasr.progress import warn
from tickerasr.search.catalogue import Catalogue
from tickerasr.search.scenes import INTERVAL, key_frames
from tickerasr.search.store import Index, Passage
from tickerasr.speech.recognition.bundle import Bundle
from tickerasr.speech.recognition.transcribe import Transcriber
from tickerasr.timed.stories import Story
from tickerasr.timed.words import Word
from tickerasr.versions import VERSIONS
from tickerasr.work.step import digest

_IN_PICTURE = {"ticker": "crawl", "captions": "captions"}  # the index's kinds, and the reader's
_METHODS = {
    "speech": ("transcribe",),
    "ticker": ("stitch_tickers", "seed_reader", "read_tickers"),
    "captions": ("stitch_tickers", "seed_reader", "read_captions"),
    "subtitles": ("read_captions",),
    "slides": ("read_slides",),
    "frames": ("key_frames",),
}
_STORY_PAUSE = 1.0  # seconds
_SHORTEST_STORY = 8.0  # seconds
_LONGEST_STORY = 45.0  # seconds


@dataclass
class Indexer:
    index: Index
    kinds: Sequence[str]
    language: Language
    bundle: Bundle | None
    compute: Compute

    def __post_init__(self) -> None:
        self.catalogue = Catalogue(self.index)
        self._transcriber = lru_cache(maxsize=1)(self._make_transcriber)

    def _make_transcriber(self, engine: Engine) -> Transcriber:
        assert self.bundle is not None
        return Transcriber(self.bundle, engine)

    def update(self, path: Path) -> list[str]:
        """Index a recording, and return the kinds of source that had to be read."""
        path, (number, _, content) = self.catalogue.register(path)
        known = self.index.signatures(number)
        wanted = {kind: f"{content} {self._settings[kind]}" for kind in (*self.kinds, "frames")}
        if "subtitles" in wanted:
            beside = [track.path for track in files_beside(path)]
            wanted["subtitles"] += "".join(f" {digest(file)[:16]}" for file in beside)
            unplugged = [file for file in beside if not file.exists()]
            if unplugged and known.get("subtitles", "").startswith(content):
                warn(
                    f"{unplugged[0]}: is a link to a file that isn't there. The index keeps the subtitles that it has."
                )
                del wanted["subtitles"]
        for kind, signature in known.items():
            if not signature.startswith(content):  # from what the file used to be
                self.index.remove_source(number, kind)
        stale = [kind for kind, signature in wanted.items() if known.get(kind) != signature]
        if not stale:
            return []
        info = probe(path)
        in_picture = tuple(source for kind, source in _IN_PICTURE.items() if kind in stale)
        read = cache(partial(self._stories, path))  # so that the picture is decoded once for both its kinds
        problems = []
        for kind in stale:
            try:
                if kind == "frames":
                    frames = key_frames(Video(path).frames(INTERVAL)) if info.has_video else ()
                    self.index.put_frames(number, wanted[kind], frames)
                else:
                    present = info.has_audio if kind == "speech" else info.has_video or kind == "subtitles"
                    stories = partial(read, in_picture if kind in _IN_PICTURE else (kind,))
                    passages = self._passages(kind, path, stories) if present else []
                    self.index.put_passages(number, kind, wanted[kind], passages)
            except TickerAsrError as error:
                problems.append(f"{path}: its {kind} could not be indexed. {error}")
        if problems:
            raise TickerAsrError(" ".join(problems))
        return stale

    @cached_property
    def _settings(self) -> dict[str, str]:
        language = digest(self.language.path)
        parts = {
            "speech": self.bundle and (digest(self.bundle.folder / "model.json"), self.bundle.decode, self.bundle.mfcc),
            "ticker": (language, TickerOptions.load(), ReadOptions.load(), GlyphOptions.load()),
            "captions": (language, TickerOptions.load().band, ReadOptions.load(), GlyphOptions.load()),
            "subtitles": (language, MediaOptions.current().subtitle_track, *tier_patterns()),
            "slides": language,
            "frames": "",
        }
        chosen = ReaderOptions.load().reader
        signatures = {}
        for kind, part in parts.items():
            media = sound_signature() if kind == "speech" else picture_signature()
            # First versions are left out, so that what was indexed before there were versions stays current.
            versions = [(method, VERSIONS[method]) for method in _METHODS[kind] if VERSIONS[method] > 1]
            reader = [] if kind not in _IN_PICTURE or chosen == "auto" else [chosen]  # likewise
            signatures[kind] = hashlib.sha256(repr((part, media, *versions, *reader)).encode()).hexdigest()[:16]
        return signatures

    def _passages(self, kind: str, path: Path, read: Callable[[], list[Story]]) -> list[Passage]:
        if kind == "speech":
            return list(map(_passage, speech_stories(self._transcriber(self.compute.engine)(path).segments)))
        if kind == "slides":
            texts = ((slide, " ".join(slide.lines)) for slide in video_slides(path, self.language))
            return [Passage(slide.start, slide.end, text, [slide.start] * len(text.split())) for slide, text in texts]
        own = [story for story in read() if story.source == _IN_PICTURE.get(kind, kind)]
        if any(story.written for story in own):
            return [passage for story in own for passage in _of_annotation(story)]
        return [_passage(story.words) for story in (fold(own) if kind == "ticker" else in_sentences(own))]

    def _stories(self, path: Path, sources: tuple[str, ...]) -> list[Story]:
        model = partial(cached_seed, SeedRequest(self.language, self.compute))
        options = TickerOptions.load(), ReadOptions.load()
        reading = read_video_file(path, model, self.language, options, self.compute, kind=sources)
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

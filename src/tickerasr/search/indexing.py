"""Bringing the index up to date with recordings. Only what changed is read again."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import NamedTuple

from tickerasr.errors import TickerAsrError
from tickerasr.files import tier_patterns
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.languages.language import Language
from tickerasr.media.archive import each_recording
from tickerasr.media.options import MediaOptions, picture_signature, sound_signature
from tickerasr.media.subtitles.tracks import files_beside
from tickerasr.pictures.reading.options import GlyphOptions, ReaderOptions, ReadOptions
from tickerasr.pictures.ticker.scan import TickerOptions
from tickerasr.progress import tell, warn
from tickerasr.search.catalogue import Catalogue
from tickerasr.search.contents import FRAMES, IN_PICTURE, Contents, ContentsReader
from tickerasr.search.store import Index
from tickerasr.speech.recognition.bundle import Bundle
from tickerasr.speech.recognition.listener import Listener
from tickerasr.versions import VERSIONS
from tickerasr.work.step import digest

_METHODS = {
    "speech": ("transcribe",),
    "ticker": ("stitch_tickers", "seed_reader", "read_tickers"),
    "captions": ("stitch_tickers", "seed_reader", "read_captions"),
    "subtitles": ("read_captions",),
    "slides": ("read_slides",),
    "frames": ("key_frames",),
}


class Stale(NamedTuple):
    """What must be read of one recording."""

    path: Path
    number: int
    signatures: dict[str, str]  # by kind


@dataclass
class Indexer:
    index: Index
    kinds: Sequence[str]
    language: Language
    bundle: Bundle | None
    compute: Compute
    remembers: bool = True

    def __post_init__(self) -> None:
        self.catalogue = Catalogue(self.index)

    def update(self, recordings: Sequence[Stale]) -> Iterator[tuple[int, bool]]:
        """Read and store each. Yields their numbers as they end, with whether all went well."""
        listener = Listener.of(self.bundle, self.compute.choice, remembers=self.remembers) if self.bundle else None
        if self.bundle and any("speech" in each.signatures for each in recordings):
            with suppress(TickerAsrError):  # each recording says so, and its other kinds are indexed all the same
                self.bundle.system.prepare()
        reader = ContentsReader(self.language, listener, self.compute)
        work = [(each.path, partial(reader, list(each.signatures))) for each in recordings]
        for at, done in each_recording(work, self.compute.jobs, "indexing"):
            contents = done.told()
            if contents:
                self._store(recordings[at], contents)
            yield at, bool(contents and not contents.problems)

    def _store(self, recording: Stale, contents: Contents) -> None:
        for kind, passages in contents.passages.items():
            self.index.put_passages(recording.number, kind, recording.signatures[kind], passages)
        if contents.frames is not None:
            self.index.put_frames(recording.number, recording.signatures[FRAMES], contents.frames)
        if contents.problems:
            tell(f"error: {' '.join(contents.problems)}")

    def stale(self, path: Path) -> Stale:
        """Enter a recording, and forget what was read of any earlier content."""
        path, (number, _, content) = self.catalogue.register(path)
        known = self.index.signatures(number)
        wanted = {kind: f"{content} {self._settings[kind]}" for kind in (*self.kinds, FRAMES)}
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
        return Stale(path, number, {kind: each for kind, each in wanted.items() if known.get(kind) != each})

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
            reader = [] if kind not in IN_PICTURE or chosen == "auto" else [chosen]  # likewise
            signatures[kind] = hashlib.sha256(repr((part, media, *versions, *reader)).encode()).hexdigest()[:16]
        return signatures

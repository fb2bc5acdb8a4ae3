"""A model with all its settings, in a form that can be sent to a job."""

from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Self

from tickerasr import __version__
from tickerasr.kaldi.engine.client import Engine, shared_engine
from tickerasr.kaldi.engine.install import EngineChoice
from tickerasr.media.options import sound_signature
from tickerasr.progress import collecting, tell
from tickerasr.speech.recognition.bundle import Bundle
from tickerasr.speech.recognition.channels import by_channels
from tickerasr.speech.recognition.decoder import DecodeOptions
from tickerasr.speech.recognition.remembered import Remembered
from tickerasr.speech.recognition.transcribe import Changes, Transcriber, Transcript
from tickerasr.versions import VERSIONS
from tickerasr.work.step import digest

CHANNELS = "channels"
_METHODS = ("transcribe", "encoder_graph", "encoder_rows")
_bundles: dict[Path, Bundle] = {}  # that this process has read


@dataclass(frozen=True)
class Listener:
    model: Path
    decode: DecodeOptions
    choice: EngineChoice
    changes: Changes = field(default_factory=Changes)
    speakers: int | str | None = None  # their number, or CHANNELS
    remembers: bool = True

    @classmethod
    def of(cls, bundle: Bundle, choice: EngineChoice, *, remembers: bool) -> Self:
        _bundles[bundle.folder.absolute()] = bundle
        return cls(bundle.folder.absolute(), bundle.decode, choice, remembers=remembers)

    @property
    def transcriber(self) -> Transcriber:
        return _transcriber(self, shared_engine(self.choice))

    def __call__(self, path: Path) -> Transcript:
        if not self.remembers or not path.is_file():
            return self._heard(path)
        remembered = Remembered(path, self._signature)
        found = remembered.recall()
        if not found:
            before = path.stat()
            with collecting() as told:
                found = self._heard(path), told
            if path.stat().st_ctime_ns == before.st_ctime_ns:  # it may still have been arriving
                remembered.keep(*found)
        for message in found[1]:
            tell(message)
        return found[0]

    def _heard(self, path: Path) -> Transcript:
        if isinstance(self.speakers, str):
            return by_channels(self.transcriber, path)
        return self.transcriber(path, speakers=self.speakers)

    @cached_property
    def _signature(self) -> str:
        files = [self.model / name for name in ("model.json", "mfcc.conf", "language.toml")]
        files += [self.changes.graph / name for name in ("HCLG.fst", "words.txt") if self.changes.graph]
        versions = [__version__, *map(VERSIONS.get, _METHODS), self.choice.name]
        return repr([*map(digest, files), self.decode, self.speakers, sound_signature(), versions])


@lru_cache(maxsize=1)
def _transcriber(listener: Listener, engine: Engine) -> Transcriber:
    bundle = _bundles.get(listener.model) or Bundle.read(listener.model)
    return Transcriber(replace(bundle, decode=listener.decode), engine, listener.changes)

"""Which encoder a run uses, and which of its layers. model/ keeps this as encoder.json."""

import hashlib
import os
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Self

from tickerasr.encoder.checkpoint import Checkpoint, EncoderMissing, find_checkpoint
from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, write_json
from tickerasr.settings import Settings, setting
from tickerasr.versions import VERSIONS

DEFAULT = "openai/whisper-small"
SPEC_FILE = "encoder.json"
OWN_COPY = "encoder"  # a folder in model/ that a user may fill, for a machine that can't download
_REVISIONS = {DEFAULT: "973afd24965f72e36ca33b3055d56a652f456b4d"}  # that the figures were measured with


@dataclass(frozen=True)
class EncoderOptions(Settings):
    conf = "encoder"
    encoder: str = "auto"
    layers: tuple[int, ...] = setting((), 1)

    @classmethod
    def current(cls) -> Self:
        options = cls.load()
        return replace(options, encoder=os.environ.get("TICKERASR_ENCODER") or options.encoder)


@dataclass(frozen=True)
class EncoderSpec:
    name: str = field(compare=False)  # on Hugging Face, or a folder
    revision: str = field(compare=False)  # the commit there. A folder has none
    sha256: str  # of the weights
    layers: tuple[int, ...]  # from 1
    own_copy: Path | None = field(default=None, compare=False)

    @classmethod
    def of(cls, name: str, layers: tuple[int, ...] = ()) -> Self:
        """Downloads the encoder if need be."""
        checkpoint = find_checkpoint(name, _REVISIONS.get(name, ""))
        architecture = checkpoint.architecture
        if layers and max(layers) > architecture.num_layers:
            raise TickerAsrError(f"{name}: has only {architecture.num_layers} layers. Change --layers in encoder.conf.")
        chosen = tuple(sorted(set(layers or architecture.best_layers)))
        return cls(checkpoint.name, checkpoint.revision, checkpoint.sha256, chosen)

    @property
    def key(self) -> str:
        """The same for any two that give the same values."""
        return hashlib.sha256(repr((self.sha256, self.layers, VERSIONS["encoder_rows"])).encode()).hexdigest()[:16]

    def checkpoint(self) -> Checkpoint:
        has_copy = self.own_copy is not None and self.own_copy.is_dir()
        remedy = f"Put its config.json and model.safetensors into {self.own_copy}." if self.own_copy else ""
        try:
            found = find_checkpoint(str(self.own_copy) if has_copy else self.name, self.revision)
        except EncoderMissing as error:
            raise EncoderMissing(f"{error} {remedy}".strip()) from None
        if found.sha256 != self.sha256:
            trained_with = f"{self.name} {self.revision}".strip()
            raise TickerAsrError(f"{found.folder}: its weights are not those of {trained_with}. Get them again.")
        return found

    def write(self, folder: Path) -> None:
        write_json(folder / SPEC_FILE, {name: value for name, value in asdict(self).items() if name != "own_copy"})

    @classmethod
    def read(cls, folder: Path) -> Self:
        stored = read_json(folder / SPEC_FILE)
        try:
            layers = tuple(map(int, stored["layers"]))
            return cls(stored["name"], stored["revision"], stored["sha256"], layers, folder.absolute() / OWN_COPY)
        except (KeyError, TypeError, ValueError) as error:
            raise TickerAsrError(f"{folder / SPEC_FILE}: is damaged ({error!r}). Copy it again.") from None

"""Which encoder a run uses, and which of its layers. model/ keeps this as encoder.json."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Self

from tickerasr.errors import TickerAsrError
from tickerasr.files import cache_folder, read_json, write_json
from tickerasr.settings import Settings, setting
from tickerasr.speech.encoder.checkpoint import Checkpoint, find_checkpoint
from tickerasr.speech.encoder.hub import DEFAULT, DEFAULT_REVISION, EncoderMissing
from tickerasr.speech.encoder.tensors import check_tensors
from tickerasr.versions import VERSIONS

SPEC_FILE = "encoder.json"
OWN_COPY = "encoder"  # a folder in model/ that a user may fill, for a machine that can't download


@dataclass(frozen=True)
class EncoderOptions(Settings):
    conf = "encoder"
    encoder: str = "auto"
    layers: tuple[int, ...] = setting((), 1)
    second_encoder: str = "facebook/w2v-bert-2.0"

    @classmethod
    def current(cls) -> Self:
        options = cls.load()
        return replace(options, encoder=os.environ.get("TICKERASR_ENCODER") or options.encoder)


@dataclass(frozen=True)
class EncoderSpec:
    name: str = field(compare=False)  # on Hugging Face, or a folder's path. model/ has only the folder's own name
    revision: str = field(compare=False)  # the commit there. A folder has none
    sha256: str  # of the weights
    layers: tuple[int, ...]  # from 1
    own_copy: Path | None = field(default=None, compare=False)

    @classmethod
    def of(cls, name: str, layers: tuple[int, ...] = ()) -> Self:
        """Downloads the encoder if need be."""
        checkpoint = find_checkpoint(name, DEFAULT_REVISION if name == DEFAULT else "")
        check_tensors(checkpoint)
        architecture = checkpoint.architecture
        if layers and max(layers) > architecture.num_layers:
            raise TickerAsrError(f"{name}: has only {architecture.num_layers} layers. Change --layers in encoder.conf.")
        chosen = tuple(sorted(set(layers or architecture.best_layers)))
        _remember(checkpoint)
        return cls(checkpoint.name, checkpoint.revision, checkpoint.sha256, chosen)

    @property
    def key(self) -> str:
        """The same for any two that give the same values."""
        return hashlib.sha256(repr((self.sha256, self.layers, VERSIONS["encoder_rows"])).encode()).hexdigest()[:16]

    def checkpoint(self) -> Checkpoint:
        if self.own_copy and self.own_copy.is_dir():
            return self._checked(find_checkpoint(str(self.own_copy)))
        try:
            return self._checked(find_checkpoint(self.name, self.revision) if self.revision else self._in_a_folder())
        except EncoderMissing as error:
            remedy = f"Put its config.json and model.safetensors into {self.own_copy}." if self.own_copy else ""
            raise EncoderMissing(f"{error} {remedy}".strip()) from None

    def _checked(self, found: Checkpoint) -> Checkpoint:
        if found.sha256 != self.sha256:
            trained_with = f"{self.name} {self.revision}".strip()
            raise TickerAsrError(f"{found.folder}: its weights are not those of {trained_with}. Get them again.")
        return found

    def _in_a_folder(self) -> Checkpoint:
        """The first with the right weights, or else one with others."""
        found = None
        for folder in dict.fromkeys(self.folders()):
            with suppress(EncoderMissing):
                found = find_checkpoint(str(folder))
                if found.sha256 == self.sha256:
                    _remember(found)
                    break
        if not found:
            raise EncoderMissing(f"The encoder {self.name} came from a folder, which was not found on this computer.")
        return found

    def folders(self) -> Iterator[Path]:
        """Where an encoder that came from a folder may be: as this says, as its run does, and as the cache does."""
        of_the_run = [self.own_copy.parent.parent / "exp" / "encoder" / SPEC_FILE] if self.own_copy else []
        names = [self.name]
        for record in (*of_the_run, _record(self.sha256)):
            if os.path.isfile(record) and (stored := read_json(record)).get("sha256") == self.sha256:
                names.append(stored["name"])
        return (folder for folder in map(Path, names) if folder.is_absolute() and os.path.isdir(folder))

    def without_path(self) -> Self:
        """For a model, which is passed on."""
        return self if self.revision else replace(self, name=Path(os.path.normpath(self.name)).name)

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


def _record(sha256: str) -> Path:
    return cache_folder() / "encoders" / f"{sha256[:24]}.json"


def _remember(checkpoint: Checkpoint) -> None:
    """So that this computer finds a folder's encoder for a model that holds no path, wherever the model goes."""
    if not checkpoint.revision:
        with suppress(OSError, TickerAsrError):  # with no cache it is still found from the work directory
            write_json(_record(checkpoint.sha256), {"name": checkpoint.name, "sha256": checkpoint.sha256})

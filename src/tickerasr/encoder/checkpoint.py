"""An encoder's files, from Hugging Face or from a folder."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from tickerasr.encoder.w2v_bert import W2vBert
from tickerasr.encoder.whisper import Whisper
from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, sha256

if TYPE_CHECKING:
    from tickerasr.encoder.graph import Graph, Value

_CONFIG = "config.json"
WEIGHTS = "model.safetensors"
_HUB_NAME = re.compile(r"\w[\w.-]*/\w[\w.-]*")


class Architecture(Protocol):
    prefixes: tuple[str, ...]  # that the encoder's tensors may have in a checkpoint
    num_layers: int
    width: int
    best_layers: tuple[int, ...]  # for a language that it doesn't know, from 1
    least_seconds: float  # a shorter sound is filled with silence

    def frames(self, samples: np.ndarray) -> np.ndarray:
        """The graph's input."""

    def layers(self, graph: "Graph", frames: "Value") -> Iterator["Value"]:
        """Add each layer to the graph in turn, and yield its output."""


class EncoderMissing(TickerAsrError):
    """It could not be had, though another try or another machine might have it."""


@dataclass(frozen=True)
class Checkpoint:
    name: str  # on Hugging Face, or the folder's absolute path
    revision: str  # the commit there. A folder has none
    folder: Path

    @cached_property
    def sha256(self) -> str:
        return sha256(self.folder / WEIGHTS)

    @cached_property
    def architecture(self) -> Architecture:
        return _architecture(self.folder / _CONFIG, self.name)


def find_checkpoint(name: str, revision: str = "") -> Checkpoint:
    """Download it if need be. With no `revision`, a copy that was downloaded before is taken before the newest."""
    if Path(name).is_dir():
        return _from_folder(Path(name).absolute())
    if not _HUB_NAME.fullmatch(name):
        raise EncoderMissing(f"The encoder {name} is neither a folder nor a name such as openai/whisper-base.")
    config = _fetch(name, _CONFIG, revision)
    _architecture(config, name)  # before the large file
    return Checkpoint(name, config.parent.name, _fetch(name, WEIGHTS, config.parent.name).parent)


def _from_folder(folder: Path) -> Checkpoint:
    for name in (_CONFIG, WEIGHTS):
        if not (folder / name).is_file():
            raise EncoderMissing(f"The encoder's folder {folder} has no {name}. Copy that from the model's page.")
    _architecture(folder / _CONFIG, str(folder))
    return Checkpoint(str(folder), "", folder)


def _fetch(name: str, file: str, revision: str) -> Path:
    import huggingface_hub as hub  # slow to import, and most commands need none

    try:
        cached = hub.try_to_load_from_cache(name, file, revision=revision or None)
        return Path(cached if isinstance(cached, str) else hub.hf_hub_download(name, file, revision=revision or None))
    except Exception as error:  # the client lets those of its HTTP library through, which differs between releases
        cause = next(iter(str(error).strip().splitlines()), type(error).__name__).rstrip(".")
        raise EncoderMissing(f"The encoder {name} could not be downloaded from Hugging Face ({cause}).") from None


def _architecture(path: Path, name: str) -> Architecture:
    config: Mapping[str, Any] = read_json(path)
    kinds: dict[str, Callable[[Mapping[str, Any]], Architecture]] = {"whisper": Whisper, "wav2vec2-bert": W2vBert}
    try:
        if config["model_type"] not in kinds:
            raise ValueError(f"it is a {config['model_type']} model")
        return kinds[config["model_type"]](config)
    except (KeyError, TypeError, ValueError) as error:
        cause = f"its {_CONFIG} lacks {error}" if isinstance(error, KeyError) else error
        raise TickerAsrError(f"{name}: can't be the encoder, as {cause}. Give a Whisper or w2v-BERT model.") from None

"""An encoder's files, from Hugging Face or from a folder."""

import hashlib
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json
from tickerasr.speech.encoder.hub import DEFAULT, EncoderMissing, Fetched, NoSuchFile, cached, fetch, weights_sha256
from tickerasr.speech.encoder.w2v_bert import W2vBert
from tickerasr.speech.encoder.whisper import Whisper

if TYPE_CHECKING:
    from tickerasr.speech.encoder.graph import Graph, Value

CONFIG = "config.json"
CARD = "README.md"
ADAPTER = "adapter_config.json"  # PEFT's
MERGE_IT = "Merge it into its base with PEFT's merge_and_unload(), save that in a new folder, and give that folder."
_WEIGHTS = "model.safetensors"
_INDEX = "model.safetensors.index.json"  # of weights that are in several files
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


@dataclass(frozen=True)
class Checkpoint:
    name: str  # on Hugging Face, or the folder's absolute path
    revision: str  # the commit there. A folder has none
    folder: Path
    weights: dict[Path, str]  # each file's SHA-256

    @property
    def sha256(self) -> str:
        """Of the one file, or of the digests of several."""
        digests = list(self.weights.values())
        return digests[0] if len(digests) == 1 else hashlib.sha256(" ".join(digests).encode()).hexdigest()

    @cached_property
    def architecture(self) -> Architecture:
        return _architecture(self.folder / CONFIG, self.name)


def find_checkpoint(name: str, revision: str = "") -> Checkpoint:
    """Download it if need be. With no `revision`, a copy that was downloaded before is taken before the newest."""
    if Path(name).is_dir():
        return _from_folder(Path(name).absolute())
    if not _HUB_NAME.fullmatch(name):
        raise EncoderMissing(f"The encoder {name} is neither a folder nor a name such as openai/whisper-base.")
    try:
        return _from_hub(name, revision)
    except NoSuchFile as error:
        raise EncoderMissing(f"{error} It must be a whole model in safetensors, and not just an adapter.") from None


def _from_folder(folder: Path) -> Checkpoint:
    is_in_parts = (folder / _INDEX).is_file() and not (folder / _WEIGHTS).is_file()
    files = _parts(folder / _INDEX) if is_in_parts else [_WEIGHTS]
    missing = next((name for name in (CONFIG, *files) if not (folder / name).is_file()), "")
    if missing and (folder / ADAPTER).is_file():
        raise EncoderMissing(f"The encoder's folder {folder} has only a LoRA or other PEFT adapter. {MERGE_IT}")
    if missing:
        raise EncoderMissing(f"The encoder's folder {folder} has no {missing}. Copy that from the model's page.")
    _architecture(folder / CONFIG, str(folder))
    return Checkpoint(str(folder), "", folder, {folder / name: weights_sha256(folder / name) for name in files})


def _from_hub(name: str, revision: str) -> Checkpoint:
    config = fetch(name, CONFIG, revision).path
    _architecture(config, name)  # before the large files
    commit = config.parent.name
    if cached(name, _WEIGHTS, commit):
        weights = [fetch(name, _WEIGHTS, commit)]
    elif cached(name, _INDEX, commit):
        weights = _fetch_parts(name, commit)
    else:
        weights = _first_download(name, commit)
    return Checkpoint(name, commit, config.parent, dict(weights))


def _first_download(name: str, commit: str) -> list[Fetched]:
    """The small files that it may have come now or never, so that later runs have nothing to ask."""
    for file in (CARD, ADAPTER) if name != DEFAULT else ():
        with suppress(EncoderMissing):
            fetch(name, file, commit)
    try:
        return [fetch(name, _WEIGHTS, commit)]
    except NoSuchFile:
        with suppress(NoSuchFile):
            return _fetch_parts(name, commit)
        raise


def _fetch_parts(name: str, commit: str) -> list[Fetched]:
    return [fetch(name, file, commit) for file in _parts(fetch(name, _INDEX, commit).path)]


def _parts(index: Path) -> list[str]:
    """The files of weights that an index lists, which lie beside it."""
    try:
        return sorted({Path(file).name for file in read_json(index)["weight_map"].values()})
    except (AttributeError, KeyError, TypeError):
        raise TickerAsrError(f"{index}: lists no files of weights. Copy it again from the model's page.") from None


def _architecture(path: Path, name: str) -> Architecture:
    config: Mapping[str, Any] = read_json(path)
    kinds: dict[str, Callable[[Mapping[str, Any]], Architecture]] = {"whisper": Whisper, "wav2vec2-bert": W2vBert}
    try:
        if config["model_type"] not in kinds:
            raise ValueError(f"it is a {config['model_type']} model")
        return kinds[config["model_type"]](config)
    except (KeyError, TypeError, ValueError) as error:
        cause = f"its {CONFIG} lacks {error}" if isinstance(error, KeyError) else error
        raise TickerAsrError(f"{name}: can't be the encoder, as {cause}. Give a Whisper or w2v-BERT model.") from None

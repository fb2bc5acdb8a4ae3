"""A reader on disk: glyph models, a Kaldi lang and a graph in one directory, described by glyphs.json."""

import shutil
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import ClassVar

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, read_lines, write_bytes
from tickerasr.kaldi.formats import binary
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.manifest import read_manifest, write_manifest
from tickerasr.kaldi.formats.model import Transitions
from tickerasr.kaldi.hmm.system import System
from tickerasr.pictures.glyphs.network import GlyphNetwork
from tickerasr.pictures.glyphs.scripts import Scripts
from tickerasr.pictures.reading.bottleneck import Network
from tickerasr.work.step import Step

VOCABULARY = "vocabulary.txt"
SCRIPTS = "scripts.toml"
_NEWEST = 4  # format
_MOST_ENGINES = 2  # for Gaussians. Each holds a copy of the graph, and more would wait on Python


def describe(folder: Path, version: int, language: str) -> None:
    write_manifest(folder / "glyphs.json", version, {"language": language})


def saving(out: Path) -> Step:
    return Step(out, [], maker="read")


@dataclass(frozen=True)
class GlyphModel:
    FORMAT: ClassVar[int]
    reader: ClassVar[str] = "glyphs"  # as --reader has it
    title: ClassVar[str] = "the glyph models"
    folder: Path
    lang: Lang

    @property
    def graph(self) -> Path:
        return self.folder / "HCLG.fst"

    def graphs_to_load(self, cores: int) -> list[Path]:
        """One for each engine that is worth starting."""
        return [self.graph]

    @staticmethod
    def read(folder: Path) -> "AnyModel":
        if not (folder / "glyphs.json").is_file():
            raise TickerAsrError(f"{folder}: is not a glyph model. `tickerasr read --save-model DIR` makes one.")
        manifest = read_manifest(folder / "glyphs.json", _NEWEST)
        if "tesseract" in manifest:
            return TesseractModel(manifest["tesseract"], manifest["language"])
        if manifest.get("reader") == PpocrModel.reader:
            return PpocrModel(manifest["language"])
        if manifest["format"] == GaussianModel.FORMAT:
            return GaussianModel(folder, Lang(folder), Network.read(folder / "network.ark"), System.read(folder))
        with binary.parsing(folder / "final.mdl", "transition model") as reader:
            reader.header()
            transitions = Transitions.parse(reader)
        return GlyphNetworkModel(folder, Lang(folder), GlyphNetwork.read(folder / "network.npz"), transitions)

    def write_glyphs(self, folder: Path) -> None:
        """The part that adapting changes."""
        raise NotImplementedError

    def save(self, out: Path) -> None:
        with saving(out).building(logged=False) as draft:
            shutil.copytree(self.folder, draft, ignore=shutil.ignore_patterns(".*", "log"), dirs_exist_ok=True)
            self.write_glyphs(draft)
            describe(draft, self.FORMAT, read_json(draft / "glyphs.json").get("language", ""))


@dataclass(frozen=True)
class GaussianModel(GlyphModel):
    """Gaussians over a small network's features, as versions up to 0.3 trained for one language."""

    FORMAT: ClassVar[int] = 1
    network: Network
    system: System

    def graphs_to_load(self, cores: int) -> list[Path]:
        return [self.graph] * min(cores, _MOST_ENGINES)

    def features(self, frames: np.ndarray) -> np.ndarray:
        return self.system.frontend(self.network(frames))

    def write_glyphs(self, folder: Path) -> None:
        self.system.write(folder)


@dataclass(frozen=True)
class GlyphNetworkModel(GlyphModel):
    """A network, which scores the HMMs' states itself."""

    FORMAT: ClassVar[int] = _NEWEST
    network: GlyphNetwork
    transitions: Transitions

    @cached_property
    def vocabulary(self) -> frozenset[str]:
        """The language's common words, in lower case."""
        return frozenset(read_lines(self.folder / VOCABULARY))

    @cached_property
    def scripts(self) -> Scripts:
        return Scripts.read(self.folder / SCRIPTS)

    def write_glyphs(self, folder: Path) -> None:
        self.network.write(folder / "network.npz")
        write_bytes(folder / "final.mdl", binary.HEADER + self.transitions.serialised)


class OtherReader:
    """No glyphs of ours, but the name of a reader that brings its own."""

    def graphs_to_load(self, cores: int) -> list[Path]:
        return []

    def describe(self, folder: Path) -> None:
        raise NotImplementedError

    def save(self, out: Path) -> None:
        with saving(out).building(logged=False) as draft:
            self.describe(draft)


@dataclass(frozen=True)
class TesseractModel(OtherReader):
    reader: ClassVar[str] = "tesseract"
    name: str
    language: str

    @property
    def title(self) -> str:
        return f"Tesseract ({self.name})"

    def describe(self, folder: Path) -> None:
        write_manifest(folder / "glyphs.json", 2, {"language": self.language, "tesseract": self.name})


@dataclass(frozen=True)
class PpocrModel(OtherReader):
    reader: ClassVar[str] = "ppocr"
    title: ClassVar[str] = "PaddleOCR's recogniser"
    language: str

    def describe(self, folder: Path) -> None:
        write_manifest(folder / "glyphs.json", 3, {"language": self.language, "reader": self.reader})


AnyModel = GaussianModel | GlyphNetworkModel | TesseractModel | PpocrModel

"""A reader on disk: a Kaldi model, lang and graph in one directory, described by glyphs.json."""

import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json
from tickerasr.formats.lang import Lang
from tickerasr.formats.manifest import read_manifest, write_manifest
from tickerasr.hmm.system import System
from tickerasr.jobs.step import Step
from tickerasr.reading.network import Network

FORMAT = 1


def describe(folder: Path, language: str) -> None:
    write_manifest(folder / "glyphs.json", FORMAT, {"language": language})


@dataclass(frozen=True)
class GlyphModel:
    folder: Path
    network: Network
    system: System
    lang: Lang

    @property
    def graph(self) -> Path:
        return self.folder / "HCLG.fst"

    def features(self, frames: np.ndarray) -> np.ndarray:
        return self.system.frontend(self.network(frames))

    @classmethod
    def read(cls, folder: Path) -> Self:
        if not (folder / "glyphs.json").is_file():
            raise TickerAsrError(f"{folder}: is not a glyph model. `tickerasr read --save-model DIR` makes one.")
        read_manifest(folder / "glyphs.json", FORMAT)
        return cls(folder, Network.read(folder / "network.ark"), System.read(folder), Lang(folder))

    def save(self, out: Path) -> None:
        with Step(out, []).building(logged=False) as draft:
            shutil.copytree(self.folder, draft, ignore=shutil.ignore_patterns(".*", "log"), dirs_exist_ok=True)
            self.system.write(draft)
            describe(draft, read_json(draft / "glyphs.json").get("language", ""))

"""An acoustic system, which is what a Kaldi model directory holds."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar, Self

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import write_bytes
from tickerasr.kaldi.formats.binary import read_matrix, write_matrix
from tickerasr.kaldi.formats.model import Gmms, Model, Transitions
from tickerasr.kaldi.formats.tree import Tree
from tickerasr.kaldi.hmm.frontend import Frontend

SYSTEM_FILES = (
    "final.mdl",
    "final.alimdl",
    "final.occs",
    "final.mat",
    "tree",
    "cmvn_opts",
    "delta_opts",
    "splice_opts",
)
GMM_FOLDER = "gmm"  # where a network's directory keeps the system that it was trained from


def gmm_folder(folder: Path) -> Path:
    return folder / GMM_FOLDER if (folder / "network.npz").exists() else folder


def system_files(folder: Path) -> list[Path]:
    return [gmm_folder(folder) / name for name in SYSTEM_FILES]


@dataclass(frozen=True, eq=False)
class System:
    model: Model
    tree: Tree
    frontend: Frontend
    occupancies: np.ndarray  # training frames of each pdf
    unadapted: Model | None = None  # speaker-adapted systems only: the model for a first pass
    self_loop_scale: ClassVar[float] = 0.1  # for its graphs

    @property
    def transitions(self) -> Transitions:
        return self.model.transitions

    @property
    def gmms(self) -> Gmms:
        return self.model.gmms

    def with_gmms(self, gmms: Gmms) -> Self:
        return replace(self, model=Model(self.transitions, gmms))

    def write(self, folder: Path) -> None:
        self.model.write(folder / "final.mdl")
        if self.unadapted:
            self.unadapted.write(folder / "final.alimdl")
        write_bytes(folder / "tree", self.tree.to_bytes())
        write_matrix(folder / "final.occs", self.occupancies)
        self.frontend.write(folder)

    @classmethod
    def read(cls, folder: Path) -> Self:
        folder = gmm_folder(folder)
        model = Model.read(folder / "final.mdl")
        tree = Tree.read(folder / "tree")
        if tree.num_pdfs != model.gmms.num_pdfs:
            raise TickerAsrError(f"{folder}: its tree and final.mdl don't belong together. Train the model again.")
        counts = folder / "final.occs"
        unadapted = folder / "final.alimdl"
        occupancies = read_matrix(counts) if counts.exists() else np.ones(tree.num_pdfs)
        return cls(
            model, tree, Frontend.read(folder), occupancies, Model.read(unadapted) if unadapted.exists() else None
        )

"""Where training starts from: nothing, or a network that has been trained already."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

from tickerasr.kaldi.formats.arrays import read_arrays, write_arrays
from tickerasr.kaldi.formats.tree import Tree
from tickerasr.speech.nnet.system import WEIGHTS
from tickerasr.speech.nnet.tdnn import Weights
from tickerasr.speech.nnet.units import Units

_FILE = "training.npz"  # beside a trained network, with what that has only in the form for decoding
_HEAD = ("units", "units_bias")


@dataclass(frozen=True, eq=False)
class Start:
    units: Units
    tree: Tree  # as it is decoded with
    weights: Weights  # as they are trained

    def write(self, folder: Path) -> None:
        known = {name: each for name, each in vars(self.units).items() if each is not None}
        write_arrays(folder / _FILE, known | {name: self.weights[name] for name in _HEAD})

    @classmethod
    def read(cls, folder: Path) -> Self:
        stored = read_arrays(folder / _FILE)
        head = {name: stored.pop(name) for name in _HEAD}
        return cls(Units(**stored), Tree.read(folder / "tree"), read_arrays(folder / WEIGHTS) | head)

"""A trained network with what it needs to be decoded with, as its directory holds them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import write_bytes
from tickerasr.formats import binary
from tickerasr.formats.arrays import read_arrays, write_arrays
from tickerasr.formats.model import Transitions
from tickerasr.formats.tree import Tree
from tickerasr.hmm.system import GMM_FOLDER, System, system_files
from tickerasr.nnet.inputs import Adapter, Evidence, Heard, Speaker, middles
from tickerasr.nnet.tdnn import Tdnn, stacked, with_margins

_WEIGHTS = "network.npz"


def is_network(folder: Path) -> bool:
    return (folder / _WEIGHTS).exists()


def model_files(folder: Path) -> list[Path]:
    """The files of an acoustic model of either kind."""
    own = [folder / name for name in (_WEIGHTS, "final.mdl", "tree")] if is_network(folder) else []
    return [*own, *system_files(folder)]


def read_model(folder: Path) -> "System | NetworkSystem":
    return NetworkSystem.read(folder) if is_network(folder) else System.read(folder)


@dataclass(frozen=True, eq=False)
class NetworkSystem:
    network: Tdnn
    transitions: Transitions
    tree: Tree
    gmm: System  # whose features, adapted to the speaker, are among the network's inputs

    def scores(
        self, utterances: Sequence[Heard], adapter: Adapter, passes: int, most_frames: int
    ) -> Iterator[np.ndarray]:
        """Each pdf's score at each step of one speaker's utterances.

        Each of the `passes` labels some of the speech, and estimates the speaker's transform from those labels.
        """
        speaker = Speaker.of(utterances, self.gmm)
        stride = -(-sum(map(len, speaker.banks)) // most_frames)
        chosen = range(0, len(utterances), stride)
        features = [middles(speaker.projected[at]) for at in chosen]
        transform = None
        for _ in range(passes):
            states = (self._output("states", speaker.inputs(at, transform)).argmax(axis=1) for at in chosen)
            pdfs = np.concatenate([each[: len(rows)] for each, rows in zip(states, features, strict=True)])
            transform = adapter([Evidence(np.vstack(features), pdfs)], transform)[0]
            if transform is None:
                break
        return (self._output("units", speaker.inputs(at, transform)) for at in range(len(utterances)))

    def _output(self, name: str, inputs: np.ndarray) -> np.ndarray:
        return np.asarray(self.network.head(name, self.network.hidden(stacked(with_margins(inputs))[None]))[0])

    def write(self, folder: Path) -> None:
        write_arrays(folder / _WEIGHTS, self.network.weights)
        write_bytes(folder / "final.mdl", binary.HEADER + self.transitions.serialised)
        write_bytes(folder / "tree", self.tree.to_bytes())
        self.gmm.write(folder / GMM_FOLDER)

    @classmethod
    def read(cls, folder: Path) -> Self:
        with binary.parsing(folder / "final.mdl", "transition model") as reader:
            reader.header()
            transitions = Transitions.parse(reader)
        tree = Tree.read(folder / "tree")
        gmm = System.read(folder)
        weights = read_arrays(folder / _WEIGHTS)
        sizes = [len(weights.get(f"{name}_bias", ())) for name in ("units", "states")]
        if sizes != [tree.num_pdfs, gmm.gmms.num_pdfs]:
            raise TickerAsrError(f"{folder}: its network and its trees don't belong together. Train it again.")
        return cls(Tdnn(weights), transitions, tree, gmm)

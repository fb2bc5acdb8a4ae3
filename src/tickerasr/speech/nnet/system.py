"""A trained network of either kind, with what it needs to be decoded with, as its directory holds them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import write_bytes
from tickerasr.kaldi.formats import binary
from tickerasr.kaldi.formats.arrays import read_arrays, write_arrays
from tickerasr.kaldi.formats.model import Transitions
from tickerasr.kaldi.formats.tree import Tree
from tickerasr.kaldi.hmm.system import GMM_FOLDER, System
from tickerasr.speech.encoder.spec import EncoderSpec
from tickerasr.speech.nnet.encoded import Standardiser, at_outputs
from tickerasr.speech.nnet.inputs import Adapter, Evidence, Heard, Speaker, middles
from tickerasr.speech.nnet.tdnn import Tdnn, stacked, with_margins

WEIGHTS = "network.npz"
PARTNERS = "partners"


@dataclass(frozen=True, eq=False)
class Trained:
    network: Tdnn
    transitions: Transitions
    tree: Tree
    gmm: System  # whose alignments it learnt from

    def write(self, folder: Path) -> None:
        write_arrays(folder / WEIGHTS, self.network.weights)
        write_bytes(folder / "final.mdl", binary.HEADER + self.transitions.serialised)
        write_bytes(folder / "tree", self.tree.to_bytes())
        self.gmm.write(folder / GMM_FOLDER)


def _read_parts(folder: Path) -> tuple[Tdnn, Transitions, Tree, System]:
    with binary.parsing(folder / "final.mdl", "transition model") as reader:
        reader.header()
        transitions = Transitions.parse(reader)
    tree = Tree.read(folder / "tree")
    gmm = System.read(folder)
    weights = read_arrays(folder / WEIGHTS)
    sizes = [len(weights.get(f"{name}_bias", ())) for name in ("units", "states")]
    if sizes != [tree.num_pdfs, gmm.gmms.num_pdfs]:
        raise TickerAsrError(f"{folder}: its network and its trees don't belong together. Train it again.")
    return Tdnn(weights), transitions, tree, gmm


class NetworkSystem(Trained):
    """It hears filter banks, and the GMM system's features adapted to the speaker."""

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

    @classmethod
    def read(cls, folder: Path) -> Self:
        return cls(*_read_parts(folder))


@dataclass(frozen=True, eq=False)
class EncoderSystem(Trained):
    """It hears a pretrained encoder. Its standardiser is among its weights.

    Its `partners` score the same pdfs, and may hear other encoders. They err in other places, so the mean is better.
    """

    encoder: EncoderSpec
    partners: tuple[tuple[EncoderSpec, Tdnn], ...] = ()

    @property
    def encoders(self) -> list[EncoderSpec]:
        return list(dict.fromkeys([self.encoder, *(encoder for encoder, _ in self.partners)]))

    def scores(self, rows: Mapping[EncoderSpec, np.ndarray], seconds_per_frame: float) -> np.ndarray:
        """Each pdf's score at each step of an utterance, from what each of the `encoders` made of it."""
        length = min(map(len, rows.values()))
        scores = []
        for encoder, network in ((self.encoder, self.network), *self.partners):
            inputs = at_outputs(Standardiser.among(network.weights)(rows[encoder][:length]), seconds_per_frame)
            scores.append(network.head("units", network.hidden(inputs[None]))[0])
        return np.asarray(np.mean(scores, axis=0))

    def write(self, folder: Path) -> None:
        super().write(folder)
        self.encoder.write(folder)

    @classmethod
    def read(cls, folder: Path) -> Self:
        partners = [(EncoderSpec.read(each), Tdnn(read_arrays(each / WEIGHTS))) for each in partners_in(folder)]
        return cls(*_read_parts(folder), EncoderSpec.read(folder), tuple(partners))


def partners_in(folder: Path) -> list[Path]:
    """Each has a network and names its encoder."""
    return sorted(path.parent for path in (folder / PARTNERS).glob(f"*/{WEIGHTS}"))

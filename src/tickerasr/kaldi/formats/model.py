"""Kaldi's final.mdl: a transition model, then a diagonal Gaussian mixture for each pdf."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from tickerasr.files import write_bytes
from tickerasr.kaldi.formats import binary
from tickerasr.kaldi.formats.topology import Topology
from tickerasr.kaldi.formats.tree import PDF_CLASS, Tree


class TransitionIds(NamedTuple):
    """What each transition id stands for. Entry 0 of every array is unused, as ids start at 1."""

    phone: np.ndarray
    state: np.ndarray
    pdf_class: np.ndarray
    pdf: np.ndarray
    target: np.ndarray  # the HMM state that the transition leads to
    arc: np.ndarray  # its place among its state's transitions
    starts_phone: np.ndarray


@dataclass(frozen=True, eq=False)
class Transitions:
    topology: Topology
    triples: np.ndarray  # sorted rows of (phone, HMM state, pdf)
    log_probs: np.ndarray  # by transition id

    @classmethod
    def untrained(cls, topology: Topology, tree: Tree) -> Self:
        triples = [
            (phone, number, pdf)
            for phone in sorted(topology.hmms)
            for number, state in enumerate(topology.hmms[phone])
            for pdf in sorted(tree.reachable({tree.centre: phone, PDF_CLASS: state.pdf_class}))
        ]
        chances = [chance for phone, number, _ in triples for _, chance in topology.hmms[phone][number].arcs]
        return cls(topology, np.array(triples, np.int32), np.log(np.array([1.0, *chances], np.float32)))

    @cached_property
    def ids(self) -> TransitionIds:
        rows = [(0, 0, 0, 0, 0, 0)]
        for phone, number, pdf in self.triples.tolist():
            state = self.topology.hmms[phone][number]
            rows += [(phone, number, state.pdf_class, pdf, arc[0], at) for at, arc in enumerate(state.arcs)]
        phones, states, classes, pdfs, targets, arcs = np.array(rows, np.int32).T.copy()
        # Kaldi's graphs put a state's self-loops after its outgoing transition, so this id is a phone's first.
        return TransitionIds(phones, states, classes, pdfs, targets, arcs, (states == 0) & (targets != 0))

    def find(self, phones: np.ndarray, states: np.ndarray, pdfs: np.ndarray, targets: np.ndarray) -> np.ndarray:
        """The transition id for each (phone, state, pdf, target state), or 0 where there is none."""

        def key(*columns: np.ndarray) -> np.ndarray:
            phone, state, pdf, target = (column.astype(np.int64) for column in columns)
            return (phone << 44) | (state << 34) | (pdf << 10) | target

        known = key(self.ids.phone, self.ids.state, self.ids.pdf, self.ids.target)
        order, wanted = np.argsort(known), key(phones, states, pdfs, targets)
        found = order[np.minimum(np.searchsorted(known, wanted, sorter=order), len(known) - 1)]
        return np.where(known[found] == wanted, found, 0).astype(np.int32)

    @cached_property
    def serialised(self) -> bytes:
        return b"".join([
            binary.token("<TransitionModel>"), self.topology.to_bytes(),
            binary.token("<Triples>"), binary.integer(len(self.triples)), binary.sized_integers(self.triples),
            binary.token("</Triples>", "<LogProbs>"), binary.floats(self.log_probs),
            binary.token("</LogProbs>", "</TransitionModel>"),
        ])  # fmt: skip

    @classmethod
    def parse(cls, reader: binary.Reader) -> Self:
        reader.expect("<TransitionModel>")
        topology = Topology.parse(reader)
        reader.expect("<Triples>")
        triples = reader.sized_integers(3 * reader.integer()).reshape(-1, 3)
        reader.expect("</Triples>", "<LogProbs>")
        transitions = cls(topology, triples, reader.floats())
        reader.expect("</LogProbs>", "</TransitionModel>")
        if triples.min() < 0 or len(transitions.ids.pdf) != len(transitions.log_probs):
            raise ValueError("its transitions don't fit its topology")
        return transitions


@dataclass(frozen=True, eq=False)
class Gmms:
    """Every pdf's Gaussians in flat arrays: pdf p owns the rows from offsets[p] to offsets[p + 1]."""

    offsets: np.ndarray
    weights: np.ndarray
    means: np.ndarray
    variances: np.ndarray

    @property
    def num_pdfs(self) -> int:
        return len(self.offsets) - 1

    @property
    def dim(self) -> int:
        return int(self.means.shape[1])

    @cached_property
    def owners(self) -> np.ndarray:
        """Each Gaussian's pdf."""
        return np.repeat(np.arange(self.num_pdfs), np.diff(self.offsets))

    @cached_property
    def gconsts(self) -> np.ndarray:
        spread = np.log(2 * np.pi * self.variances) + self.means**2 / self.variances
        return np.log(np.maximum(self.weights, 1e-30)) - 0.5 * spread.sum(axis=1)

    def rows(self, pdf: int) -> slice:
        return slice(self.offsets[pdf], self.offsets[pdf + 1])

    @cached_property
    def serialised(self) -> bytes:
        parts = [binary.token("<DIMENSION>"), binary.integer(self.dim)]
        parts += [binary.token("<NUMPDFS>"), binary.integer(self.num_pdfs)]
        fields = {
            "<DiagGMM> <GCONSTS>": self.gconsts,
            "<WEIGHTS>": self.weights,
            "<MEANS_INVVARS>": self.means / self.variances,
            "<INV_VARS>": 1 / self.variances,
        }
        for pdf in range(self.num_pdfs):
            parts += [binary.token(name) + binary.floats(values[self.rows(pdf)]) for name, values in fields.items()]
            parts.append(binary.token("</DiagGMM>"))
        return b"".join(parts)

    @classmethod
    def parse(cls, reader: binary.Reader) -> Self:
        reader.expect("<DIMENSION>")
        dim = reader.integer()
        reader.expect("<NUMPDFS>")
        columns: dict[str, list[np.ndarray]] = {
            "<GCONSTS>": [],
            "<WEIGHTS>": [],
            "<MEANS_INVVARS>": [],
            "<INV_VARS>": [],
        }
        for _ in range(reader.integer()):
            reader.expect("<DiagGMM>")
            while (name := reader.token()) != "</DiagGMM>":
                columns[name].append(reader.floats())
        offsets = np.cumsum([0, *map(len, columns["<WEIGHTS>"])])
        weights, scaled, precisions = (np.concatenate(parts).astype(np.float64) for parts in list(columns.values())[1:])
        if not scaled.shape == precisions.shape == (len(weights), dim) or not (precisions > 0).all():
            raise ValueError("its Gaussians are malformed")
        return cls(offsets, weights, scaled / precisions, 1 / precisions)


@dataclass(frozen=True, eq=False)
class Model:
    transitions: Transitions
    gmms: Gmms

    def write(self, path: Path) -> None:
        write_bytes(path, binary.HEADER + self.transitions.serialised + self.gmms.serialised)

    @classmethod
    def read(cls, path: Path) -> Self:
        with binary.parsing(path, "model") as reader:
            reader.header()
            model = cls(Transitions.parse(reader), Gmms.parse(reader))
            if model.transitions.triples[:, 2].max() >= model.gmms.num_pdfs:
                raise ValueError("its transitions name a pdf that it lacks")
        return model

"""Word lattices, and Kaldi's archives of them (lat.1.gz)."""

import struct
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from tickerasr.files import writing
from tickerasr.kaldi.formats import binary, fst

_ARC_TYPE = "compactlattice44"
END = -1  # the target of the arc that stands for a state's final weight


class Arc(NamedTuple):
    target: int
    word: int
    graph: float  # the cost of LM, lexicon and transitions
    acoustic: float  # minus the log likelihood, unscaled
    tids: tuple[int, ...]  # a transition id for each frame


@dataclass(frozen=True)
class Lattice:
    """Kaldi's CompactLattice. State 0 is the start, and every arc leads to a later state or to END."""

    states: list[list[Arc]]

    @classmethod
    def sorted(cls, states: list[list[Arc]], start: int = 0) -> Self:
        """Renumber `states` in topological order, leaving out those that lie on no complete path."""
        finished: list[int] = []
        useful = {END}
        seen = {END, start}
        stack = [(start, iter(states[start]))] if states else []
        while stack:
            state, arcs = stack[-1]
            for arc in arcs:
                if arc.target not in seen:
                    seen.add(arc.target)
                    stack.append((arc.target, iter(states[arc.target])))
                    break
            else:
                stack.pop()
                if any(arc.target in useful for arc in states[state]):
                    useful.add(state)
                    finished.append(state)
        numbers = {state: number for number, state in enumerate(reversed(finished))} | {END: END}
        result = [
            [Arc(numbers[arc[0]], *arc[1:]) for arc in states[state] if arc[0] in numbers] for state in finished[::-1]
        ]
        if any(END < arc.target <= state for state, arcs in enumerate(result) for arc in arcs):
            raise ValueError("a lattice has a cycle")
        return cls(result)

    def to_bytes(self) -> bytes:
        # Kaldi gives a state one final weight, so a word or a second ending needs a state of its own to end in.
        states = [list(arcs) for arcs in self.states]
        for arcs in states[:]:
            ends = [at for at, arc in enumerate(arcs) if arc.target == END]
            for at in ends if len(ends) > 1 or any(arcs[at].word for at in ends) else ():
                arcs[at] = arcs[at]._replace(target=len(states))
                states.append([Arc(END, 0, 0.0, 0.0, ())])
        parts = [fst.header_bytes(_ARC_TYPE, 0 if states else -1, len(states))]
        for arcs in states:
            final = next((arc for arc in arcs if arc.target == END), Arc(END, 0, np.inf, np.inf, ()))
            onward = [arc for arc in arcs if arc.target != END]
            parts += [_weight_bytes(final), struct.pack("<q", len(onward))]
            parts += [
                struct.pack("<ii", a.word, a.word) + _weight_bytes(a) + struct.pack("<i", a.target) for a in onward
            ]
        return b"".join(parts)

    @classmethod
    def parse(cls, reader: binary.Reader) -> Self:
        header = fst.parse_header(reader)
        if header.arc_type != _ARC_TYPE:
            raise ValueError("it is not a compact lattice; lattice-copy converts it")
        states = []
        for _ in range(header.num_states):
            graph, acoustic, length = reader.unpack("<ffi")
            *tids, count = reader.unpack(f"<{length}iq")
            arcs = [Arc(END, 0, graph, acoustic, tuple(tids))] if graph < np.inf else []
            for _ in range(count):
                _, word, graph, acoustic, length = reader.unpack("<iiffi")
                numbers = reader.unpack(f"<{length + 1}i")
                arcs.append(Arc(numbers[-1], word, graph, acoustic, numbers[:-1]))
            states.append(arcs)
        return cls.sorted(states, header.start)


def _weight_bytes(arc: Arc) -> bytes:
    return struct.pack(f"<ffi{len(arc.tids)}i", arc.graph, arc.acoustic, len(arc.tids), *arc.tids)


def write_lattices(path: Path, lattices: Iterable[tuple[str, Lattice]]) -> None:
    with writing(path) as stream:
        for key, lattice in lattices:
            stream.write(binary.token(key) + lattice.to_bytes())


def read_lattices(path: Path) -> Iterator[tuple[str, Lattice]]:
    with binary.parsing(path, "lattice archive") as reader:
        while not reader.at_end:
            yield reader.token(), Lattice.parse(reader)

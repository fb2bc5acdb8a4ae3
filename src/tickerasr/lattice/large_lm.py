"""Rescoring with the unpruned form of the graph's LM, from arrays that need no loading."""

import math
from collections.abc import Container, Sequence
from pathlib import Path

import numpy as np

from tickerasr.formats.lattice import END, Arc, Lattice
from tickerasr.lattice.paths import Weights
from tickerasr.lm.model import SPECIAL, UNK, NgramModel
from tickerasr.lm.packed import read_packed, write_packed

_MOST_HISTORIES = 8  # that a state is split by; the others lose their paths
_BEAM = 8.0
_START, _END = SPECIAL[1:]

History = tuple[str, ...]


def write_rescoring(small: NgramModel, large: NgramModel, folder: Path) -> None:
    write_packed(small, folder / "small")
    write_packed(large, folder / "large")


class Rescorer:
    """Adds the large LM's scores and takes the small one's away. `weights` are for pruning.

    A word that the small LM lacks was added to the graph later. It keeps its score, as do the words in `kept`.
    """

    def __init__(self, folder: Path, symbols: Sequence[str], weights: Weights, kept: Container[str] = ()) -> None:
        self._small = read_packed(folder / "small")
        self._large = read_packed(folder / "large")
        self._symbols = symbols
        self._weights = weights
        self._kept = kept
        self._length = max(self._small.order, self._large.order) - 1

    def __call__(self, lattice: Lattice) -> Lattice:
        if not lattice.states:
            return lattice
        # For each old state and history: its new number, and the cost of the best path to it.
        reached: list[dict[History, tuple[int, float]]] = [{} for _ in lattice.states]
        reached[0][(_START,)] = 0, 0.0
        states: list[list[Arc]] = [[]]
        for state, arcs in enumerate(lattice.states):
            ranked = sorted(reached[state].items(), key=lambda item: item[1][1])[:_MOST_HISTORIES]
            alive = [item for item in ranked if item[1][1] <= ranked[0][1][1] + _BEAM]
            steps = [(history, arc) for history, _ in alive for arc in arcs]
            changes = iter(self._changes(steps))
            for history, (number, so_far) in alive:
                for arc in arcs:
                    changed = arc._replace(graph=arc.graph + next(changes))
                    if arc.target != END:
                        cost = so_far + self._weights.cost(changed)
                        after = self._after(history, arc)
                        target, best = reached[arc.target].get(after, (len(states), math.inf))
                        reached[arc.target][after] = target, min(cost, best)
                        states += [[]] if target == len(states) else []
                        changed = changed._replace(target=target)
                    states[number].append(changed)
        return Lattice.sorted(states)

    def _after(self, history: History, arc: Arc) -> History:
        longer = (*history, self._symbols[arc.word]) if arc.word else history
        return longer[max(len(longer) - self._length, 0) :]

    def _changes(self, steps: Sequence[tuple[History, Arc]]) -> list[float]:
        """What each arc's cost gains after its history, in nats."""
        owners = []
        grams = []
        for at, (history, arc) in enumerate(steps):
            word = self._symbols[arc.word]
            if arc.word and word in self._small.ids and word not in self._kept:
                owners.append(at)
                grams.append((*history, word))
            if arc.target == END:
                owners.append(at)
                grams.append((*self._after(history, arc), _END))
        if not grams:
            return [0.0] * len(steps)
        gains = self._scores(self._large, grams) - self._scores(self._small, grams)
        return list(np.bincount(owners, -math.log(10) * gains, len(steps)).tolist())

    def _scores(self, model: NgramModel, grams: Sequence[History]) -> np.ndarray:
        ids = model.ids
        rows = [[-1] * (self._length + 1 - len(gram)) + [ids.get(word, UNK) for word in gram] for gram in grams]
        return model.score(np.array(rows))

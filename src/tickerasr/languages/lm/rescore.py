"""Rescoring a lattice: one language model's scores are taken away, and another's are added."""

import math
from collections.abc import Container, Sequence
from pathlib import Path
from typing import Self

import numpy as np

from tickerasr.kaldi.formats.lattice import END, Arc, Lattice
from tickerasr.kaldi.lattice.paths import Weights
from tickerasr.languages.lm.model import SPECIAL, UNK, NgramModel
from tickerasr.languages.lm.packed import read_packed, write_packed

_MOST_HISTORIES = 8  # that a state is split by when pruning; the others lose their paths
_BEAM = 8.0
_START, _END = SPECIAL[1:]

Ngram = tuple[str, ...]


class WordLm:
    """An n-gram model that is asked in words."""

    def __init__(self, model: NgramModel) -> None:
        self.model = model

    def scores(self, grams: Sequence[Ngram]) -> np.ndarray:
        """log10 P(last word | the others)."""
        return self.model.score(self._rows(grams))

    def known_lengths(self, histories: Sequence[Ngram]) -> np.ndarray:
        """How many of each history's last words can change a later score."""
        rows = self._rows(histories)
        lengths = np.zeros(len(rows), int)
        for n in range(1, self.model.order):
            lengths[self.model.find(rows[:, -n:]) >= 0] = n
        return lengths

    def _rows(self, grams: Sequence[Ngram]) -> np.ndarray:
        ids = self.model.ids
        order = self.model.order
        return np.array([[-1] * (order - len(gram)) + [ids.get(word, UNK) for word in gram[-order:]] for gram in grams])


def write_rescoring(small: NgramModel, large: NgramModel, folder: Path) -> None:
    write_packed(small, folder / "small")
    write_packed(large, folder / "large")


class Rescorer:
    """With `weights`, paths that are poor by them are pruned on the way. With none, every path stays.

    A word that the old LM lacks was added to the graph later. It keeps its score, as do the words in `kept`.
    """

    def __init__(
        self,
        old: WordLm,
        new: WordLm,
        symbols: Sequence[str],
        weights: Weights | None = None,
        kept: Container[str] = (),
    ) -> None:
        self._old = old
        self._new = new
        self._symbols = symbols
        self._weights = weights
        self._kept = kept
        self._length = max(old.model.order, new.model.order) - 1

    @classmethod
    def read(cls, folder: Path, symbols: Sequence[str], weights: Weights, kept: Container[str] = ()) -> Self:
        """From the graph's LM to its unpruned form, as `write_rescoring` left them."""
        return cls(WordLm(read_packed(folder / "small")), WordLm(read_packed(folder / "large")), symbols, weights, kept)

    def __call__(self, lattice: Lattice) -> Lattice:
        if not lattice.states:
            return lattice
        # For each old state and history: its new number, and the cost of the best path to it.
        reached: list[dict[Ngram, tuple[int, float]]] = [{} for _ in lattice.states]
        reached[0][(_START,)] = 0, 0.0
        states: list[list[Arc]] = [[]]
        for state, arcs in enumerate(lattice.states):
            moves = [(history, arc) for history in self._followed(reached[state]) for arc in arcs]
            changes = self._changes(moves)
            for (history, arc), change, after in zip(moves, changes, self._next_histories(moves), strict=True):
                number, so_far = reached[state][history]
                changed = arc._replace(graph=arc.graph + change)
                if arc.target != END:
                    cost = so_far + self._weights.cost(changed) if self._weights else 0.0
                    target, best = reached[arc.target].get(after, (len(states), math.inf))
                    reached[arc.target][after] = target, min(cost, best)
                    if target == len(states):
                        states.append([])
                    changed = changed._replace(target=target)
                states[number].append(changed)
        return Lattice.sorted(states)

    def _followed(self, reached: dict[Ngram, tuple[int, float]]) -> list[Ngram]:
        if not self._weights:
            return list(reached)
        ranked = sorted(reached, key=lambda history: reached[history][1])[:_MOST_HISTORIES]
        return [history for history in ranked if reached[history][1] <= reached[ranked[0]][1] + _BEAM]

    def _next_histories(self, moves: Sequence[tuple[Ngram, Arc]]) -> list[Ngram]:
        histories = [self._after(history, arc) for history, arc in moves]
        if self._weights or not histories:
            return histories
        # Unpruned, the lattice stays small only if histories that neither LM tells apart share a state.
        lengths = np.maximum(self._old.known_lengths(histories), self._new.known_lengths(histories))
        return [history[len(history) - length :] for history, length in zip(histories, lengths.tolist(), strict=True)]

    def _after(self, history: Ngram, arc: Arc) -> Ngram:
        longer = (*history, self._symbols[arc.word]) if arc.word else history
        return longer[max(len(longer) - self._length, 0) :]

    def _changes(self, moves: Sequence[tuple[Ngram, Arc]]) -> list[float]:
        """What each arc's cost gains after its history, in nats."""
        owners = []
        grams = []
        for at, (history, arc) in enumerate(moves):
            word = self._symbols[arc.word]
            if arc.word and word in self._old.model.ids and word not in self._kept:
                owners.append(at)
                grams.append((*history, word))
            if arc.target == END:
                owners.append(at)
                grams.append((*self._after(history, arc), _END))
        if not grams:
            return [0.0] * len(moves)
        gains = self._new.scores(grams) - self._old.scores(grams)
        return list(np.bincount(owners, -math.log(10) * gains, len(moves)).tolist())

"""Rescoring a lattice: one language model's scores are taken away, and another's are added."""

import itertools
import math
from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np

from tickerasr.kaldi.formats.lattice import END, Arc, Lattice
from tickerasr.kaldi.formats.lexicon import CONTINUES, is_noise
from tickerasr.kaldi.lattice.paths import Weights
from tickerasr.languages.lm.model import SPECIAL, UNK, NgramModel
from tickerasr.languages.lm.packed import read_packed, write_packed
from tickerasr.languages.lm.walk import START, Context, Walker
from tickerasr.languages.lm.whole_words import SETTINGS, Place, WholeWords

_MOST_HISTORIES = 8  # that a state is split by when pruning; the others lose their paths
_BEAM = 8.0
_REMEMBERED = 100_000  # scores
_START, _END = SPECIAL[1:]

Ngram = tuple[str, ...]
H = TypeVar("H", bound=Hashable)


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


def write_rescoring(small: NgramModel, large: NgramModel | WholeWords, folder: Path) -> None:
    write_packed(small, folder / "small")
    if isinstance(large, WholeWords):
        large.write(folder)
    else:
        write_packed(large, folder / "large")


def has_whole_words(folder: Path) -> bool:
    return (folder / SETTINGS).exists()


def read_rescorer(
    folder: Path, symbols: Sequence[str], weights: Weights, kept: Container[str] = ()
) -> Callable[[Lattice], Lattice]:
    """From the graph's LM to the better one, as `write_rescoring` left them."""
    small = read_packed(folder / "small")
    if has_whole_words(folder):
        return WordRescorer(small, WholeWords.read(folder), symbols, weights, kept)
    return Rescorer(WordLm(small), WordLm(read_packed(folder / "large")), symbols, weights, kept)


def _expanded(
    lattice: Lattice,
    start: H,
    follow: Callable[[list[tuple[H, Arc]]], Iterable[tuple[float, H]]],
    weights: Weights | None,
) -> Lattice:
    """With a state for each history. `follow` gives what each arc's cost gains after one, and the history after it."""
    if not lattice.states:
        return lattice
    # For each old state and history: its new number, and the cost of the best path to it.
    reached: list[dict[H, tuple[int, float]]] = [{} for _ in lattice.states]
    reached[0][start] = 0, 0.0
    states: list[list[Arc]] = [[]]
    for state, arcs in enumerate(lattice.states):
        histories = _best_of(reached[state]) if weights else reached[state]
        moves = [(history, arc) for history in histories for arc in arcs]
        for (history, arc), (change, after) in zip(moves, follow(moves), strict=True):
            number, so_far = reached[state][history]
            target = END
            if arc.target != END:
                cost = so_far + weights.cost(arc) + change if weights else 0.0
                target, best = reached[arc.target].get(after, (len(states), math.inf))
                reached[arc.target][after] = target, min(cost, best)
                if target == len(states):
                    states.append([])
            states[number].append(Arc(target, arc.word, arc.graph + change, arc.acoustic, arc.tids))
    return Lattice.sorted(states)


def _best_of(reached: dict[H, tuple[int, float]]) -> list[H]:
    ranked = sorted(reached, key=lambda history: reached[history][1])[:_MOST_HISTORIES]
    return [history for history in ranked if reached[history][1] <= reached[ranked[0]][1] + _BEAM]


class _Spelling(NamedTuple):
    """A history in pieces."""

    old: Context = START
    place: Place = Place()
    begun: str = ""  # the word under way


class WordRescorer:
    """From an LM of pieces to one of whole words. A word under way has a guess at its score, which its end puts right.

    Noises keep their scores, as do words that were added to the graph later, and those in `kept`.
    """

    def __init__(
        self, old: NgramModel, new: WholeWords, symbols: Sequence[str], weights: Weights, kept: Container[str] = ()
    ) -> None:
        self._old = Walker(old)
        self._new = new
        self._symbols = symbols
        self._weights = weights
        self._kept = kept
        self._score = lru_cache(_REMEMBERED)(new.score)
        self._begun = lru_cache(_REMEMBERED)(new.begun)

    def __call__(self, lattice: Lattice) -> Lattice:
        return _expanded(lattice, _Spelling(), lambda moves: itertools.starmap(self._follow, moves), self._weights)

    def _follow(self, history: _Spelling, arc: Arc) -> tuple[float, _Spelling]:
        gain = 0.0
        if arc.word:
            gain, history = self._gain(history, self._symbols[arc.word])
        if arc.target == END:
            gain += self._ending(history)
        return -math.log(10) * gain, history

    def _gain(self, history: _Spelling, unit: str) -> tuple[float, _Spelling]:
        context, place, begun = history
        old, context = self._old.walk(context, [unit])
        if is_noise(unit):
            return 0.0, _Spelling(context, place, begun)
        text = begun + unit.removesuffix(CONTINUES)
        if unit.endswith(CONTINUES):
            new, after = self._begun(place, text), _Spelling(context, place, text)
        else:
            new, onward = self._score(place, text)
            after = _Spelling(context, onward)
        if unit not in self._old.model.ids or unit in self._kept:
            return 0.0, after
        return new - self._begun(place, begun) - old, after

    def _ending(self, history: _Spelling) -> float:
        """Speech may be cut off within a word."""
        context, place, begun = history
        gain = -self._old.walk(context, [_END])[0]
        if begun:
            score, after = self._score(place, begun)
            gain, place = gain + score - self._begun(place, begun), after
        return gain + self._score(place, _END)[0]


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

    def __call__(self, lattice: Lattice) -> Lattice:
        start: Ngram = (_START,)
        return _expanded(lattice, start, self._follow, self._weights)

    def _follow(self, moves: Sequence[tuple[Ngram, Arc]]) -> Iterable[tuple[float, Ngram]]:
        return zip(self._changes(moves), self._next_histories(moves), strict=True)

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

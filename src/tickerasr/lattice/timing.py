"""Words with times and confidences. A lattice's labels drift from their frames, so they are lined up first."""

import itertools
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from tickerasr.formats.lang import Lang
from tickerasr.formats.lattice import END, Arc, Lattice
from tickerasr.formats.lexicon import CONTINUES
from tickerasr.formats.model import Transitions
from tickerasr.formats.timed import Word
from tickerasr.lattice.paths import Weights, arc_posteriors, best_path

_MAX_STATES = 50_000  # lining up can multiply a dense lattice's states; past this, only likely arcs are kept


class TimedWord(NamedTuple):
    word: str
    start: int  # frames
    end: int
    confidence: float = 1.0

    def at(self, offset: float, seconds_per_frame: float) -> Word:
        start, end = (round(offset + frame * seconds_per_frame, 2) for frame in (self.start, self.end))
        return Word(self.word, start, end, round(self.confidence, 3))


class TimedPhone(NamedTuple):
    start: int
    end: int
    is_pause: bool


def join_subwords(tokens: Iterable[str]) -> list[str]:
    return " ".join(tokens).replace(f"{CONTINUES} ", "").removesuffix(CONTINUES).split()


class WordTimer:
    def __init__(self, transitions: Transitions, lang: Lang) -> None:
        self._symbols = lang.words
        self._phones = transitions.ids.phone
        self._phone_names = lang.phones
        places = lang.boundaries[transitions.ids.phone]
        self._starts_phone = transitions.ids.starts_phone
        self._is_pause = (places == "nonword").tolist()
        self._opens = (transitions.ids.starts_phone & np.isin(places, ("nonword", "begin", "singleton"))).tolist()

    def forced(self, words: Sequence[str], tids: np.ndarray) -> list[TimedWord]:
        """The times of known words in their alignment."""
        return [TimedWord(word, *span) for word, span in zip(join_subwords(words), self._spans(tids), strict=True)]

    def finished(self, words: Sequence[str], tids: np.ndarray) -> list[TimedWord]:
        """As `forced`, for a search that may have stopped inside a word, with its label given out or not."""
        return [TimedWord(word, *span) for word, span in zip(words, self._spans(tids), strict=False)]

    def phones(self, tids: np.ndarray) -> list[TimedPhone]:
        starts = np.flatnonzero(self._starts_phone[tids]).tolist()
        return [TimedPhone(a, b, self._is_pause[tids[a]]) for a, b in itertools.pairwise([*starts, len(tids)])]

    def phone_names(self, tids: np.ndarray) -> tuple[str, ...]:
        """Without their places in a word."""
        phones = self._phones[tids[self._starts_phone[tids]]]
        return tuple(re.sub("_[BEIS]$", "", self._phone_names[phone]) for phone in phones)

    def _spans(self, tids: np.ndarray) -> list[tuple[int, int]]:
        starts = [at for at, tid in enumerate(tids.tolist()) if self._opens[tid]]
        return [span for span in itertools.pairwise([*starts, len(tids)]) if not self._is_pause[tids[span[0]]]]

    def best_words(self, lattice: Lattice, weights: Weights) -> list[TimedWord]:
        """The best path. A word's confidence is its posterior at its middle frame."""
        every = self.word_posteriors(lattice, weights)
        by_word: dict[str, list[TimedWord]] = {}
        for item in every:
            by_word.setdefault(item.word, []).append(item)
        path = best_path(lattice, weights)
        linear = Lattice([[arc._replace(target=at + 1 if arc.target != END else END)] for at, arc in enumerate(path)])
        result = []
        for word in self.word_posteriors(linear, weights):
            middle = (word.start + word.end) // 2
            support = sum(other.confidence for other in by_word.get(word.word, ()) if other.start <= middle < other.end)
            result.append(word._replace(confidence=min(support, 1.0)))
        return result

    def word_posteriors(self, lattice: Lattice, weights: Weights) -> list[TimedWord]:
        """Every occurrence of a word in the lattice, in order of time, with its posterior."""
        for floor in (1e-4, 1e-2, 0.2, 1.0):
            lined_up = self._line_up(_pruned(lattice, weights, floor))
            if lined_up:
                break
        assert lined_up is not None
        aligned, names = lined_up
        times = [0] * (len(aligned.states) + 1)
        totals: dict[tuple[int, int, str], float] = {}
        for state, posteriors in enumerate(arc_posteriors(aligned, weights._replace(penalty=0.0))):
            for arc, posterior in zip(aligned.states[state], posteriors, strict=True):
                times[arc.target] = times[state] + len(arc.tids)
                if arc.word:
                    key = (times[state], times[arc.target], names[arc.word])
                    totals[key] = totals.get(key, 0.0) + posterior
        return [TimedWord(word, start, end, posterior) for (start, end, word), posterior in sorted(totals.items())]

    def _line_up(self, lattice: Lattice) -> tuple[Lattice, list[str]] | None:
        """A lattice in which an arc with frames is exactly one word or pause, and the names of its words.

        Its states are old states, each with the frames and labels that have been read but not yet given out.
        """
        keys: list[tuple[int, tuple[int, ...], tuple[int, ...]]] = [(0, (), ())] if lattice.states else []
        numbers = {}
        names = {"": 0}
        states = []

        def number(*key: object) -> int:
            if key not in numbers:
                numbers[key] = len(keys)
                keys.append(key)  # type: ignore[arg-type]
            return int(numbers[key])

        for state, tids, labels in keys:
            if len(keys) > _MAX_STATES + 4 * len(lattice.states):
                return None
            length = next((at for at in range(1, len(tids)) if self._opens[tids[at]]), 0)
            count = 0 if tids and self._is_pause[tids[0]] else self._labels_in_word(labels)
            if state == END and not tids:
                states.append([Arc(END, 0, 0.0, 0.0, ())])
            elif state == END or (length and count is not None):
                length = length or len(tids)
                count = len(labels) if count is None else count
                name = "".join(join_subwords(self._symbols[label] for label in labels[:count]))
                target = number(state, tids[length:], labels[count:])
                states.append([Arc(target, names.setdefault(name, len(names)), 0.0, 0.0, tids[:length])])
            else:
                arcs = lattice.states[state]
                targets = [number(a.target, tids + a.tids, (*labels, a.word) if a.word else labels) for a in arcs]
                states.append([Arc(to, 0, a.graph, a.acoustic, ()) for to, a in zip(targets, arcs, strict=True)])
        return Lattice.sorted(states), list(names)

    def _labels_in_word(self, labels: tuple[int, ...]) -> int | None:
        return next((at for at, label in enumerate(labels, 1) if not self._symbols[label].endswith(CONTINUES)), None)


def _pruned(lattice: Lattice, weights: Weights, floor: float) -> Lattice:
    """The best path and the arcs with a posterior above `floor`, with the insertion penalty made part of the costs."""
    best = set(map(id, best_path(lattice, weights)))
    return Lattice.sorted([
        [
            arc._replace(graph=arc.graph + weights.penalty * bool(arc.word))
            for arc, posterior in zip(arcs, posteriors, strict=True)
            if posterior > floor or id(arc) in best
        ]
        for arcs, posteriors in zip(lattice.states, arc_posteriors(lattice, weights), strict=True)
    ])  # fmt: skip

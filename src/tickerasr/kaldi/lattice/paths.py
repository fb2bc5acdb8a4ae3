"""Paths through a lattice, and the posteriors of its arcs."""

import bisect
import heapq
import itertools
import math
import random
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tickerasr.kaldi.formats.lattice import END, Arc, Lattice


class Weights(NamedTuple):
    """Kaldi's LMWT and word insertion penalty: a path costs graph + penalty × words + acoustic / lm."""

    lm: float = 12.0
    penalty: float = 0.0

    def cost(self, arc: Arc) -> float:
        return arc.graph + arc.acoustic / self.lm + (self.penalty if arc.word else 0.0)


def words_of(path: Sequence[Arc]) -> list[int]:
    return [arc.word for arc in path if arc.word]


def frames_of(path: Sequence[Arc]) -> np.ndarray:
    return np.fromiter(itertools.chain.from_iterable(arc.tids for arc in path), np.int32)


def best_path(lattice: Lattice, weights: Weights) -> list[Arc]:
    to_end = _costs_to_end(lattice, weights)
    path = []
    state = 0 if lattice.states else END
    while state != END:
        path.append(min(lattice.states[state], key=lambda arc: weights.cost(arc) + to_end[arc.target]))
        state = path[-1].target
    return path


def sweep(lattice: Lattice, settings: Sequence[Weights]) -> list[list[int]]:
    """The best words under each of many weights, found together."""
    arcs = [arc for state in lattice.states for arc in state]
    if not arcs:
        return [[] for _ in settings]
    parts = np.array([(arc.graph, arc.acoustic, bool(arc.word)) for arc in arcs])
    costs = parts @ np.array([(1, 1 / each.lm, each.penalty) for each in settings]).T
    targets = np.array([arc.target for arc in arcs])
    ends = np.cumsum([len(state) for state in lattice.states]).tolist()
    to_end = np.zeros((len(ends) + 1, len(settings)))
    choices = np.zeros(to_end.shape, int)
    for state in range(len(ends) - 1, -1, -1):
        rows = slice(ends[state] - len(lattice.states[state]), ends[state])
        totals = costs[rows] + to_end[targets[rows]]
        to_end[state] = totals.min(axis=0)
        choices[state] = rows.start + totals.argmin(axis=0)
    results = []
    for chosen in choices.T.tolist():
        path = [arcs[chosen[0]]]
        while path[-1].target != END:
            path.append(arcs[chosen[path[-1].target]])
        results.append(words_of(path))
    return results


def n_best(lattice: Lattice, weights: Weights, count: int) -> list[tuple[float, list[int]]]:
    """The cheapest distinct word sequences with their costs, best first."""
    to_end = _costs_to_end(lattice, weights)
    queue: list[tuple[float, float, int, tuple[int, ...]]] = [(to_end[0], 0.0, 0, ())] if lattice.states else []
    found: list[tuple[float, list[int]]] = []
    seen = set()
    while queue and len(found) < count:
        _, cost, state, words = heapq.heappop(queue)
        if (state, words) in seen:
            continue
        seen.add((state, words))
        if state == END:
            found.append((cost, list(words)))
            continue
        for arc in lattice.states[state]:
            total = cost + weights.cost(arc)
            heapq.heappush(
                queue, (total + to_end[arc.target], total, arc.target, (*words, arc.word) if arc.word else words)
            )
    return found


def drawn_paths(lattice: Lattice, weights: Weights, count: int, sharpness: float = 1.0) -> list[tuple[list[Arc], int]]:
    """Paths drawn by their probabilities, each with how often it came. The best is one, and every call draws alike.

    Costs are multiplied by `sharpness`, so under 1 the poorer paths come more often.
    """
    if not lattice.states:
        return []
    onward = [0.0] * (len(lattice.states) + 1)  # the log probability of all paths from each state
    totals: list[list[float]] = [[] for _ in lattice.states]  # running, over each state's arcs
    for state in range(len(lattice.states) - 1, -1, -1):
        scores = [onward[arc.target] - sharpness * weights.cost(arc) for arc in lattice.states[state]]
        top = max(scores)
        totals[state] = list(itertools.accumulate(math.exp(score - top) for score in scores))
        onward[state] = top + math.log(totals[state][-1])
    draw = random.Random(0).random
    paths: dict[tuple[int, ...], list[Arc]] = {}
    times: Counter[tuple[int, ...]] = Counter()
    for _ in range(count - 1):
        path: list[Arc] = []
        state = 0
        while state != END:
            path.append(lattice.states[state][bisect.bisect_left(totals[state], draw() * totals[state][-1])])
            state = path[-1].target
        key = tuple(map(id, path))
        paths[key] = path
        times[key] += 1
    return [(best_path(lattice, weights), 1), *((paths[key], each) for key, each in times.items())]


def arc_posteriors(lattice: Lattice, weights: Weights) -> list[list[float]]:
    """For each arc of each state, the probability that the true path takes it."""
    size = len(lattice.states)
    forward = np.full(size + 1, -np.inf)
    backward = np.zeros(size + 1)
    forward[0] = 0
    for state, arcs in enumerate(lattice.states):
        for arc in arcs:
            forward[arc.target] = np.logaddexp(forward[arc.target], forward[state] - weights.cost(arc))
    onward: list[np.ndarray] = []
    for state in range(size - 1, -1, -1):
        onward.append(np.array([backward[arc.target] - weights.cost(arc) for arc in lattice.states[state]]))
        backward[state] = np.logaddexp.reduce(onward[-1])
    return [np.exp(forward[state] + scores - backward[0]).tolist() for state, scores in enumerate(reversed(onward))]


def _costs_to_end(lattice: Lattice, weights: Weights) -> list[float]:
    costs = [0.0] * (len(lattice.states) + 1)  # the spare last entry serves END, which is -1
    for state in range(len(lattice.states) - 1, -1, -1):
        costs[state] = min(weights.cost(arc) + costs[arc.target] for arc in lattice.states[state])
    return costs

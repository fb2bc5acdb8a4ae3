"""The chance that a word was read rightly: the share of a lattice's paths that have just its glyphs between spaces."""

import itertools
import math
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from tickerasr.kaldi.formats.lattice import END, Arc, Lattice
from tickerasr.kaldi.lattice.paths import Weights, arc_posteriors

_NEAR = 25  # steps by which a lattice's labels may drift from one path to another


def word_posteriors(
    lattice: Lattice, weights: Weights, path: Sequence[Arc], kinds: Mapping[int, Hashable], space: int
) -> list[float]:
    """For each label of `path`, its word's posterior. Labels of the same one of `kinds` count as the same."""
    posteriors = arc_posteriors(lattice, weights)
    times = [0] * (len(lattice.states) + 1)
    after_space: dict[int, float] = defaultdict(float)
    for state, arcs in enumerate(lattice.states):
        for arc, posterior in zip(arcs, posteriors[state], strict=True):
            times[arc.target] = times[state] + len(arc.tids)
            if arc.word == space and arc.target != END:
                after_space[arc.target] += posterior

    def onward(shares: Mapping[int, float], label: int) -> dict[int, float]:
        reached: dict[int, float] = defaultdict(float)
        pending = [item for item in shares.items() if item[0] != END]
        for state, share in pending:
            total = math.fsum(posteriors[state]) or 1.0
            for arc, posterior in zip(lattice.states[state], posteriors[state], strict=True):
                if arc.word and kinds[arc.word] == kinds[label]:
                    reached[arc.target] += share * posterior / total
                elif not arc.word and arc.target != END:
                    pending.append((arc.target, share * posterior / total))
        return reached

    labelled = [arc for arc in path if arc.word]
    result = np.ones(len(labelled))
    spaces = [at for at, arc in enumerate(labelled) if arc.word == space]
    for before, after in itertools.pairwise(spaces):
        start = times[labelled[before].target]
        shares = {state: share for state, share in after_space.items() if abs(times[state] - start) <= _NEAR}
        for arc in labelled[before + 1 : after + 1]:
            shares = onward(shares, arc.word)
        result[before + 1 : after] = min(sum(shares.values()), 1.0)
    return list(result.tolist())

"""Replacing a lattice's language model with a larger one, through KenLM."""

import math
from collections.abc import Sequence
from typing import Any

import kenlm

from tickerasr.formats.lattice import END, Lattice


def rescore(lattice: Lattice, words: Sequence[str], old: Any, new: Any) -> Lattice:
    """Each state is split by the histories that the two KenLM models tell apart."""
    if not lattice.states:
        return lattice
    start = (0, kenlm.State(), kenlm.State())
    old.BeginSentenceWrite(start[1])
    new.BeginSentenceWrite(start[2])
    keys = [start]
    numbers = {start: 0}
    states = []
    for state, *before in keys:
        arcs = []
        for arc in lattice.states[state]:
            histories = before
            gain = 0.0
            for word in [words[arc.word]] * bool(arc.word) + ["</s>"] * (arc.target == END):
                after = [kenlm.State(), kenlm.State()]
                gain += new.BaseScore(histories[1], word, after[1]) - old.BaseScore(histories[0], word, after[0])
                histories = after
            key = (arc.target, histories[0], histories[1])
            target = END if arc.target == END else numbers.setdefault(key, len(keys))
            if target == len(keys):
                keys.append(key)
            arcs.append(arc._replace(target=target, graph=arc.graph - gain * math.log(10)))
        states.append(arcs)
    return Lattice.sorted(states)

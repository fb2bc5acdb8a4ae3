"""A grammar that says a claim word for word, or departs from it anywhere, and what a lattice of it shows.

Between any two words the speaker may have said more: a short common word, a word that the first hearing proposed, or
anything at all, which the garbage word stands for. Any word may have gone unsaid. Each such edit has a cost, which is
lower the looser the text is known to be. Every claimed word has a label of its own, so a path tells which were said.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tickerasr.engine.client import Engine
from tickerasr.formats.fst import ARC, write_fst
from tickerasr.formats.lang import Lang
from tickerasr.formats.lattice import END, Arc, Lattice
from tickerasr.formats.lexicon import UNKNOWN, Dictionary, is_noise
from tickerasr.harvest.claims import Claim
from tickerasr.hmm.system import System
from tickerasr.lattice.paths import Weights, arc_posteriors, best_path
from tickerasr.recognition.graph import make_lang_like

import os
def P(name, default): return float(os.environ.get(name, default))

EXTRA = "+"  # begins the label of a word that the text lacks. A claimed word's label is its number
GARBAGE = UNKNOWN
_SHORT_WORD, _NUM_SHORT_WORDS = 3, 24  # phones; words
# Costs in nats, at the loosest text. `extra_cost` adds to them.
_SKIP_COST = P("SKIP", 1.0)
_GARBAGE_COST = P("GARB", 1.5)
_RIVAL_COST = P("RIVAL", 4.0)
_SHORT_WORD_OFFSET = P("SHORT", 0.0)  # to which minus the log of the word's frequency is added


def short_words(frequencies: Mapping[str, float], dictionary: Dictionary) -> dict[str, float]:
    """The commonest words that are too short for garbage to find."""
    lexicon = dictionary.lexicon
    short = [word for word in frequencies if word in lexicon and len(lexicon[word][0].phones) <= _SHORT_WORD]
    return {word: frequencies[word] for word in short[:_NUM_SHORT_WORDS]}


def build_graph(
    claim: Claim, short_words: Mapping[str, float], dictionary: Dictionary, system: System, out: Path, engine: Engine
) -> Lang:
    """Write HCLG.fst into a lang directory of its own. `short_words` has their frequencies."""
    lexicon = dictionary.lexicon
    sayable = {str(at): each.word for at, each in enumerate(claim.words) if each.word in lexicon and not is_noise(each.word)}
    extras = [{word: _SHORT_WORD_OFFSET - math.log(share) for word, share in short_words.items()} for _ in range(len(claim.words) + 1)]
    for before, word in claim.rivals:
        extras[before].setdefault(word, _RIVAL_COST)
    labelled = {label: lexicon[word] for label, word in sayable.items()}
    labelled |= {EXTRA + word: lexicon[word] for each in extras for word in each if word in lexicon}
    lang = make_lang_like(system.transitions.topology, replace(dictionary, lexicon=labelled | {GARBAGE: lexicon[UNKNOWN]}), out)

    # Before each word stand three states, reached by the word before, by an extra word, and by garbage.
    # Edits can't follow each other freely, since triphones would multiply the graph by every pair of them.
    ids = lang.word_ids
    size = len(claim.words)
    finals = np.full(3 * (size + 1), np.inf)
    arcs = []
    for at, offered in enumerate(extras):
        plain, after_extra, after_garbage = range(3 * at, 3 * at + 3)
        for word, cost in offered.items():
            if label := ids.get(EXTRA + word):
                arcs.append((plain, label, label, cost, after_extra))
        arcs.append((plain, ids[GARBAGE], ids[GARBAGE], _GARBAGE_COST, after_garbage))
        far = _far_skip(claim, at)
        for state, most_skipped in ((plain, far if at == 0 else 2), (after_extra, 1), (after_garbage, far)):
            for to in range(at, min(at + most_skipped + 1, size)):
                if label := ids.get(str(to)):
                    arcs.append((state, label, label, _SKIP_COST * min(to - at, 3), 3 * (to + 1)))
            if at + far >= size:
                finals[state] = _SKIP_COST * min(size - at, 3)
    write_fst(out / "G.fst", np.array(arcs, ARC), finals)
    engine.make_graph(system.transitions, system.tree, lang, out / "G.fst", out / "HCLG.fst")
    return lang


def _far_skip(claim: Claim, start: int) -> int:
    """How many words garbage may stand for: up to the third that the first hearing matched, or all that are left."""
    matched = [at for at in range(start, len(claim.words)) if claim.words[at].matched]
    return (matched[3] if len(matched) > 3 else len(claim.words)) - start


class Support(NamedTuple):
    """For each claimed word, two probabilities."""

    said: np.ndarray
    said_next: np.ndarray  # that it was said straight after the word before it


@dataclass(frozen=True)
class Hearing:
    """A lattice of the grammar, in which each state also knows the last claimed word that was said."""

    lattice: Lattice
    labels: list[str]
    edits: list[list[int]]  # for each arc, the edits inside a line that it ends
    follows: list[list[bool]]  # whether its word comes straight after the one before
    claim: Claim

    @classmethod
    def of(cls, lattice: Lattice, labels: list[str], claim: Claim) -> "Hearing":
        if not lattice.states:
            return cls(lattice, labels, [], [], claim)
        histories: list[dict[tuple[int, bool], int]] = [{} for _ in lattice.states]
        histories[0][-1, False] = 0
        for state, arcs in enumerate(lattice.states):
            for history in histories[state]:
                for arc in arcs:
                    if arc.target != END:
                        known = histories[arc.target]
                        known.setdefault(_after(history, labels[arc.word]), len(known))
        firsts = np.cumsum([0, *map(len, histories)]).tolist()
        states, edits, follows = [], [], []
        for state, arcs in enumerate(lattice.states):
            for history in histories[state]:
                targets = [
                    END if a.target == END else firsts[a.target] + histories[a.target][_after(history, labels[a.word])]
                    for a in arcs
                ]
                states.append([arc._replace(target=target) for arc, target in zip(arcs, targets, strict=True)])
                edits.append([_edits(history, labels[arc.word], claim) for arc in arcs])
                follows.append([labels[arc.word] == str(history[0] + 1) and not history[1] for arc in arcs])
        return cls(Lattice(states), labels, edits, follows, claim)

    def with_edit_cost(self, cost: float) -> Lattice:
        rows = zip(self.lattice.states, self.edits, strict=True)
        return Lattice([
            [arc._replace(graph=arc.graph + cost * count) if count else arc for arc, count in zip(arcs, counts, strict=True)]
            for arcs, counts in rows
        ])  # fmt: skip

    def count_edits(self, cost: float, weights: Weights) -> int:
        history, count = (-1, False), 0
        for arc in best_path(self.with_edit_cost(cost), weights):
            count += _edits(history, self.labels[arc.word], self.claim)
            history = _after(history, self.labels[arc.word])
        return count

    def support(self, cost: float, weights: Weights) -> Support:
        support = Support(np.zeros(len(self.claim.words)), np.zeros(len(self.claim.words)))
        if not self.lattice.states:
            return support
        posteriors = arc_posteriors(self.with_edit_cost(cost), weights)
        for row in zip(self.lattice.states, posteriors, self.follows, strict=True):
            for arc, posterior, follows in zip(*row, strict=True):
                if (label := self.labels[arc.word]).isdecimal():
                    support.said[int(label)] += posterior
                    support.said_next[int(label)] += posterior * follows
        return support


def _after(history: tuple[int, bool], label: str) -> tuple[int, bool]:
    """A history is the last claimed word, and whether anything else has been said since."""
    if label.isdecimal():
        return int(label), False
    return history[0], history[1] or label != "<eps>"


def _edits(history: tuple[int, bool], label: str, claim: Claim) -> int:
    """Leaving the text between two lines, or before or after the claim, is no sign of loose text."""
    last, interrupted = history
    if not label.isdecimal() or last < 0 or claim.words[last].line != claim.words[int(label)].line:
        return 0
    return int(interrupted or int(label) > last + 1)

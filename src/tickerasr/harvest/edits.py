"""A grammar that says a claim word for word, or departs from it anywhere, and what a lattice of it shows.

Between any two words the speaker may have said more: a short common word, a word that the first hearing proposed, or
anything at all, which the garbage word stands for. Any word may have gone unsaid. Each such edit has a cost, which is
lower the looser the text is known to be. Every claimed word has a label of its own, so a path tells which were said.
"""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tickerasr.harvest.claims import Claim
from tickerasr.kaldi.engine.client import Engine
from tickerasr.kaldi.formats.fst import ARC, write_fst
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lattice import END, Arc, Lattice
from tickerasr.kaldi.formats.lexicon import UNKNOWN, Dictionary, is_noise
from tickerasr.kaldi.lattice.paths import Weights, arc_posteriors, best_path
from tickerasr.speech.recognition.graph import Hmms, compose, make_lang_like

EXTRA = "+"  # begins the label of a word that the text lacks. A claimed word's label is its number
GARBAGE = UNKNOWN
_THE_END = "</s>"
_SHORT_WORD = 3  # phones
_NUM_SHORT_WORDS = 24  # words
# Costs in nats, which `Hearing.with_edit_cost` adds to. A short word costs minus the log of its frequency.
_SKIP_COST = 1.0
_GARBAGE_COST = 1.5
_RIVAL_COST = 4.0
_COSTLY_SKIPS = 3  # skipping more words than this costs no more

History = tuple[int, bool]  # the last claimed word that was said, and whether anything else has been since


def short_words(frequencies: Mapping[str, float], dictionary: Dictionary) -> dict[str, float]:
    """The commonest words that are too short for garbage to find."""
    lexicon = dictionary.lexicon
    short = [word for word in frequencies if word in lexicon and len(lexicon[word][0].phones) <= _SHORT_WORD]
    return {word: frequencies[word] for word in short[:_NUM_SHORT_WORDS]}


def build_graph(
    claim: Claim, common: Mapping[str, float], dictionary: Dictionary, system: Hmms, out: Path, engine: Engine
) -> Lang:
    """Write HCLG.fst into a lang directory of its own. `common` is from `short_words`."""
    known = dictionary.lexicon
    extras = [{word: -math.log(share) for word, share in common.items()} for _ in range(len(claim.words) + 1)]
    for before, word in claim.rivals:
        extras[before].setdefault(word, _RIVAL_COST)
    labelled = {
        str(at): known[each.word]
        for at, each in enumerate(claim.words)
        if each.word in known and not is_noise(each.word)
    }
    labelled |= {EXTRA + word: known[word] for each in extras for word in each if word in known}
    labelled[GARBAGE] = dictionary.lexicon[UNKNOWN]
    lang = make_lang_like(system.transitions.topology, replace(dictionary, lexicon=labelled), out)
    _write_grammar(claim, extras, lang.word_ids, out / "G.fst")
    compose(system, lang, out, engine)
    return lang


def _write_grammar(claim: Claim, extras: Sequence[Mapping[str, float]], ids: Mapping[str, int], path: Path) -> None:
    """Before each word stand three states, reached by the word before, by an extra word, and by garbage.

    Edits can't follow each other freely, since triphones would multiply the graph by every pair of them.
    """
    size = len(claim.words)
    finals = np.full(3 * (size + 1), np.inf)
    arcs = []
    for at, offered in enumerate(extras):
        plain, after_extra, after_garbage = range(3 * at, 3 * at + 3)
        for word, cost in offered.items():
            label = ids.get(EXTRA + word)
            if label:
                arcs.append((plain, label, label, cost, after_extra))
        arcs.append((plain, ids[GARBAGE], ids[GARBAGE], _GARBAGE_COST, after_garbage))
        far = _far_skip(claim, at)
        free = len(list(itertools.takewhile(lambda word: word.is_optional, claim.words[at:])))
        most_skipped = {plain: 2 if at else max(far, claim.shared_first), after_extra: 1, after_garbage: far}
        for state, most in most_skipped.items():
            for to in range(at, min(at + most + free + 1, size)):
                label = ids.get(str(to))
                if label:
                    charged = to - at - free if to >= at + free else to - at
                    skipped = 0 if not at and claim.may_start_at(to) else charged
                    arcs.append((state, label, label, _SKIP_COST * min(skipped, _COSTLY_SKIPS), 3 * (to + 1)))
            if at and (claim.may_end_at(at - 1) or at + free == size):
                finals[state] = 0
            elif at + far >= size:
                finals[state] = _SKIP_COST * min(size - at, _COSTLY_SKIPS)
    write_fst(path, np.array(arcs, ARC), finals)


def _far_skip(claim: Claim, start: int) -> int:
    """How many words garbage may stand for: up to the fourth that the first hearing matched, or all that are left."""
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
    edits: list[list[int]]  # for each arc, the edits that it completes
    follows: list[list[bool]]  # whether its word comes straight after the one before
    claim: Claim

    @classmethod
    def of(cls, lattice: Lattice, labels: list[str], claim: Claim) -> "Hearing":
        if not lattice.states:
            return cls(lattice, labels, [], [], claim)
        histories: list[dict[History, int]] = [{} for _ in lattice.states]
        histories[0][-1, False] = 0
        for state, arcs in enumerate(lattice.states):
            for history in histories[state]:
                for arc in arcs:
                    if arc.target != END:
                        known = histories[arc.target]
                        known.setdefault(_after(history, labels[arc.word]), len(known))
        firsts = np.cumsum([0, *map(len, histories)]).tolist()
        states = []
        edits = []
        follows = []
        for state, arcs in enumerate(lattice.states):
            for history in histories[state]:
                targets = [
                    END if a.target == END else firsts[a.target] + histories[a.target][_after(history, labels[a.word])]
                    for a in arcs
                ]
                states.append([arc._replace(target=target) for arc, target in zip(arcs, targets, strict=True)])
                edits.append([_edits_on(arc, history, labels[arc.word], claim) for arc in arcs])
                follows.append([labels[arc.word] == str(history[0] + 1) and not history[1] for arc in arcs])
        return cls(Lattice(states), labels, edits, follows, claim)

    def with_edit_cost(self, cost: float) -> Lattice:
        rows = zip(self.lattice.states, self.edits, strict=True)
        return Lattice([
            [arc._replace(graph=arc.graph + cost * count) for arc, count in zip(arcs, counts, strict=True)]
            for arcs, counts in rows
        ])  # fmt: skip

    def count_plain_edits(self, cost: float, weights: Weights) -> int:
        """Those that are made even at this extra cost, and where the first hearing left the text too."""
        departed = {before for before, _ in self.claim.rivals}
        history = (-1, False)
        count = 0
        for arc in best_path(self.with_edit_cost(cost), weights):
            label = self.labels[arc.word]
            if history[0] >= 0 and _edits(history, label, self.claim):
                between = range(history[0] + 1, int(label) + 1)
                unmatched = not all(self.claim.words[at].matched for at in between[:-1])
                before, after = self.claim.words[history[0]], self.claim.words[int(label)]
                anchored = before.matched and after.matched and before.line == after.line
                count += anchored and (unmatched or not departed.isdisjoint(between))
            history = _after(history, label)
        return count

    def support(self, cost: float, weights: Weights) -> Support:
        support = Support(np.zeros(len(self.claim.words)), np.zeros(len(self.claim.words)))
        if not self.lattice.states:
            return support
        posteriors = arc_posteriors(self.with_edit_cost(cost), weights)
        for row in zip(self.lattice.states, posteriors, self.follows, strict=True):
            for arc, posterior, follows in zip(*row, strict=True):
                label = self.labels[arc.word]
                if label.isdecimal():
                    support.said[int(label)] += posterior
                    support.said_next[int(label)] += posterior * follows
        return support


def _after(history: History, label: str) -> History:
    if label.isdecimal():
        return int(label), False
    return history[0], history[1] or label != "<eps>"


def _edits_on(arc: Arc, history: History, label: str, claim: Claim) -> int:
    ending = _edits(_after(history, label), _THE_END, claim) if arc.target == END else 0
    return _edits(history, label, claim) + ending


def _edits(history: History, label: str, claim: Claim) -> int:
    """The edits that a claimed word, or the end, completes. Going from one whole line to another is none."""
    last, interrupted = history
    leaves_a_line = last >= 0 and claim.goes_on(last, 1)
    if label == _THE_END:
        return int(leaves_a_line and not claim.may_end_at(last))
    if not label.isdecimal():
        return 0
    number = int(label)
    if last < 0 and claim.may_start_at(number):
        return 0
    if last >= 0 and claim.words[last].line == claim.words[number].line:
        return int(interrupted or number > last + 1)
    return leaves_a_line + claim.goes_on(number, -1)

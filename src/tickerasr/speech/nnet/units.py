"""What the network tells apart: each phone's first step and its later ones, tied by the phone before it.

Phones that share a tree root, such as one phone's places in a word, are one class to the network.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.model import Transitions
from tickerasr.kaldi.formats.topology import State, Topology
from tickerasr.kaldi.formats.tree import Tree
from tickerasr.kaldi.hmm.shard import Shard
from tickerasr.kaldi.hmm.system import System
from tickerasr.kaldi.hmm.tree_building import TreeStats, automatic_questions, build_tree
from tickerasr.speech.nnet.breaks import opens_a_word
from tickerasr.speech.nnet.tdnn import STRIDE

# A phone may be over in one step. Every choice is even, so the network alone decides on durations.
_HMM = (State(0, ((1, 0.5), (2, 0.5))), State(1, ((1, 0.5), (2, 0.5))))
_SMOOTHING = 0.5  # counts that a history of phones lends to the next lower order


@dataclass(frozen=True, eq=False)
class Units:
    pdfs: np.ndarray  # by [first step or later, class before, class]
    trigram: np.ndarray  # the chance of the third class after the first two
    pairs: np.ndarray  # the chance of being in the second class after the first
    breaks: np.ndarray | None = None  # the chance that the third class opens a word, if the network is to hear that

    @property
    def num_pdfs(self) -> int:
        return int(self.pdfs.max()) + 1

    @property
    def num_outputs(self) -> int:
        """In training."""
        return self.num_pdfs + (0 if self.breaks is None else len(self.breaks) + 1)


class UnitStats(NamedTuple):
    tree: TreeStats
    triples: np.ndarray  # counts of three classes in a row, by whether the third opens a word

    def merged(self, other: "UnitStats") -> "UnitStats":
        return UnitStats(self.tree.merged(other.tree), self.triples + other.triples)


def phone_classes(lang: Lang) -> np.ndarray:
    """Each phone's class."""
    classes = np.zeros(len(lang.phones), np.int32)
    for number, phones in enumerate(lang.lists("sets")):
        classes[phones] = number
    return classes


def gather(shard: Shard, system: System, lang: Lang) -> UnitStats:
    """A job. Each class is counted under its first phone."""
    sets = lang.lists("sets")
    classes = phone_classes(lang)
    alignments = shard.read_alignments()
    features, pdfs, weights = shard.aligned(shard.adapted_features(system.frontend), alignments, system.transitions)
    tids = np.concatenate([np.zeros(0, np.int32), *alignments.values()])
    starts = system.transitions.ids.starts_phone[tids]
    phones = np.concatenate([[lang.optional_silence] * 2, system.transitions.ids.phone[tids[starts]]])
    said = classes[phones]
    triples = np.zeros((*(len(sets),) * 3, 2))
    np.add.at(triples, (said[:-2], said[1:-1], said[2:], opens_a_word(phones[1:], lang).astype(int)), 1)

    number = np.cumsum(starts) - 1
    is_later = np.arange(len(pdfs)) - np.flatnonzero(starts)[number] >= STRIDE
    names = np.array([phones[0] for phones in sets])
    before = names[said[1:-1][number]]
    current = names[said[2:][number]]
    events = np.column_stack([np.where(np.isin(current, lang.silence), 0, before), current, is_later])
    moments = np.column_stack([np.ones(len(features), np.float32), features, features**2])
    return UnitStats(TreeStats.of(events, moments, weights), triples)


def build_units(stats: UnitStats, lang: Lang, num_leaves: int, with_breaks: bool) -> tuple[Units, Tree]:
    sets = lang.lists("sets")
    # An utterance's first phone has 0 before it, which is to count as silence.
    questions = [
        phones | {0} if lang.optional_silence in phones else phones
        for phones in automatic_questions(stats.tree, 1, sets)
    ]
    tree = build_tree(stats.tree, sets, questions, max(num_leaves, 4 * len(sets)))
    names = [phones[0] for phones in sets]
    is_later, before, current = np.meshgrid([0, 1], names, names, indexing="ij")
    pdfs = tree.pdfs(np.column_stack([before.ravel(), current.ravel(), is_later.ravel()])).reshape(before.shape)

    triples = stats.triples.sum(axis=-1)
    pairs = triples.sum(axis=0)
    unigram = _smoothed(pairs.sum(axis=0), np.full(len(sets), 1 / len(sets)))
    bigram = _smoothed(pairs, unigram)
    trigram = _smoothed(triples, bigram)
    breaks = _break_chances(stats.triples, ~np.isin(names, lang.silence)) if with_breaks else None
    return Units(pdfs, trigram.astype(np.float32), (unigram[:, None] * bigram).astype(np.float32), breaks), tree


def transitions_of(tree: Tree, lang: Lang) -> Transitions:
    return Transitions.untrained(Topology(dict.fromkeys(lang.topology.hmms, _HMM)), tree)


def _break_chances(counts: np.ndarray, is_spoken: np.ndarray) -> np.ndarray | None:
    if not counts[..., 1].any():
        return None
    chances = _smoothed(counts.sum(axis=(0, 1, 2)), np.full(2, 0.5))
    for pooled in ((0, 1), (0,), ()):
        chances = _smoothed(counts.sum(axis=pooled), chances)
    return np.asarray(chances[..., 1] * np.outer(is_spoken, is_spoken), np.float32)


def _smoothed(counts: np.ndarray, lower: np.ndarray) -> np.ndarray:
    return np.asarray((counts + _SMOOTHING * lower) / (counts.sum(axis=-1, keepdims=True) + _SMOOTHING))

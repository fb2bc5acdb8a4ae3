"""Alignments, which give a transition id for each frame: making first ones, and carrying them to a new tree."""

from dataclasses import dataclass

import numpy as np
import scipy

from tickerasr.kaldi.formats.datadir import Utterance
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.model import Transitions
from tickerasr.kaldi.formats.tree import Tree

_MIN_PAUSE = 15  # frames
_VOWEL = 0.65  # of the way from an utterance's quietest to its loudest
_CONSONANT = 10  # frames, before the first vowel and after the last


@dataclass(frozen=True)
class FlatStart:
    """Quiet stretches are silence, and the phones share the other frames equally. The first feature is loudness."""

    lang: Lang

    def __call__(self, utterance: Utterance, features: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
        lang = self.lang
        phones = [phone for word in lang.encode(utterance.words) for phone in lang.pronunciations[word][0]]
        if not phones or len(features) < 3 * len(phones):
            return None
        loudness = scipy.ndimage.uniform_filter1d(features[:, 0], 5)
        low, high = np.percentile(loudness, [3, 90])
        quiet = scipy.ndimage.binary_opening(loudness < low + 0.25 * (high - low), np.ones(_MIN_PAUSE), border_value=1)
        # Else the first word would take a click or a breath before the speech, and training would never put that right.
        first, last = np.flatnonzero(loudness >= low + _VOWEL * (high - low))[[0, -1]]
        quiet[: max(first - _CONSONANT, 0)] = quiet[last + _CONSONANT :] = True
        if (~quiet).sum() < 3 * len(phones):
            quiet[:] = False
        places = np.where(quiet, -1, (np.cumsum(~quiet) - 1) * len(phones) // (~quiet).sum())
        starts = np.flatnonzero(np.diff(places, prepend=-2))
        return np.array([*phones, lang.optional_silence])[places[starts]], np.diff(starts, append=len(features))


def even_alignment(transitions: Transitions, tree: Tree, phones: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """The alignment, in a monophone model, in which each phone's states share its frames equally."""
    hmms = [transitions.topology.hmms[phone] for phone in phones.tolist()]
    sizes = np.array([len(hmm) for hmm in hmms])
    owner = np.repeat(np.arange(len(phones)), lengths)
    states = (np.arange(len(owner)) - (np.cumsum(lengths) - lengths)[owner]) * sizes[owner] // lengths[owner]
    flat = (np.cumsum(sizes) - sizes)[owner] + states
    classes = np.array([state.pdf_class for hmm in hmms for state in hmm])[flat]
    # A state's first frame carries the transition out of it, and the rest carry its self-loop.
    firsts = np.flatnonzero(np.diff(flat, prepend=-1))
    same_phone = np.append(owner[firsts[1:]] == owner[firsts[:-1]], False)
    targets = states.copy()
    targets[firsts] = np.where(same_phone, np.roll(states[firsts], -1), sizes[owner[firsts]])
    described = phones[owner], states, tree.pdfs(np.column_stack([phones[owner], classes]))
    tids = transitions.find(*described, targets)
    # A phone too short for its states gets a path that the topology lacks, which is good enough to start from.
    return np.where(tids > 0, tids, transitions.find(*described, states + 1))


def events(transitions: Transitions, tids: np.ndarray, width: int, centre: int) -> np.ndarray:
    """For each frame, its window of phones and then its pdf class, as a tree takes them."""
    starts = transitions.ids.starts_phone[tids]
    phones = np.pad(transitions.ids.phone[tids[starts]], (centre, width - centre - 1))
    windows = np.lib.stride_tricks.sliding_window_view(phones, width)
    return np.column_stack([windows[np.cumsum(starts) - 1], transitions.ids.pdf_class[tids]])


def convert(alignments: list[np.ndarray], old: Transitions, new: Transitions, tree: Tree) -> list[np.ndarray]:
    """The same paths through the same topology, in the ids of a model with another tree."""
    if not alignments:
        return []
    pdfs = tree.pdfs(np.vstack([events(old, tids, tree.width, tree.centre) for tids in alignments]))
    tids = np.concatenate(alignments)
    converted = new.find(old.ids.phone[tids], old.ids.state[tids], pdfs, old.ids.target[tids])
    return np.split(converted, np.cumsum([len(each) for each in alignments[:-1]], dtype=int))

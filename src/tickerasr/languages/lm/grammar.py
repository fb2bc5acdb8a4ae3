"""An n-gram model as the acceptor G, with #0 on its back-off arcs."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.fst import ARC, write_fst
from tickerasr.languages.lm.model import BOS, EOS, LOG_ZERO, SPECIAL, NgramModel

_TO_COST = -np.log(10)


def write_grammar(model: NgramModel, word_ids: Mapping[str, int], path: Path) -> None:
    """Write G.fst. It leaves out the unknown word, and any word that `word_ids` lacks."""
    labels = np.array([0] * len(SPECIAL) + [word_ids.get(word, 0) for word in model.words[len(SPECIAL) :]])
    if not labels.any():
        raise TickerAsrError("The language model and the lexicon have no word in common. Check their case and script.")
    # State 0 is the empty history. An n-gram that no other continues gets no state: arcs skip to its suffix.
    targets = np.zeros(1, int)
    tolls = np.zeros(1)
    own_states = np.zeros(1, int)
    arcs = []
    endings = []
    num_states = 1
    start = 0
    for n, level in enumerate(model.levels, 1):
        words = model.last_words(n)
        sources = own_states[model.contexts(n)]
        suffixes = model.suffixes(n) if n > 1 else np.zeros(len(words), int)
        continued = np.zeros(len(words), bool)
        if n < model.order:
            continued[model.contexts(n + 1)] = True
        own_states = np.where(continued, num_states + np.cumsum(continued) - 1, -1)
        num_states += int(continued.sum())
        lower = targets[suffixes]
        onward = _TO_COST * level.backoffs + tolls[suffixes]
        targets = np.where(continued, own_states, lower)
        tolls = np.where(continued, 0, onward)
        costs = _TO_COST * level.log_probs
        spoken = (labels[words] > 0) & (level.log_probs > LOG_ZERO)
        arcs.append(_arcs(sources, labels[words], labels[words], costs + tolls, targets)[spoken])
        arcs.append(_arcs(own_states, word_ids["#0"], 0, onward, lower)[continued])
        endings.append((sources[words == EOS], costs[words == EOS]))
        if n == 1:
            start = int(targets[BOS])
    finals = np.full(num_states, np.inf)
    for states, costs in endings:
        finals[states] = costs
    write_fst(path, np.concatenate(arcs), finals, start)


def _arcs(sources: np.ndarray, *columns: np.ndarray | int) -> np.ndarray:
    arcs = np.empty(len(sources), ARC)
    for name, column in zip(ARC.names or (), (sources, *columns), strict=True):
        arcs[name] = column
    return arcs

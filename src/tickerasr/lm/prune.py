"""Entropy pruning (Stolcke 1998)."""

import numpy as np

from tickerasr.lm.model import BOS, EOS, Level, NgramModel


def prune(model: NgramModel, *, threshold: float = 0.0, max_ngrams: int | None = None) -> NgramModel:
    """Drop the n-grams whose loss would raise the entropy least, in nats, until both limits hold.

    Unigrams all stay, and don't count towards `max_ngrams`.
    """
    if model.order == 1 or (not threshold and (max_ngrams is None or sum(model.sizes[1:]) <= max_ngrams)):
        return model
    losses = _losses(model)
    everything = np.concatenate(losses)
    if max_ngrams is not None and len(everything) > max_ngrams:
        threshold = max(threshold, np.partition(everything, -max_ngrams - 1)[-max_ngrams - 1])
    size, first = len(model.words), model.levels[0]
    pruned = NgramModel(model.words, [Level(first.keys, first.log_probs, first.backoffs)])
    new_index = np.arange(size)
    for n, loss in enumerate(losses, 2):
        keep = loss > threshold
        if not keep.any():
            break
        keys = new_index[model.contexts(n)[keep]] * size + model.last_words(n)[keep]
        pruned.levels.append(Level(keys, model.levels[n - 1].log_probs[keep], np.zeros(len(keys))))
        new_index = np.cumsum(keep) - 1
    pruned.renormalise()
    return pruned


def _losses(model: NgramModel) -> list[np.ndarray]:
    """For each order from 2, what dropping each n-gram would cost."""
    history = 10 ** model.levels[0].log_probs
    history[BOS] = history[EOS]
    losses, links = [], []
    for n in range(2, model.order + 1):
        contexts, suffixes, lower = model.contexts(n), model.suffixes(n), model.levels[n - 2]
        own, backed = 10 ** model.levels[n - 1].log_probs, 10 ** lower.log_probs[suffixes]
        spare = np.maximum(1 - np.bincount(contexts, own, len(history)), 1e-12)[contexts]
        spare_below = np.maximum(1 - np.bincount(contexts, backed, len(history)), 1e-12)[contexts]
        old, new = np.log(spare / spare_below), np.log((spare + own) / (spare_below + backed))
        losses.append(-history[contexts] * (own * (np.log(backed / own) + new) + spare * (new - old)))
        links.append((contexts, suffixes))
        history = history[contexts] * own
    # An n-gram is worth as much as any longer one that needs it as its context or to back off to.
    for at in range(len(losses) - 1, 0, -1):
        for link in links[at]:
            np.maximum.at(losses[at - 1], link, losses[at])
    return losses

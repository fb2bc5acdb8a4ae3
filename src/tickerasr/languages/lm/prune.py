"""Entropy pruning (Stolcke 1998) that suits Kneser-Ney models.

Their lower orders are right only for what the higher ones leave over, so cutting n-grams out does much harm. Here both
the choice and the new probabilities come from how often the whole model says each n-gram.
"""

from typing import NamedTuple

import numpy as np

from tickerasr.languages.lm.model import BOS, EOS, LOG_ZERO, Level, NgramModel

_REFITS = 50
_TINY = 1e-30


class _Usage(NamedTuple):
    """One order's n-grams in endless text drawn from the model. The unigrams' one context is the empty history."""

    contexts: np.ndarray
    suffixes: np.ndarray
    of_grams: np.ndarray  # the share of words that end each n-gram
    of_contexts: np.ndarray  # the share that follow each context


def prune(model: NgramModel, *, threshold: float = 0.0, max_ngrams: int | None = None) -> NgramModel:
    """Drop the n-grams whose loss would raise the entropy least, in nats, until both limits hold.

    Unigrams all stay, and don't count towards `max_ngrams`.
    """
    if model.order == 1 or (not threshold and (max_ngrams is None or sum(model.sizes[1:]) <= max_ngrams)):
        return model
    usage = _usage(model)
    losses = _losses(usage)
    everything = np.concatenate(losses)
    if max_ngrams is not None and len(everything) > max_ngrams:
        threshold = max(threshold, np.partition(everything, -max_ngrams - 1)[-max_ngrams - 1])
    size = len(model.words)
    kept = usage[:1]
    probs = [10 ** model.levels[0].log_probs]
    keys = [model.levels[0].keys]
    below = np.ones(size, bool)
    for level, old, loss in zip(model.levels[1:], usage[1:], losses, strict=True):
        keep = loss > threshold
        if not keep.any():
            break
        index = np.cumsum(below) - 1
        contexts = index[old.contexts[keep]]
        suffixes = index[old.suffixes[keep]]
        kept.append(_Usage(contexts, suffixes, old.of_grams[keep], old.of_contexts[below]))
        keys.append(contexts * size + level.keys[keep] % size)
        probs.append(10 ** level.log_probs[keep])
        below = keep
    refitted = map(_refit, probs, kept, [*kept[1:], None])
    pruned = NgramModel(
        model.words, [Level(k, np.log10(p), np.zeros(len(k))) for k, p in zip(keys, refitted, strict=True)]
    )
    pruned.levels[0].log_probs[BOS] = LOG_ZERO
    pruned.renormalise()
    return pruned


def _usage(model: NgramModel) -> list[_Usage]:
    """By running the model as a Markov chain, whose state is the longest n-gram that ends the history."""
    orders = range(model.order)
    sizes = [1, *model.sizes]
    root = np.zeros(len(model.words), int)
    contexts = [root, *(model.contexts(n + 1) for n in orders[1:])]
    suffixes = [root, *(model.suffixes(n + 1) for n in orders[1:])]
    probs = [10**level.log_probs for level in model.levels]
    backoffs = [10**level.backoffs for level in model.levels]
    ends = [model.last_words(n + 1) == EOS for n in orders]
    probs[0][BOS] = 0

    def down(values: np.ndarray, n: int) -> np.ndarray:
        return np.bincount(suffixes[n], values, sizes[n])

    said = [probs[0], *(np.zeros(size) for size in sizes[2:])]  # at each n-gram itself, and not at a longer one
    for _ in range(3 * model.order):
        states = [np.zeros(1), *(np.where(end, 0, each) for end, each in zip(ends, said, strict=True))]
        states[-2] += down(states[-1], orders[-1])
        states[1][BOS] += sum(each[end].sum() for end, each in zip(ends, said, strict=True))
        passing = states[-2]
        barred = np.zeros(sizes[-1])
        for n in reversed(orders):
            said[n] = probs[n] * np.maximum(passing[contexts[n]] - barred, 0)
            if n:
                leaving = passing * backoffs[n - 1]
                passing, barred = states[n - 1] + down(leaving, n - 1), down(leaving[contexts[n]], n)
    for n in reversed(orders[1:]):
        said[n - 1] += down(said[n], n)
        states[n - 1] += down(states[n], n - 1)
    return [_Usage(contexts[n], suffixes[n], said[n] + _TINY * probs[n], states[n] + _TINY) for n in orders]


def _losses(usage: list[_Usage]) -> list[np.ndarray]:
    """For each order from 2, what dropping each n-gram would cost."""
    probs = [np.maximum(level.of_grams / level.of_contexts[level.contexts], _TINY) for level in usage]
    losses = []
    for (contexts, suffixes, _, history), own, lower in zip(usage[1:], probs[1:], probs, strict=False):
        backed = lower[suffixes]
        spare = np.maximum(1 - np.bincount(contexts, own, len(history)), 1e-12)[contexts]
        spare_below = np.maximum(1 - np.bincount(contexts, backed, len(history)), 1e-12)[contexts]
        old, new = np.log(spare / spare_below), np.log((spare + own) / (spare_below + backed))
        losses.append(-history[contexts] * (own * (np.log(backed / own) + new) + spare * (new - old)))
    # An n-gram is worth as much as any longer one that needs it as its context or to back off to.
    for at in range(len(losses) - 1, 0, -1):
        for link in (usage[at + 1].contexts, usage[at + 1].suffixes):
            np.maximum.at(losses[at - 1], link, losses[at])
    return losses


def _refit(probs: np.ndarray, level: _Usage, above: _Usage | None) -> np.ndarray:
    """The probabilities that best explain the words which reach this order.

    Those that back off from `above` can't be any that it lists. That is a truncated sample, which EM fills in.
    """

    def by_context(order: _Usage, values: np.ndarray) -> np.ndarray:
        return np.bincount(order.contexts, values, len(order.of_contexts))

    def backing_off(order: _Usage) -> np.ndarray:
        return np.maximum(order.of_contexts - by_context(order, order.of_grams), 1e-9 * order.of_contexts)

    if above is None:
        return np.asarray(level.of_grams / level.of_contexts[level.contexts] + _TINY)
    seen = np.maximum(level.of_grams - np.bincount(above.suffixes, above.of_grams, len(probs)), 1e-9 * level.of_grams)
    leaving, arriving = backing_off(level), backing_off(above)
    for _ in range(_REFITS):
        draws = arriving / np.maximum(1 - by_context(above, probs[above.suffixes]), 1e-9)
        counts = seen + probs * np.bincount(above.suffixes, draws[above.contexts], len(probs))
        probs = counts / (by_context(level, counts) + leaving)[level.contexts]
    return probs + _TINY

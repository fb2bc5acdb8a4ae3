"""Changing the vocabulary of a model whose text is no longer at hand."""

from collections.abc import Collection, Iterable, Mapping

import numpy as np

from tickerasr.languages.lm.model import LOG_ZERO, SPECIAL, Level, NgramModel

_FAVOURED = 3e-4
_MOST_FOR_NEW_WORDS = 0.05  # of the unigram mass: about the rate of unknown words in a new text


def rarest(model: NgramModel) -> float:
    """The log probability of the model's least likely word."""
    unigrams = model.levels[0].log_probs[len(SPECIAL) :]
    return float(unigrams[unigrams > LOG_ZERO].min(initial=0.0))


def restricted(model: NgramModel, kept: Iterable[str], added: Mapping[str, float] = {}) -> NgramModel:
    """The n-grams of the `kept` words at their old scores, and unigrams for `added` words with these log probabilities.

    Nothing is renormalised, so scores stay comparable with the whole model's.
    """
    old = np.array(sorted({*range(len(SPECIAL)), *(model.ids[word] for word in kept)}))
    words = [*(model.words[at] for at in old.tolist()), *added]
    first = model.levels[0]
    log_probs = np.append(first.log_probs[old], list(added.values()))
    result = NgramModel(words, [Level(np.arange(len(words)), log_probs, np.pad(first.backoffs[old], (0, len(added))))])
    new_ids = np.full(len(model.words), -1)
    new_ids[old] = np.arange(len(old))
    new_index = new_ids
    for n, level in enumerate(model.levels[1:], 2):
        contexts = new_index[model.contexts(n)]
        last = new_ids[model.last_words(n)]
        keep = (contexts >= 0) & (last >= 0)
        if not keep.any():
            break
        result.levels.append(Level((contexts * len(words) + last)[keep], level.log_probs[keep], level.backoffs[keep]))
        new_index = np.where(keep, np.cumsum(keep) - 1, -1)
    return result


def with_words(model: NgramModel, words: Iterable[str]) -> NgramModel:
    """The model with more words, each as likely as its rarest unless they would take too much in all."""
    new = sorted(set(words) - model.ids.keys())
    if not new:
        return model
    each = min(rarest(model), np.log10(_MOST_FOR_NEW_WORDS / len(new)))
    return _normalised(restricted(model, model.words, dict.fromkeys(new, each)))


def favouring(model: NgramModel, words: Collection[str]) -> NgramModel:
    """The model in which these words, new or not, are as likely as a fairly common one."""
    each = float(np.log10(min(_FAVOURED, _MOST_FOR_NEW_WORDS / len(words))))
    result = restricted(model, model.words, dict.fromkeys(sorted(set(words) - model.ids.keys()), each))
    rows = [result.ids[word] for word in words]
    unigrams = result.levels[0].log_probs
    unigrams[rows] = np.maximum(unigrams[rows], each)
    return _normalised(result)


def commonest(model: NgramModel, size: int) -> NgramModel:
    """The model of its `size` likeliest words."""
    if len(model.words) <= size + len(SPECIAL):
        return model
    ranked = [model.words[at] for at in np.argsort(-model.levels[0].log_probs, kind="stable").tolist()]
    return _normalised(restricted(model, ranked[:size]))


def unigram_model(frequencies: Mapping[str, float]) -> NgramModel:
    shares = np.array([1e-6, 0, 0.1, *frequencies.values()])  # a sentence ends about every tenth word
    level = Level(np.arange(len(shares)), np.log10(np.maximum(shares, 10**LOG_ZERO)), np.zeros(len(shares)))
    return _normalised(NgramModel([*SPECIAL, *frequencies], [level]))


def _normalised(model: NgramModel) -> NgramModel:
    first = model.levels[0]
    first.log_probs = np.maximum(first.log_probs - np.log10((10**first.log_probs).sum()), LOG_ZERO)
    model.renormalise()
    return model

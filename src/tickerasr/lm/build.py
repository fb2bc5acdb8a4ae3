"""A recogniser's language model, from its transcripts and any other text."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.lm.estimate import Corpus, LmOptions, estimate
from tickerasr.lm.mix import fit_weights, interpolate
from tickerasr.lm.model import NgramModel
from tickerasr.lm.prune import prune

_LEAST_WEIGHT = 0.02  # so that a small development set can't silence a source


def choose_vocabulary(transcripts: Corpus | None, texts: Sequence[Corpus], options: LmOptions) -> set[str]:
    """The texts' commonest words. The transcripts' words come on top (Som's LM2), or not at all (LM1)."""
    sources = list(texts) or ([transcripts] if transcripts else [])
    counts: Counter[str] = Counter()
    for corpus in sources:
        counts.update(corpus.counts())
    ranked = sorted(counts, key=lambda word: (-counts[word], word))
    chosen = {word for word in ranked[: options.vocab_size] if counts[word] >= options.min_count}
    return chosen | set(transcripts.counts() if transcripts and texts and options.add_transcript_words else ())


def build_lm(
    corpora: Sequence[Corpus], vocabulary: Iterable[str], options: LmOptions, development: Sequence[Sequence[str]] = ()
) -> tuple[NgramModel, list[float]]:
    """A model for each corpus, mixed to suit the development text (or else equally) and pruned; and the weights."""
    if not (words := set(vocabulary)):
        raise TickerAsrError("The vocabulary is empty. Give text with words in it, or lower --min-count in lm.conf.")
    models = [estimate(corpus, options.order, words) for corpus in corpora]
    weights = np.ones(len(models))
    if len(models) > 1 and any(word in words for sentence in development for word in sentence):
        weights = np.maximum(fit_weights(models, development), _LEAST_WEIGHT)
    shares = (weights / weights.sum()).tolist()
    return prune(interpolate(models, shares) if len(models) > 1 else models[0], max_ngrams=options.max_ngrams), shares

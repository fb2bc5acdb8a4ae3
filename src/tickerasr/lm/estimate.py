"""Interpolated modified Kneser-Ney estimation (Chen and Goodman 1998), by sorting."""

from array import array
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from tickerasr.lm.model import BOS, EOS, LOG_ZERO, SPECIAL, UNK, Level, NgramModel

# For counts of 1, 2 and more, where text is too small or too repetitive to give its own.
_FALLBACK_DISCOUNTS = (0.5, 1.0, 1.5)


@dataclass(frozen=True)
class Corpus:
    """Sentences as one array of word ids, each between BOS and EOS."""

    words: list[str]
    tokens: np.ndarray

    @classmethod
    def of(cls, sentences: Iterable[Sequence[str]]) -> Self:
        ids = {word: number for number, word in enumerate(SPECIAL)}
        tokens = array("i")
        for sentence in sentences:
            tokens.append(BOS)
            tokens.extend([ids.setdefault(word, len(ids)) for word in sentence if word not in ("<s>", "</s>")])
            tokens.append(EOS)
        return cls(list(ids), np.array(tokens, np.int32))

    @classmethod
    def joined(cls, corpora: Sequence["Corpus"]) -> Self:
        ids: dict[str, int] = {}
        parts = [np.array([ids.setdefault(word, len(ids)) for word in c.words], np.int32)[c.tokens] for c in corpora]
        return cls(list(ids), np.concatenate(parts))

    def respelled(self, spellings: Mapping[str, Sequence[str]]) -> "Corpus":
        """The corpus with each word replaced by one or more others."""
        ids = {word: number for number, word in enumerate(SPECIAL)}
        parts = [[ids.setdefault(unit, len(ids)) for unit in spellings.get(word, [word])] for word in self.words]
        sizes = np.array(list(map(len, parts)))
        flat = np.array([unit for part in parts for unit in part], np.int32)
        lengths = sizes[self.tokens]
        shifts = np.cumsum(sizes)[self.tokens] - np.cumsum(lengths)
        return Corpus(list(ids), flat[np.repeat(shifts, lengths) + np.arange(lengths.sum())])

    def sentences(self, limit: int | None = None) -> list[list[str]]:
        """All the sentences, or at most `limit` that are evenly spread."""
        spans = np.column_stack([np.flatnonzero(self.tokens == BOS) + 1, np.flatnonzero(self.tokens == EOS)])
        chosen = spans[:: max(-(-len(spans) // limit), 1)] if limit else spans
        return [[self.words[token] for token in self.tokens[start:end].tolist()] for start, end in chosen.tolist()]

    @property
    def num_words(self) -> int:
        return int(((self.tokens != BOS) & (self.tokens != EOS)).sum())

    def counts(self) -> dict[str, int]:
        """Each word's count, commonest first."""
        counts = np.bincount(self.tokens, minlength=len(self.words)).tolist()
        pairs = list(zip(self.words, counts, strict=True))[len(SPECIAL) :]
        return dict(sorted(pairs, key=lambda pair: (-pair[1], pair[0])))


def estimate(
    corpus: Corpus, order: int, vocabulary: Iterable[str] | None = None, *, discount: float | None = None
) -> NgramModel:
    """A model over `vocabulary`, or over the corpus's words. Other words count as the unknown word.

    A small fixed `discount` suits a model that is to predict this very text, and not others like it.
    """
    words = [*SPECIAL, *sorted(set(corpus.words if vocabulary is None else vocabulary) - set(SPECIAL))]
    model = NgramModel(words, [])
    tokens = np.array([model.ids.get(word, UNK) for word in corpus.words], np.int32)[corpus.tokens]
    keys, counts, suffixes = _count(tokens, len(words), order)
    below = np.array([1 / (len(words) - 1)])  # every word but <s> can be predicted
    for level_keys, level_counts, suffix in zip(keys, counts, suffixes, strict=True):
        contexts = level_keys // len(words)
        by_count = _discounts(level_counts) if discount is None else np.array([0.0, discount, discount, discount])
        discounts = by_count[np.minimum(level_counts, 3)]
        totals = np.bincount(contexts, level_counts, len(below))
        spare = np.where(totals > 0, np.bincount(contexts, discounts, len(below)) / np.maximum(totals, 1), 1)
        below = (level_counts - discounts) / np.maximum(totals, 1)[contexts] + spare[contexts] * below[suffix]
        if model.levels:
            model.levels[-1].backoffs = np.log10(spare)
        model.levels.append(Level(level_keys, np.log10(below), np.zeros(len(below))))
    model.levels[0].log_probs[BOS] = LOG_ZERO
    return model


def _count(tokens: np.ndarray, size: int, order: int) -> tuple[list[np.ndarray], list[np.ndarray], list[np.ndarray]]:
    """For each order: the keys, Kneser-Ney's adjusted counts, and each n-gram's suffix in the order below."""
    keys = [np.arange(size)]
    suffixes = [np.zeros(size, np.int64)]
    counts = [np.bincount(tokens, minlength=size)]
    opens_sentence = keys[0] == BOS
    ending_here = tokens.astype(np.int64)
    for _ in range(1, order):
        places = np.flatnonzero((ending_here[:-1] >= 0) & (tokens[1:] != BOS)) + 1
        found, index, raw = np.unique(
            ending_here[places - 1] * size + tokens[places], return_inverse=True, return_counts=True
        )
        suffix = np.zeros(len(found), np.int64)
        suffix[index] = ending_here[places]
        # A lower order counts the different words that precede an n-gram, unless nothing can precede it.
        counts[-1] = np.where(opens_sentence, counts[-1], np.bincount(suffix, minlength=len(counts[-1])))
        opens_sentence = opens_sentence[found // size]
        ending_here = np.full(len(tokens), -1)
        ending_here[places] = index
        keys.append(found)
        counts.append(raw)
        suffixes.append(suffix)
    counts[0][BOS] = 0
    return keys, counts, suffixes


def _discounts(counts: np.ndarray) -> np.ndarray:
    """The discounts for counts of 0, 1, 2 and more (Chen and Goodman 1998, equation 26)."""
    n = np.bincount(np.minimum(counts, 5), minlength=6)
    if n[1:5].all():
        ratio = n[1] / (n[1] + 2 * n[2])
        found = [count - (count + 1) * ratio * n[count + 1] / n[count] for count in (1, 2, 3)]
        if all(discount > 0.05 for discount in found):
            return np.array([0.0, *found])
    return np.array([0.0, *_FALLBACK_DISCOUNTS])

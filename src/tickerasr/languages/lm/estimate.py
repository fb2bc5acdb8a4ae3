"""Interpolated modified Kneser-Ney estimation (Chen and Goodman 1998), by sorting."""

from array import array
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from tickerasr.kaldi.formats.lexicon import CONTINUES
from tickerasr.languages.lm.model import BOS, EOS, LOG_ZERO, SPECIAL, UNK, Level, NgramModel
from tickerasr.spacing import is_in_phrases

# For counts of 1, 2 and more, where text is too small or too repetitive to give its own.
_FALLBACK_DISCOUNTS = (0.5, 1.0, 1.5)
_EVEN_SHARE = 1e-6  # of what an open model spares, so that no word is impossible


@dataclass(frozen=True)
class Corpus:
    """Sentences as one array of word ids, each between BOS and EOS."""

    words: list[str]
    tokens: np.ndarray
    private: tuple[range, ...] = ()  # the sentences of each text that a model must not give away, by their numbers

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
        private: list[range] = []
        first = 0
        for corpus in corpora:
            private += [range(first + text.start, first + text.stop) for text in corpus.private]
            first += corpus.num_sentences
        return cls(list(ids), np.concatenate(parts), tuple(private))

    def as_private(self) -> Self:
        return replace(self, private=(range(self.num_sentences),))

    def respelled(self, spellings: Mapping[str, Sequence[str]]) -> "Corpus":
        """The corpus with each word replaced by one or more others."""
        ids = {word: number for number, word in enumerate(SPECIAL)}
        parts = [[ids.setdefault(unit, len(ids)) for unit in spellings.get(word, [word])] for word in self.words]
        sizes = np.array(list(map(len, parts)))
        flat = np.array([unit for part in parts for unit in part], np.int32)
        lengths = sizes[self.tokens]
        shifts = np.cumsum(sizes)[self.tokens] - np.cumsum(lengths)
        return Corpus(list(ids), flat[np.repeat(shifts, lengths) + np.arange(lengths.sum())], self.private)

    def sentences(self, limit: int | None = None) -> list[list[str]]:
        """All the sentences, or at most `limit` that are evenly spread."""
        spans = np.column_stack([np.flatnonzero(self.tokens == BOS) + 1, np.flatnonzero(self.tokens == EOS)])
        chosen = spans[:: max(-(-len(spans) // limit), 1)] if limit else spans
        return [[self.words[token] for token in self.tokens[start:end].tolist()] for start, end in chosen.tolist()]

    @property
    def num_sentences(self) -> int:
        return int((self.tokens == BOS).sum())

    @property
    def num_words(self) -> int:
        return int(((self.tokens != BOS) & (self.tokens != EOS)).sum())

    def counts(self) -> dict[str, int]:
        """Each word's count, commonest first."""
        counts = np.bincount(self.tokens, minlength=len(self.words)).tolist()
        pairs = list(zip(self.words, counts, strict=True))[len(SPECIAL) :]
        return dict(sorted(pairs, key=lambda pair: (-pair[1], pair[0])))


class _Order(NamedTuple):
    """The n-grams of one length."""

    keys: np.ndarray
    counts: np.ndarray  # as Kneser-Ney adjusts them
    suffixes: np.ndarray  # in the order below
    stored: np.ndarray  # whether the model may hold each


def estimate(
    corpus: Corpus,
    order: int,
    vocabulary: Iterable[str] | None = None,
    *,
    discount: float | None = None,
    is_open: bool = False,
) -> NgramModel:
    """A model over `vocabulary`, or over the corpus's words. Other words count as the unknown word.

    A small fixed `discount` suits a model that is to predict this very text, and not others like it.
    An open model gives what the discounts spare to the unknown word, and not evenly to all words.

    A run of words that a private text has in only one sentence is not stored. Its whole count goes to the order below.
    """
    words = [*SPECIAL, *sorted(set(corpus.words if vocabulary is None else vocabulary) - set(SPECIAL))]
    model = NgramModel(words, [])
    tokens = np.array([model.ids.get(word, UNK) for word in corpus.words], np.int32)[corpus.tokens]
    orders = _count(tokens, words, order, corpus.private)
    below = np.array([1 / (len(words) - 1)])  # every word but <s> can be predicted
    for level_keys, level_counts, suffix, stored in orders:
        contexts = level_keys // len(words)
        by_count = _discounts(level_counts) if discount is None else np.array([0.0, discount, discount, discount])
        discounts = np.where(stored, by_count[np.minimum(level_counts, 3)], level_counts)
        totals = np.bincount(contexts, level_counts, len(below))
        spare = np.where(totals > 0, np.bincount(contexts, discounts, len(below)) / np.maximum(totals, 1), 1)
        below = (level_counts - discounts) / np.maximum(totals, 1)[contexts] + spare[contexts] * below[suffix]
        if is_open and not model.levels:
            below -= (1 - _EVEN_SHARE) * spare[0] / (len(words) - 1)
            below[UNK] += (1 - _EVEN_SHARE) * spare[0]
        if model.levels:
            model.levels[-1].backoffs = np.log10(spare)
        model.levels.append(Level(level_keys, np.log10(below), np.zeros(len(below))))
    model.levels[0].log_probs[BOS] = LOG_ZERO
    return _only(model, [each.stored for each in orders]) if corpus.private else model


def _count(tokens: np.ndarray, words: Sequence[str], order: int, private: Sequence[range]) -> list[_Order]:
    size = len(words)
    keys = [np.arange(size)]
    suffixes = [np.zeros(size, np.int64)]
    counts = [np.bincount(tokens, minlength=size)]
    stored = [np.ones(size, bool)]
    opens_sentence = keys[0] == BOS
    ending_here = tokens.astype(np.int64)
    sentences = np.cumsum(tokens == BOS, dtype=np.int32) - 1
    # Pieces within one word tell no more than a vocabulary of whole words does.
    continues = np.array([word.endswith(CONTINUES) and not is_in_phrases(word) for word in words])
    unfinished = continues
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
        in_one_word = unfinished[found // size]
        unfinished = in_one_word & continues[found % size]
        ending_here = np.full(len(tokens), -1)
        ending_here[places] = index
        keys.append(found)
        counts.append(raw)
        suffixes.append(suffix)
        stored.append(in_one_word | _no_secret(index, sentences[places], len(found), private))
    counts[0][BOS] = 0
    return list(map(_Order, keys, counts, suffixes, stored))


def _no_secret(grams: np.ndarray, sentences: np.ndarray, size: int, private: Sequence[range]) -> np.ndarray:
    """For each of `size` n-grams, whether text that isn't private has it, or two sentences of one private text do.

    `grams` and `sentences` have the numbers of each occurrence. Texts count apart, since one may be a copy of another.
    """
    found = np.zeros(size, bool)
    is_public = np.ones(len(grams), bool)
    for text in private:
        own = slice(*np.searchsorted(sentences, [text.start, text.stop]))
        is_public[own] = False
        one_sentence = np.zeros(size, sentences.dtype)
        one_sentence[grams[own]] = sentences[own]
        found[grams[own][one_sentence[grams[own]] != sentences[own]]] = True
    found[grams[is_public]] = True
    return found


def _only(model: NgramModel, kept: Sequence[np.ndarray]) -> NgramModel:
    """Without the other n-grams, whose probabilities are just what backing off gives."""
    levels = model.levels[:1]
    for n in range(2, model.order + 1):
        keep = kept[n - 1]
        if not keep.any():
            break
        contexts = (np.cumsum(kept[n - 2]) - 1)[model.contexts(n)]
        level = model.levels[n - 1]
        keys = contexts * len(model.words) + model.last_words(n)
        levels.append(Level(keys[keep], level.log_probs[keep], level.backoffs[keep]))
    return NgramModel(model.words, levels)


def lone_phrases(corpora: Sequence[Corpus]) -> set[str]:
    """The private "words" that came once in a script that has no spaces between words. Each may be a whole sentence."""
    lone: set[str] = set()
    others: set[str] = set()
    for corpus in corpora:
        for word, count in corpus.counts().items():
            if is_in_phrases(word):
                (lone if corpus.private and count == 1 else others).add(word)
    return lone - others


def _discounts(counts: np.ndarray) -> np.ndarray:
    """The discounts for counts of 0, 1, 2 and more (Chen and Goodman 1998, equation 26)."""
    n = np.bincount(np.minimum(counts, 5), minlength=6)
    if n[1:5].all():
        ratio = n[1] / (n[1] + 2 * n[2])
        found = [count - (count + 1) * ratio * n[count + 1] / n[count] for count in (1, 2, 3)]
        if all(discount > 0.05 for discount in found):
            return np.array([0.0, *found])
    return np.array([0.0, *_FALLBACK_DISCOUNTS])

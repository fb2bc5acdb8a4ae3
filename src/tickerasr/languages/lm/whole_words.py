"""An LM of whole words that gives any spelling a chance. It rescores what a vocabulary of pieces has heard.

Pieces can spell any word, but an LM of them hardly knows which words exist. This one mixes two models.
One is of words, and what it leaves for new words is shared out by a model of how words are spelled (as in Teh 2006).
The other is of letters, and runs on across the spaces, so it knows how one word's ending calls for the next word.
"""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from tickerasr.files import read_json, write_json
from tickerasr.kaldi.formats.lexicon import UNKNOWN, is_noise
from tickerasr.languages.lm.estimate import Corpus, estimate
from tickerasr.languages.lm.mix import em_weights, interpolate
from tickerasr.languages.lm.model import SPECIAL, NgramModel
from tickerasr.languages.lm.packed import read_packed, write_packed
from tickerasr.languages.lm.vocabulary import unigram_model
from tickerasr.languages.lm.walk import START, Context, Walker

SETTINGS = "whole_words.json"
_PARTS = ("words", "spelling", "letters")
_SPACE = "<space>"
_END = SPECIAL[2]
_SPELLING_ORDER = 6
_LETTER_ORDER = 8
_MOST_SPELLED = 100_000  # distinct words that teach the spelling
_MOST_LETTERS = 600_000  # of running text. With more text the model of words does the work
_USUAL_LETTER_SHARE = 0.4
_PRIOR_WORDS = 50  # development words that the usual shares count for
_LEAST = 1e-300  # a probability


class Place(NamedTuple):
    """Between two words."""

    words: Context = START
    letters: Context = START


@dataclass(frozen=True, eq=False)
class WholeWords:
    words: NgramModel
    spelling: NgramModel
    letters: NgramModel
    letter_share: float
    shares: tuple[float, ...] = ()  # that the texts, and last any word list, have in the model of words

    @cached_property
    def _walkers(self) -> list[Walker]:
        return [Walker(getattr(self, name)) for name in _PARTS]

    def score(self, place: Place, word: str) -> tuple[float, Place]:
        """The log10 probability of a word, or of </s>, and the place after it."""
        as_word, as_letters, after = self.chances(place, word)
        return math.log10(max((1 - self.letter_share) * as_word + self.letter_share * as_letters, _LEAST)), after

    def begun(self, place: Place, beginning: str) -> float:
        """A guess at the log10 probability of a word that begins thus."""
        return self._walkers[2].walk(place.letters, beginning)[0]

    def chances(self, place: Place, word: str) -> tuple[float, float, Place]:
        """In each of the two models."""
        words, spelling, letters = self._walkers
        known, after = words.walk(place.words, [word])
        running, letters_after = letters.walk(place.letters, [_END] if word == _END else [*word, _SPACE])
        chance = 10**known if word in self.words.ids else 0.0
        if word != _END:
            chance += 10 ** (words.walk(place.words, [UNKNOWN])[0] + spelling.walk(START, [*word, _END])[0])
        return chance, 10**running, Place(after, letters_after)

    def each_chance(self, sentences: Iterable[Sequence[str]]) -> np.ndarray:
        """A row for each word and each sentence's end, with its probability in each of the two models."""
        rows = []
        for sentence in sentences:
            place = Place()
            for word in [*itertools.filterfalse(is_noise, sentence), _END]:
                as_word, as_letters, place = self.chances(place, word)
                rows.append((as_word, as_letters))
        return np.array(rows).reshape(-1, 2)

    def write(self, folder: Path) -> None:
        for name in _PARTS:
            write_packed(getattr(self, name), folder / name)
        write_json(folder / SETTINGS, {"letter_share": self.letter_share, "shares": self.shares})

    @classmethod
    def read(cls, folder: Path) -> Self:
        words, spelling, letters = (read_packed(folder / name) for name in _PARTS)
        stored = read_json(folder / SETTINGS)
        return cls(words, spelling, letters, stored["letter_share"], tuple(stored["shares"]))


def train_whole_words(
    corpora: Sequence[Corpus],
    vocabulary: Sequence[str],
    listed: Mapping[str, float],
    mixed_for: Corpus | WholeWords,
    order: int,
) -> WholeWords:
    """The transcripts come first among the `corpora`, and the likeliest words first in the `vocabulary`.

    The shares suit a development text, or are those of another model of as many texts.
    """
    spelled = itertools.islice(itertools.filterfalse(is_noise, vocabulary), _MOST_SPELLED)
    spelling = estimate(Corpus.of(map(list, spelled)), _SPELLING_ORDER)
    running = _in_letters(corpus for corpus in corpora if not corpus.private)
    letters = estimate(running, _LETTER_ORDER, [*running.words, *spelling.words, _SPACE])
    parts = [estimate(corpus, order, vocabulary, is_open=True) for corpus in corpora]
    if frequencies := {word: listed[word] for word in vocabulary if word in listed}:
        parts.append(unigram_model(frequencies))
    if isinstance(mixed_for, Corpus):
        *shares, letter_share = _shares([WholeWords(part, spelling, letters, 0.0) for part in parts], mixed_for)
    else:
        shares, letter_share = list(mixed_for.shares), mixed_for.letter_share
    words = interpolate(parts, shares) if len(parts) > 1 else parts[0]
    return WholeWords(words, spelling, letters, letter_share, tuple(shares))


def _shares(models: Sequence[WholeWords], development: Corpus) -> list[float]:
    """Of each one's words, and last of the letters."""
    sentences = development.sentences()
    chances = [model.each_chance(sentences) for model in models]
    usual = np.array([*[(1 - _USUAL_LETTER_SHARE) / len(models)] * len(models), _USUAL_LETTER_SHARE])
    table = np.column_stack([*(each[:, 0] for each in chances), chances[0][:, 1]])
    fitted = em_weights(np.maximum(table, _LEAST)) if len(table) else usual
    return list(((len(table) * fitted + _PRIOR_WORDS * usual) / (len(table) + _PRIOR_WORDS)).round(6).tolist())


def _in_letters(corpora: Iterable[Corpus]) -> Corpus:
    """The first corpora's sentences, and an even spread of those of one that there is no room for."""
    sentences = []
    room = _MOST_LETTERS
    for corpus in corpora:
        size = sum(count * (len(word) + 1) for word, count in corpus.counts().items())
        if most := corpus.num_sentences * room // max(size, 1):
            for sentence in corpus.sentences(most):
                sentences.append([each for word in sentence if not is_noise(word) for each in (*word, _SPACE)])
        room = max(room - size, 0)
    return Corpus.of(sentences)

"""A recogniser's language model, from its transcripts and any other text."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.languages.language import Language
from tickerasr.languages.lm.classes import ClassModel
from tickerasr.languages.lm.estimate import Corpus, estimate, lone_phrases
from tickerasr.languages.lm.mix import Component, fit_weights, interpolate
from tickerasr.languages.lm.model import MAX_ORDER, NgramModel
from tickerasr.languages.lm.prune import prune
from tickerasr.languages.lm.stems import Stemmer
from tickerasr.languages.lm.subwords import UNITS, has_subwords, letter_units, split_words
from tickerasr.languages.normalise import normaliser
from tickerasr.languages.numbers.words import other_forms
from tickerasr.settings import Settings, setting

_LEAST_WEIGHT = 0.02  # so that a small development set can't silence a source


@dataclass(frozen=True)
class LmOptions(Settings):
    conf = "lm"
    order: int = setting(3, 1, MAX_ORDER)
    vocab_size: int = 50000
    min_count: int = setting(1, 1)
    add_transcript_words: bool = True
    max_ngrams: int = 600000
    prune_threshold: float = 0.0
    units: str = setting("words", choices=UNITS)
    num_pieces: int = setting(4000, 1)
    stem_classes: bool = False
    number_class: bool = False
    private_text: bool = True


class Built(NamedTuple):
    model: NgramModel
    weights: list[float]  # of the corpora in turn, and then of any ready model and class model
    corpora: list[Corpus]  # these two in the model's units
    development: list[list[str]]


def read_corpus(path: Path, language: Language) -> Corpus:
    corpus = Corpus.of(normaliser(language).sentences([path]))
    if not corpus.num_words:
        raise TickerAsrError(f"{path}: holds no words. Give a text file in {language.name}.")
    return corpus


def read_text(path: Path, language: Language, options: LmOptions) -> Corpus:
    """A text that the user gave, beside those of the recordings."""
    corpus = read_corpus(path, language)
    return corpus.as_private() if options.private_text else corpus


def choose_vocabulary(transcripts: Corpus | None, texts: Sequence[Corpus], options: LmOptions) -> set[str]:
    """The texts' commonest words. The transcripts' words come on top (Som's LM2), or not at all (LM1)."""
    counts: Counter[str] = Counter()
    for corpus in list(texts) or ([transcripts] if transcripts else []):
        counts.update(corpus.counts())
    ranked = sorted(counts, key=lambda word: (-counts[word], word))
    chosen = {word for word in ranked[: options.vocab_size or None] if counts[word] >= options.min_count}
    return chosen | set(transcripts.counts() if transcripts and texts and options.add_transcript_words else ())


def build_lm(
    transcripts: Corpus | None,
    texts: Sequence[Corpus],
    language: Language,
    options: LmOptions,
    development: Sequence[Sequence[str]] = (),
    extra_words: Iterable[str] = (),
    ready: NgramModel | None = None,
) -> Built:
    """A model for each corpus and any `ready` one, mixed to suit the development text (or else equally), and pruned."""
    corpora = [*filter(None, [transcripts]), *texts]
    held_out = Corpus.of(development)
    extra = set(extra_words)
    numbers = _number_words(language) if options.number_class else set()
    if options.units != "words":
        if options.stem_classes or options.number_class:
            raise TickerAsrError("lm.conf: classes are of whole words. Set --units=words, or turn the classes off.")
        spellings = _spellings(corpora, {*held_out.counts(), *extra}, language, options)
        corpora = [corpus.respelled(spellings) for corpus in corpora]
        held_out = held_out.respelled(spellings)
        extra = {unit for word in extra for unit in spellings.get(word, [word])}
        extra |= letter_units(language) if options.units in ("sentencepiece", "characters") else set()

    words = choose_vocabulary(transcripts and corpora[0], corpora[bool(transcripts) :], options) - lone_phrases(corpora)
    words |= extra | numbers
    if not words:
        raise TickerAsrError("The vocabulary is empty. Give text with words in it, or lower --min-count in lm.conf.")
    parts: list[Component] = [estimate(corpus, options.order, words) for corpus in corpora]
    if ready and options.units == "words" and not has_subwords(ready.words):
        parts.append(ready)
    if options.stem_classes or numbers:
        stem = Stemmer(language, words) if options.stem_classes else str
        parts.append(
            ClassModel(Corpus.joined(corpora), options.order, words, lambda w: "0" if w in numbers else stem(w))
        )
    model, shares = mixed(parts, held_out)
    model = prune(model, threshold=options.prune_threshold, max_ngrams=options.max_ngrams or None)
    return Built(model, shares, corpora, held_out.sentences())


def mixed(parts: Sequence[Component], development: Corpus) -> tuple[NgramModel, list[float]]:
    """One model, and the weights that suit the development text, or equal ones if that has none of their words."""
    if len(parts) == 1 and isinstance(parts[0], NgramModel):
        return parts[0], [1.0]
    weights = np.ones(len(parts))
    if parts[0].ids.keys() & development.counts().keys():
        weights = np.maximum(fit_weights(parts, development.sentences()), _LEAST_WEIGHT)
    shares = (weights / weights.sum()).tolist()
    return interpolate(parts, shares), shares


def _number_words(language: Language) -> set[str]:
    forms = other_forms(language.numbers)
    return set(normaliser(language).words(" ".join([*forms, *(form for each in forms.values() for form in each)])))


def _spellings(
    corpora: Sequence[Corpus], others: set[str], language: Language, options: LmOptions
) -> dict[str, list[str]]:
    """Units for the words of the corpora, and for `others`, which have no say in the choice of units."""
    counts = Corpus.joined(corpora).counts()
    return split_words(
        counts | dict.fromkeys(sorted(others - counts.keys()), 0), options.units, options.num_pieces, language
    )

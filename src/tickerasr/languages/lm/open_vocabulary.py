"""A recogniser's vocabulary and its two LMs: a small one for the graph, and a better one to rescore with.

The vocabulary is of one of these kinds.
words      the commonest words of the text and of the language's word list
subwords   pieces that spell any word
both       those words, and pieces for the rest
set        whatever conf/lm.conf asks for
"""

import random
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from tickerasr.languages.language import Language
from tickerasr.languages.lm.build import LmOptions, build_lm, mixed
from tickerasr.languages.lm.estimate import Corpus, estimate, lone_phrases
from tickerasr.languages.lm.mix import Component
from tickerasr.languages.lm.model import NgramModel
from tickerasr.languages.lm.subwords import letter_units, split_words
from tickerasr.languages.lm.vocabulary import unigram_model
from tickerasr.languages.lm.whole_words import WholeWords, train_whole_words
from tickerasr.progress import warn
from tickerasr.settings import Settings, setting

KINDS = ("words", "subwords", "both", "set")
_FEWEST_WORDS = 10_000
_NEGLIGIBLE = 0.003  # of the running words unknown, for which a vocabulary is not doubled
_DEVELOPMENT_WORDS = 300  # with fewer, decoding can't tell the kinds apart
_TOO_MANY_UNKNOWN = 0.1  # of the running words, for words alone to be taken on trust
_SUBWORD_ORDER = 4
# With more pieces than this allows they are whole words, and the LM never learns how a new word is built.
_WORDS_A_PIECE = 30  # distinct ones
_FEWEST_PIECES = 100
_FEW_PIECES = 1000  # so few are short, and get one more order
_LISTED_FORMS = 150_000  # words of the list that teach the pieces how words are built
_FORMS_A_LINE = 20


@dataclass(frozen=True)
class VocabularyOptions(Settings):
    conf = "vocabulary"
    kind: str = setting("auto", choices=("auto", *KINDS))
    max_words: int = setting(300000, 1)
    words_per_minute: int = setting(5000, 1)
    max_unknown: float = 0.02
    graph_ngrams: int = setting(300000, 1)


class Material(NamedTuple):
    transcripts: Corpus
    texts: list[Corpus]
    development: Corpus
    listed: Mapping[str, float]  # the language's word list, commonest first
    extra: set[str]  # words that must be known


class Choice(NamedTuple):
    size: int  # words, beside the transcripts'
    unknown: float  # the share of new speech that these leave out
    kinds: list[str]  # that are worth decoding with


def ranked_words(material: Material) -> list[str]:
    """By their share of all the text, plus their share in the list."""
    shares = Counter(material.listed)
    total = sum(text.num_words for text in material.texts)
    for text in material.texts:
        for word, count in text.counts().items():
            shares[word] += count / total  # type: ignore[assignment]
    withheld = lone_phrases([material.transcripts, *material.texts]) - material.listed.keys()
    return sorted(shares.keys() - withheld, key=lambda word: (-shares[word], word))


def choose(material: Material, limit: int, has_letters: bool, options: VocabularyOptions, lm: LmOptions) -> Choice:
    """The smallest vocabulary, of `limit` and its halves, that knows nearly as much as the largest."""
    said = material.transcripts.counts()
    # A word that the transcripts have once shows what would be new without it, and they are longer than data/dev.
    novel = Counter(word for word, count in said.items() if count == 1)
    novel.update({word: count for word, count in material.development.counts().items() if word not in said})
    total = material.transcripts.num_words + material.development.num_words
    ranks = {word: rank for rank, word in enumerate(ranked_words(material))} | dict.fromkeys(material.extra, -1)
    # A text that adds few words is mostly the rest of the transcripts' own stories, and tells nothing of new speech.
    adds_many = len(ranks.keys() - said.keys()) > len(said)
    trusted = ranks if adds_many else dict.fromkeys(material.extra, -1)

    def unknown(size: int) -> float:
        return sum(count for word, count in novel.items() if trusted.get(word, size) >= size) / total

    size = limit
    while adds_many and size // 2 >= _FEWEST_WORDS and unknown(size // 2) <= unknown(limit) + _NEGLIGIBLE:
        size //= 2
    can_tell = material.development.num_words >= _DEVELOPMENT_WORDS
    if options.kind != "auto":
        kinds = [options.kind]
    elif has_letters and not adds_many and unknown(size) > options.max_unknown:
        kinds = ["subwords"]  # rescored as whole words, they know the transcripts' words as well as both would
    elif has_letters and can_tell and unknown(size) > options.max_unknown:
        kinds = ["subwords", "both"]
    elif has_letters and unknown(size) > max(options.max_unknown, _TOO_MANY_UNKNOWN):
        kinds = ["both" if len(ranks) > size else "subwords"]  # the pieces of both learn from the words left over
    else:
        kinds = ["words"]
    if "set" not in kinds and _sets_a_vocabulary(lm):
        warn("model/ has the vocabulary, units and classes of lm.conf only with --kind=set in vocabulary.conf.")
    return Choice(size, unknown(size), kinds)


def _sets_a_vocabulary(lm: LmOptions) -> bool:
    usual = LmOptions()
    others = "order", "max_ngrams", "prune_threshold", "num_pieces", "private_text"
    return replace(lm, **{name: getattr(usual, name) for name in others}) != usual


def large_model(material: Material, kind: str, size: int, language: Language, lm: LmOptions) -> NgramModel:
    corpora = [material.transcripts, *material.texts]
    development = material.development
    if kind == "set":
        unpruned = replace(lm, max_ngrams=0, prune_threshold=0.0)
        return build_lm(corpora[0], corpora[1:], language, unpruned, development.sentences(), material.extra).model
    listed = set() if kind == "subwords" else {*ranked_words(material)[:size], *material.extra}
    whole = set() if kind == "subwords" else {*listed, *corpora[0].counts()}
    units = whole
    order = lm.order
    if kind != "words":
        forms = [word for word in material.listed if word not in whole][:_LISTED_FORMS]
        corpora += [_in_lines(forms)] if forms else []
        counts = {word: count for word, count in Corpus.joined(corpora).counts().items() if word not in whole}
        unlisted = whole - listed
        # A word that only the transcripts have, and only once, shows where new words come and what they are like.
        novel = {word: 1 for word, count in corpora[0].counts().items() if count == 1 and word in unlisted}
        counts |= novel
        counts |= {word: 0 for word in development.counts() if word not in whole and word not in counts}
        pieces = min(max(len(counts) // _WORDS_A_PIECE, _FEWEST_PIECES), lm.num_pieces)
        spellings = split_words(counts, "sentencepiece", pieces, language)
        unknown = {word: spelling for word, spelling in spellings.items() if word not in novel}
        in_pieces = [corpora[0].respelled(spellings)] if novel else []
        corpora = [*(corpus.respelled(unknown) for corpus in corpora), *in_pieces]
        development = development.respelled(unknown)
        learnt = {unit for word, count in counts.items() if count for unit in spellings[word]} - lone_phrases(corpora)
        units = whole | letter_units(language) | learnt
        if kind == "subwords":
            order = max(order, _SUBWORD_ORDER + (pieces < _FEW_PIECES))
    parts: list[Component] = [estimate(corpus, order, units) for corpus in corpora]
    frequencies = {word: share for word, share in material.listed.items() if word in whole}
    if frequencies:
        parts.append(unigram_model(frequencies))
    return mixed(parts, development)[0]


def whole_word_model(material: Material, size: int, lm: LmOptions, like: WholeWords | None = None) -> WholeWords:
    """Of the transcripts' words, and `size` others. Its texts are mixed `like` another's, if that is given."""
    said = material.transcripts.counts()
    vocabulary = list(dict.fromkeys([*said, *ranked_words(material)[:size]]))
    corpora = [material.transcripts, *material.texts]
    return train_whole_words(corpora, vocabulary, material.listed, like or material.development, lm.order)


def _in_lines(words: Sequence[str]) -> Corpus:
    shuffled = random.Random(0).sample(words, len(words))
    return Corpus.of(shuffled[at : at + _FORMS_A_LINE] for at in range(0, len(shuffled), _FORMS_A_LINE))

"""The comparison of Martinez-Villaronga (2013), table 5.8. Each lecture is tested with the others as its base text.

Whatever is tuned for a lecture, the mixture's weights and the decoder's, is tuned on the other lectures.
"""

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

import numpy as np

from tickerasr.files import read_lines
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lexicon import Dictionary
from tickerasr.kaldi.hmm.shard import Shard
from tickerasr.kaldi.hmm.system import System
from tickerasr.kaldi.lattice.paths import Weights, sweep
from tickerasr.kaldi.lattice.wer import Errors, count_errors
from tickerasr.languages.language import Language
from tickerasr.languages.lm.estimate import Corpus, estimate
from tickerasr.languages.lm.mix import em_weights, token_probabilities
from tickerasr.languages.lm.model import UNK, NgramModel
from tickerasr.languages.lm.vocabulary import with_words
from tickerasr.pictures.slides.adaptation import AdaptOptions, Material, Sentences, adapt, component_models
from tickerasr.pictures.slides.deck import Slide
from tickerasr.speech.recognition.decoder import DecodeOptions, Decoder
from tickerasr.speech.recognition.graph import make_graph_for
from tickerasr.speech.recognition.pronounce import extend_dictionary

ROWS = {
    "base": ("", False),
    "vocabulary_only": ("", False),
    "true_slides": ("slides", False),
    "ocr_slides": ("ocr", False),
    "documents": ("", True),
    "true_slides_documents": ("slides", True),
    "ocr_slides_documents": ("ocr", True),
}  # which slides, and whether documents


@dataclass(frozen=True)
class Lecture:
    talk: Sentences
    slides: Mapping[str, list[Slide]]
    documents: Sentences

    @classmethod
    def read(cls, folder: Path) -> Self:
        slides = {kind: [Slide(list(read_lines(folder / "text" / f"{kind}.txt")))] for kind in ("slides", "ocr")}
        talk, documents = (
            list(map(str.split, read_lines(folder / name))) for name in ("text/talk.txt", "documents/documents.txt")
        )
        return cls(talk, slides | {"": []}, documents)

    def models(self, row: str, base: NgramModel, language: Language, options: AdaptOptions) -> list[NgramModel | None]:
        kind, documents = ROWS[row]
        true = self.models("true_slides", base, language, options)[1] if row == "vocabulary_only" else None
        if true:
            base = with_words(base, true.words)
        material = Material(self.slides[kind], self.documents if documents else [])
        return component_models(base, material, language, options)


@dataclass(frozen=True)
class SpeechErrors:
    words: Errors = field(default_factory=Errors)
    characters: Errors = field(default_factory=Errors)

    @classmethod
    def between(cls, said: Sequence[str], heard: Sequence[str]) -> Self:
        return cls(count_errors(said, heard), count_errors("".join(said), "".join(heard)))

    def __add__(self, other: "SpeechErrors") -> "SpeechErrors":
        return SpeechErrors(self.words + other.words, self.characters + other.characters)


def base_model(lectures: Sequence[Lecture], text: Sentences) -> NgramModel:
    return estimate(Corpus.of([*text, *(sentence for lecture in lectures for sentence in lecture.talk)]), 3)


def fit(cases: Sequence[tuple[Sequence[NgramModel | None], Sentences]], options: AdaptOptions) -> AdaptOptions:
    """One set of weights for all the lectures, each of which has its own models and may lack some."""
    columns = []
    present = []
    for models, talk in cases:
        has = [model is not None for model in models]
        found = token_probabilities([model for model in models if model], talk)
        columns.append(np.zeros((len(found), len(models))))
        columns[-1][:, has] = found
        present.append(np.tile(has, (len(found), 1)))
    _, slides, documents = em_weights(np.vstack(columns), np.vstack(present)).round(3).clip(0, 0.49).tolist()
    return replace(options, slides_weight=slides, documents_weight=documents)


def text_figures(model: NgramModel, base: NgramModel, shared: set[str], talk: Sentences) -> np.ndarray:
    """Sums to pool over lectures: log probability and tokens in the shared vocabulary, the same in the base's, the
    model's unknown words, and all words."""
    widened = with_words(model, shared)
    rows = widened.windows(talk)
    scores = widened.score(rows)
    known = rows[:, -1] != UNK
    old = base.windows(talk)[:, -1] != UNK
    unknown = sum(word not in model.ids for sentence in talk for word in sentence)
    plain = model.score(model.windows(talk))[old]
    return np.array([scores[known].sum(), known.sum(), plain.sum(), old.sum(), unknown, sum(map(len, talk))])


def speech_errors(
    model: NgramModel,
    speech: Path,
    system: System,
    dictionary: Dictionary,
    language: Language,
    search: DecodeOptions,
    grid: Sequence[Weights],
    compute: Compute,
) -> list[SpeechErrors]:
    """At each of the weights."""
    data = DataDir.read(speech, need=("text", "feats.scp"))
    totals = [SpeechErrors()] * len(grid)
    features = Shard(data, speech, 0).features(system.frontend)
    with tempfile.TemporaryDirectory() as folder:
        extended = extend_dictionary(dictionary, model.words, language)
        graph = make_graph_for(system, extended, model, Path(folder), compute.engine)
        decoder = Decoder(system, graph, search, compute.engine)
        for group in data.by_speaker().values():
            said = {utterance.id: utterance.words for utterance in group}
            for key, lattice in decoder.lattices({key: features[key] for key in said}):
                for at, path in enumerate(sweep(lattice, grid)):
                    totals[at] += SpeechErrors.between(said[key], [decoder.lang.words[word] for word in path])
    return totals


def adapted_models(
    lectures: Mapping[str, Lecture], text: Sentences, language: Language, options: AdaptOptions
) -> tuple[dict[str, dict[str, NgramModel]], dict[str, AdaptOptions]]:
    """Each lecture's model for each row, and each row's weights as all the lectures together would set them."""

    def base_without(*names: str) -> NgramModel:
        return base_model([lecture for name, lecture in lectures.items() if name not in names], text)

    bases = {name: base_without(name) for name in lectures}
    parts = {
        row: {name: each.models(row, bases[name], language, options) for name, each in lectures.items()} for row in ROWS
    }
    models: dict[str, dict[str, NgramModel]] = {name: {} for name in lectures}
    for name in lectures:
        # The tested talk is left out of the development lectures' base models too, where another talk remains.
        others = {
            other: base_without(name, other) if len(lectures) > 2 or text else bases[other]
            for other in lectures
            if other != name
        }
        for row in ROWS:
            cases = [([base, *parts[row][other][1:]], lectures[other].talk) for other, base in others.items()]
            models[name][row] = adapt(parts[row][name], fit(cases, options) if any(ROWS[row]) else options)
    overall = {row: fit([(parts[row][name], lectures[name].talk) for name in lectures], options) for row in ROWS}
    return models, overall

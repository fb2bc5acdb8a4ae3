"""A model's graph and rescoring for one lecture."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tickerasr.kaldi.engine.client import Engine
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lattice import Lattice
from tickerasr.kaldi.formats.lexicon import Dictionary, Lexicon
from tickerasr.languages.language import Language
from tickerasr.languages.lm.model import NgramModel
from tickerasr.languages.lm.rescore import Ngram, Rescorer, WordLm
from tickerasr.languages.lm.vocabulary import favouring
from tickerasr.pictures.slides.adaptation import AdaptOptions, Material, adapt, component_models, slide_sentences
from tickerasr.pictures.slides.deck import Slide
from tickerasr.progress import say, warn_about
from tickerasr.speech.recognition.bundle import Bundle
from tickerasr.speech.recognition.graph import make_graph_for
from tickerasr.speech.recognition.pronounce import extend_dictionary
from tickerasr.speech.recognition.transcribe import Changes
from tickerasr.timed.spans import Span


@dataclass(frozen=True)
class Adapted:
    model: NgramModel
    language: Language
    graph: Path | None = None  # None if the model is the one that the bundle's own graph has
    terms: frozenset[str] = frozenset()
    per_slide_weight: float = 0.0

    def changes(self, slides: Sequence[Slide]) -> Changes:
        """What a `Transcriber` needs for a recording in which these slides are shown."""
        if not self.graph or not self.per_slide_weight or not any(slide.end for slide in slides):
            return Changes(self.graph, favoured=frozenset(self.terms))
        symbols = Lang(self.graph).words

        def revise(lattice: Lattice, span: Span) -> Lattice:
            shown = [slide for slide in slides if slide.start < span.end and span.start < slide.end]
            words = [word for sentence in slide_sentences(shown, self.language) for word in sentence]
            if not words:
                return lattice
            return Rescorer(WordLm(self.model), WithSlide(self.model, words, self.per_slide_weight), symbols)(lattice)

        return Changes(self.graph, revise, self.terms)


def adapt_bundle(
    bundle: Bundle,
    base: NgramModel,
    material: Material,
    terms: Sequence[str],
    lexicon: Lexicon,
    options: AdaptOptions,
    folder: Path,
    engine: Engine,
) -> Adapted:
    """The graph is built in `folder`."""
    model = adapt(component_models(base, material, bundle.language, options), options)
    model = favouring(model, terms) if terms else model
    if model is base:
        return Adapted(base, bundle.language)
    new = sorted(model.ids.keys() - base.ids.keys())
    say(f"building a graph with {len(new)} new words")
    dictionary = extend_dictionary(Dictionary.read(bundle.folder / "dict"), model.words, bundle.language, lexicon)
    warn_about([word for word in new if word not in dictionary.lexicon], "new words need a line in --lexicon")
    graph = make_graph_for(bundle.system, dictionary, model, folder, engine)
    return Adapted(model, bundle.language, graph, frozenset(terms), options.per_slide_weight)


class WithSlide(WordLm):
    """A model mixed with the unigram of the slide on show."""

    def __init__(self, model: NgramModel, words: Sequence[str], weight: float) -> None:
        super().__init__(model)
        self._weight = weight
        self._slide = {word: count / len(words) for word, count in Counter(words).items()}

    def scores(self, grams: Sequence[Ngram]) -> np.ndarray:
        general = 10 ** super().scores(grams)
        on_slide = np.array([self._slide.get(gram[-1], 0.0) for gram in grams])
        return np.asarray(np.log10((1 - self._weight) * general + self._weight * on_slide))

"""Adding a user's names and terms to a trained model."""

import hashlib
from collections.abc import Sequence
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import cache_folder, read_lines, using_the_cache
from tickerasr.kaldi.engine.client import Engine
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lexicon import Dictionary, Lexicon, is_noise
from tickerasr.languages.language import Language
from tickerasr.languages.lm.arpa import read_arpa
from tickerasr.languages.lm.vocabulary import favouring
from tickerasr.languages.normalise import normaliser
from tickerasr.progress import say, warn_about
from tickerasr.speech.recognition.bundle import Bundle
from tickerasr.speech.recognition.graph import make_graph_for
from tickerasr.speech.recognition.pronounce import extend_dictionary
from tickerasr.work.outputs.locks import locked
from tickerasr.work.step import Step, digest

_MOST_TERMS = 100_000


def read_terms(path: Path, language: Language) -> list[str]:
    """The words of a file that has a name or a term on each line."""
    to_words = normaliser(language).words
    terms = {word for line in read_lines(path) for word in to_words(line) if not is_noise(word)}
    if not terms:
        raise TickerAsrError(f"{path}: holds no words. Write a name or a term on each line.")
    if len(terms) > _MOST_TERMS:
        raise TickerAsrError(f"{path}: has over {_MOST_TERMS} words. Train again with that much text as --text.")
    return sorted(terms)


def graph_with_terms(bundle: Bundle, terms: Sequence[str], lexicon: Lexicon, engine: Engine) -> Path:
    """It is built once for each model and list, and kept in the user's cache."""
    recipe = repr((digest(bundle.folder / "model.json"), digest(bundle.language.path), terms, lexicon))
    folder = cache_folder() / f"graph-{hashlib.sha256(recipe.encode()).hexdigest()[:16]}"
    with using_the_cache(), locked(folder):
        step = Step(folder, [], method="term_graph")
        if not step.is_current(quietly=True):
            say(f"Building a graph with {len(terms)} words of yours into {folder}. This happens once for each list.")
            model = favouring(read_arpa(bundle.folder / "lm.arpa.gz"), terms)
            known = Dictionary.read(bundle.folder / "dict")
            with step.building() as draft:
                dictionary = extend_dictionary(known, model.words, bundle.language, lexicon)
                make_graph_for(bundle.system, dictionary, model, draft, engine)
    listed = Lang(folder).word_ids
    warn_about([term for term in terms if term not in listed], "words have no pronunciation. Give them in --lexicon")
    return folder

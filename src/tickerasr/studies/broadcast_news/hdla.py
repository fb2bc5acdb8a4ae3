"""Hypothesis-driven lexicon adaptation (Scheytt 1997, section 6.5).

Each utterance is decoded again with a vocabulary of its own: the words of its lattice, and the other forms of their
stems. The paper fills that up to the old size, but the first pass has already ruled out the rest of the old words.
"""

import math
import tempfile
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import write_lines
from tickerasr.kaldi.engine.client import Engine, Search
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lattice import Lattice, write_lattices
from tickerasr.kaldi.formats.lexicon import Dictionary, is_noise
from tickerasr.kaldi.hmm.shard import Shard, make_shards
from tickerasr.languages.language import Language
from tickerasr.languages.lm.arpa import read_arpa
from tickerasr.languages.lm.model import SPECIAL, NgramModel
from tickerasr.languages.lm.stems import Stemmer
from tickerasr.languages.lm.subwords import has_subwords
from tickerasr.languages.lm.vocabulary import rarest, restricted
from tickerasr.languages.wordlists import packaged_frequencies, read_counts
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.encoder.store import Encodings
from tickerasr.speech.recognition import speech
from tickerasr.speech.recognition.acoustic import AcousticModel, model_files, read_model
from tickerasr.speech.recognition.decode import lattice_paths, lattices_in
from tickerasr.speech.recognition.decoder import DecodeOptions, Searcher
from tickerasr.speech.recognition.graph import make_graph_for, make_lang_like
from tickerasr.speech.recognition.pronounce import extend_dictionary
from tickerasr.work.step import Step

_MOST_FORMS = 2000  # new words for one utterance


class Forms:
    """A large word list by stem. Words that the LM lacks keep their frequency, up to that of its rarest."""

    def __init__(self, model: NgramModel, listed: Mapping[str, float], language: Language) -> None:
        total = sum(listed.values())
        ceiling = rarest(model)
        self.log_probs = {word: min(math.log10(count / total), ceiling) for word, count in listed.items()}
        self.log_probs |= list(zip(model.words, model.levels[0].log_probs.tolist(), strict=True))[len(SPECIAL) :]
        self._stemmer = Stemmer(language, model.words)
        self._by_stem: dict[str, list[str]] = {}
        for word in self.log_probs:
            for stem in self._stemmer.stems(word):
                self._by_stem.setdefault(stem, []).append(word)

    def vocabulary(self, heard: set[str], limit: int) -> list[str]:
        """The `heard` words, and the likeliest `limit` of their other forms."""
        heard = {word for word in heard if word in self.log_probs and not is_noise(word)}
        forms = {form for word in heard for stem in self._stemmer.stems(word) for form in self._by_stem[stem]}
        return sorted([*heard, *sorted(forms - heard, key=lambda word: (-self.log_probs[word], word))[:limit]])


@dataclass(frozen=True)
class SecondPass:
    system: AcousticModel
    options: DecodeOptions
    graph: Path  # has the words.txt of all the vocabularies together
    dictionary: Dictionary
    model: NgramModel  # over all those words
    vocabularies: Mapping[str, list[str]]
    stored: speech.Forms

    def decode(self, shard: Shard, compute: Compute) -> None:
        heard = shard.data.subset(utterance for utterance in shard.data if self.vocabularies.get(utterance.id))

        def lattices() -> Iterator[tuple[str, Lattice]]:
            for own in self.stored.speakers(heard):
                with tempfile.TemporaryDirectory() as folder:
                    searcher = self._searcher(Path(folder), compute.engine)
                    yield from self.system.decoder(self.graph, self.options, compute.engine, searcher)(own)

        write_lattices(shard.folder / f"lat.{shard.number}.gz", lattices())

    def _searcher(self, folder: Path, engine: Engine) -> Searcher:
        """A model that adapts searches an utterance several times, so its graph is kept in `folder`."""
        word_ids = Lang(self.graph).word_ids

        @cache
        def graph_of(key: str) -> Path:
            words = self.vocabularies[key]
            lexicon = {word: self.dictionary.lexicon[word] for word in (*words, SPECIAL[0])}
            dictionary = replace(self.dictionary, lexicon=lexicon)
            out = Path(tempfile.mkdtemp(dir=folder))
            return make_graph_for(self.system, dictionary, restricted(self.model, words), out, engine)

        def searched(key: str, scores: np.ndarray, search: Search) -> Lattice:
            lattice = engine.decode(self.system.transitions, graph_of(key) / "HCLG.fst", scores, search)
            ids = [word_ids[word] for word in Lang(graph_of(key)).words]
            return Lattice([[arc._replace(word=ids[arc.word]) for arc in arcs] for arcs in lattice.states])

        return searched


def adapt_lexicon(
    data: Path,
    first_pass: Path,
    lang: Path,
    arpa: Path,
    word_lists: Sequence[Path],
    language: Language,
    out: Path,
    compute: Compute,
) -> None:
    """Decode `data` again, after its `first_pass` with `lang`. `out` has its own words.txt, so it is also a graph."""
    folder = first_pass.absolute().parent
    inputs = [data, lang, arpa, *lattice_paths(first_pass), *word_lists, *model_files(folder), language.path]
    step = Step(out, inputs, [_MOST_FORMS, compute.choice.name], method="adapt_lexicon")
    if step.is_current():
        return

    symbols = Lang(lang).words
    model = read_arpa(arpa, language.fold)
    system = read_model(folder)
    if has_subwords([*symbols, *model.words]):
        raise TickerAsrError(f"{lang}: lexicon adaptation is for whole words. Set --units=words.")
    listed = sum((read_counts(path, language) for path in word_lists), Counter[str]())
    forms = Forms(model, listed or packaged_frequencies(language), language)
    wanted = {
        key: forms.vocabulary({symbols[arc.word] for arcs in lattice.states for arc in arcs}, _MOST_FORMS)
        for key, lattice in lattices_in(first_pass)
    }
    words = {word for each in wanted.values() for word in each}
    dictionary = extend_dictionary(Dictionary.read(lang / "dict"), words, language)
    vocabularies = {key: [word for word in each if word in dictionary.lexicon] for key, each in wanted.items()}
    model = restricted(
        model, words & model.ids.keys(), {w: forms.log_probs[w] for w in sorted(words - model.ids.keys())}
    )

    with step.building() as draft:
        make_lang_like(system.transitions.topology, dictionary, draft)
        options = DecodeOptions.read(first_pass / "decode.conf")
        stored = speech.Forms(MfccOptions.of_data(folder), Encodings.of_data(data))
        task = SecondPass(system, options, draft, dictionary, model, vocabularies, stored)
        shards = make_shards(DataDir.read(data, need=("feats.scp",)), draft, compute.jobs.nj)
        compute.jobs.run(task.decode, [(shard, compute) for shard in shards], draft / "log" / "decode", "decoding")
        write_lines(draft / "vocabularies.gz", (" ".join([key, *each]) for key, each in vocabularies.items()))

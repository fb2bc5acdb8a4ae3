"""Hypothesis-driven lexicon adaptation (Scheytt 1997, section 6.5).

Each utterance is decoded again with a vocabulary of its own: the words of its lattice, and the other forms of their
stems. The paper fills that up to the old size, but the first pass has already ruled out the rest of the old words.
"""

import math
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from tickerasr.engine.client import Search
from tickerasr.engine.compute import Compute
from tickerasr.formats.lang import Lang
from tickerasr.formats.lattice import Lattice, write_lattices
from tickerasr.formats.lexicon import Dictionary, is_noise
from tickerasr.hmm.gaussians import Scorer
from tickerasr.hmm.shard import Shard
from tickerasr.hmm.system import System
from tickerasr.lm.model import SPECIAL, NgramModel
from tickerasr.lm.stems import Stemmer
from tickerasr.lm.vocabulary import rarest, restricted
from tickerasr.recognition.decoder import DecodeOptions, Decoder
from tickerasr.recognition.graph import make_graph_for
from tickerasr.text.language import Language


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
    system: System
    options: DecodeOptions
    graph: Path  # has the words.txt of all the vocabularies together
    dictionary: Dictionary
    model: NgramModel  # over all those words
    vocabularies: Mapping[str, list[str]]

    def decode(self, shard: Shard, compute: Compute) -> None:
        features = shard.features(self.system.frontend)

        def lattices() -> Iterator[tuple[str, Lattice]]:
            for utterances in shard.data.by_speaker().values():
                with tempfile.TemporaryDirectory() as folder:
                    heard = {u.id: features[u.id] for u in utterances if self.vocabularies.get(u.id)}
                    if heard:
                        yield from _OwnGraphs(self, Path(folder), compute).lattices(heard)

        write_lattices(shard.folder / f"lat.{shard.number}.gz", lattices())


class _OwnGraphs(Decoder):
    def __init__(self, task: SecondPass, folder: Path, compute: Compute) -> None:
        super().__init__(task.system, task.graph, task.options, compute.engine)
        self._task = task
        self._folder = folder
        self._graphs: dict[str, Path] = {}

    def _decode(self, scorer: Scorer, key: str, frames: np.ndarray, search: Search) -> Lattice:
        task = self._task
        if key not in self._graphs:
            words = task.vocabularies[key]
            lexicon = {word: task.dictionary.lexicon[word] for word in (*words, SPECIAL[0])}
            dictionary = replace(task.dictionary, lexicon=lexicon)
            out = self._folder / str(len(self._graphs))
            self._graphs[key] = make_graph_for(self.system, dictionary, restricted(task.model, words), out, self.engine)
        lattice = self.engine.decode(self.system.transitions, self._graphs[key] / "HCLG.fst", scorer(frames), search)
        ids = [self.lang.word_ids[word] for word in Lang(self._graphs[key]).words]
        return Lattice([[arc._replace(word=ids[arc.word]) for arc in arcs] for arcs in lattice.states])

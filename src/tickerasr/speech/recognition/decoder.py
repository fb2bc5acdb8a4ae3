"""Decoding one speaker's utterances to lattices, adapting to the speaker on the way."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from tickerasr.kaldi.engine.client import Engine, Search
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lattice import Lattice
from tickerasr.kaldi.formats.model import Gmms, Transitions
from tickerasr.kaldi.hmm.frontend import transformed
from tickerasr.kaldi.hmm.gaussians import Aligned, Scorer, expect
from tickerasr.kaldi.hmm.mllr import mllr, regression_tree
from tickerasr.kaldi.hmm.passes import silence_pdfs
from tickerasr.kaldi.hmm.system import System
from tickerasr.kaldi.hmm.transforms import FmllrStats, estimate_fmllr
from tickerasr.kaldi.lattice.paths import Weights, best_path, frames_of
from tickerasr.kaldi.lattice.timing import WordTimer
from tickerasr.settings import Settings, setting


@dataclass(frozen=True)
class DecodeOptions(Settings):
    conf = "decode"
    beam: float = setting(13.0, 1)
    lattice_beam: float = setting(6.0, 0.1)
    max_active: int = setting(7000, 200)
    acoustic_scale: float = setting(0.083333, 0.001)
    first_beam: float = setting(10.0, 1)
    first_max_active: int = setting(2000, 200)
    adaptation_frames: int = setting(12000, 1)
    fmllr_passes: int = setting(2, 1)
    silence_weight: float = setting(0.01, 0, 1)
    mllr: str = setting("none", choices=("none", "speaker", "segment", "two-stage"))
    mllr_depth: int = setting(3, 0, 8)
    mllr_min_count: float = setting(700.0, 1)
    min_confidence: float = setting(0.7, 0, 1)


@dataclass(frozen=True)
class NetworkSearch(Settings):
    """What replaces those settings for a network, whose scores tell paths apart more sharply."""

    conf = "nnet_decode"
    beam: float = setting(11.0, 1)
    lattice_beam: float = setting(5.0, 0.1)
    max_active: int = setting(1500, 200)


Searcher = Callable[[str, np.ndarray, Search], Lattice]  # from an utterance's id and its scores


def searcher_of(transitions: Transitions, graph: Path, engine: Engine) -> Searcher:
    """Scores count from each step's best. That changes no choice, and a path's acoustic cost then tells its misfit."""

    def search_graph(_: str, scores: np.ndarray, search: Search) -> Lattice:
        return engine.decode(transitions, graph / "HCLG.fst", scores - scores.max(axis=1, keepdims=True), search)

    return search_graph


class Decoder:
    def __init__(
        self, system: System, graph: Path, options: DecodeOptions, engine: Engine, searcher: Searcher | None = None
    ) -> None:
        """`graph` is a directory with HCLG.fst, words.txt and phones/. A `searcher` takes the place of the first."""
        self.system = system
        self.options = options
        self.lang = Lang(graph)
        self._searcher = searcher or searcher_of(system.transitions, graph, engine)
        self._scorer = Scorer(system.gmms)
        self._first_scorer = Scorer(system.unadapted.gmms) if system.unadapted else self._scorer
        self._silence = silence_pdfs(system.transitions, self.lang)
        self._classes = regression_tree(system.gmms, options.mllr_depth) if options.mllr != "none" else None
        self._search = Search(options.beam, options.max_active, options.acoustic_scale, options.lattice_beam)
        self._weights = Weights(1 / options.acoustic_scale)

    def lattices(self, features: Mapping[str, np.ndarray]) -> Iterator[tuple[str, Lattice]]:
        """`features` are one speaker's utterances, from the system's frontend."""
        options = self.options
        stride = -(-sum(map(len, features.values())) // options.adaptation_frames)
        keys = list(features)[:: max(stride, 1)]
        if self.system.unadapted:
            transform = self._fmllr({key: features[key] for key in keys})
            features = {key: transformed(frames, transform) for key, frames in features.items()}
        gmms = self.system.gmms
        scorer = self._scorer
        if options.mllr in ("speaker", "two-stage"):
            gmms = self._mllr(gmms, scorer, {key: features[key] for key in keys})
            scorer = Scorer(gmms)
        for key, frames in features.items():
            own = (
                Scorer(self._mllr(gmms, scorer, {key: frames})) if options.mllr in ("segment", "two-stage") else scorer
            )
            yield key, self._decode(own, key, frames, self._search)

    def _decode(self, scorer: Scorer, key: str, frames: np.ndarray, search: Search) -> Lattice:
        return self._searcher(key, scorer(frames), search)

    def _aligned(self, features: Sequence[np.ndarray], lattices: Sequence[Lattice]) -> Aligned:
        tids = np.concatenate([frames_of(best_path(lattice, self._weights)) for lattice in lattices])
        pdfs = self.system.transitions.ids.pdf[tids]
        return Aligned(
            np.vstack(features), pdfs, np.where(np.isin(pdfs, self._silence), self.options.silence_weight, 1)
        )

    def _fmllr(self, features: Mapping[str, np.ndarray]) -> np.ndarray:
        """Each pass decodes with the transform so far, the first with the unadapted model."""
        assert self.system.unadapted is not None
        search = replace(
            self._search, beam=self.options.first_beam, max_active=self.options.first_max_active, lattice_beam=0
        )
        plain = list(features.values())
        current = plain
        scorer = self._first_scorer
        gmms = self.system.unadapted.gmms
        for _ in range(self.options.fmllr_passes):
            lattices = [self._decode(scorer, *item, search) for item in zip(features, current, strict=True)]
            aligned = self._aligned(current, lattices)
            # The two models have the same Gaussians in the same order, so shares under one apply to the other.
            terms = expect(gmms, aligned, terms_of=self.system.gmms)
            stats = FmllrStats.of(np.vstack(plain), terms.precisions, terms.targets, float(aligned.weights.sum()))
            transform = estimate_fmllr([stats])[0]
            current = [transformed(frames, transform) for frames in plain]
            scorer = self._scorer
            gmms = self.system.gmms
        return transform

    def _mllr(self, gmms: Gmms, scorer: Scorer, utterances: Mapping[str, np.ndarray]) -> Gmms:
        """Adapt the means to the frames of the words that a first pass is sure of (Scheytt 1997, chapter 6)."""
        features = list(utterances.values())
        lattices = [self._decode(scorer, key, frames, self._search) for key, frames in utterances.items()]
        aligned = self._aligned(features, lattices)
        timer = WordTimer(self.system.transitions, self.lang)
        offsets = np.cumsum([0, *map(len, features)])
        for offset, lattice in zip(offsets, lattices, strict=False):
            for word in timer.best_words(lattice, self._weights):
                if word.confidence < self.options.min_confidence:
                    aligned.weights[offset + word.start : offset + word.end] = 0
        return mllr(gmms, expect(gmms, aligned).stats, self._classes, self.options.mllr_min_count)

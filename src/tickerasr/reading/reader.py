"""Reading one band: find its scale, adapt the glyph models to its font without labels, and decode."""

import operator
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from tickerasr.engine.client import Engine, Search, Stats
from tickerasr.formats.lattice import Lattice
from tickerasr.formats.model import Gmms
from tickerasr.formats.timed import Word
from tickerasr.hmm.gaussians import Aligned, Scorer, expect
from tickerasr.hmm.mllr import map_means, mllr
from tickerasr.lattice.paths import Weights, best_path, frames_of, words_of
from tickerasr.lattice.timing import TimedWord, WordTimer
from tickerasr.reading.alphabet import PICTURE, SPACE, in_one_script
from tickerasr.reading.geometry import Geometry, usual_stretch
from tickerasr.reading.glyph_model import GlyphModel
from tickerasr.reading.story import Story
from tickerasr.settings import Settings, setting
from tickerasr.text.language import Language
from tickerasr.ticker.pieces import Piece

_SEPARATOR = re.compile(rf"[{PICTURE}|]+|[+*/]{{2,}}|\*")
_SEARCH_COLUMNS = 1500  # of a band, for choosing its geometry
_FOLDS = 4


@dataclass(frozen=True)
class ReadOptions(Settings):
    conf = "read"
    acoustic_scale: float = setting(0.1, 0.001)
    beam: float = setting(16.0, 1)
    lattice_beam: float = setting(5.0, 0.1)
    max_active: int = setting(1500, 200)
    adapt: bool = True
    adaptation_columns: int = setting(30000, 1)
    map_tau: float = setting(10.0, 0.001)
    max_misfit: float = 1e9


class Trial(NamedTuple):
    geometry: Geometry
    log_likelihood: float  # a frame
    lm_cost: float  # a character
    misfit: float


class BandReader:
    def __init__(self, model: GlyphModel, language: Language, options: ReadOptions, engine: Engine) -> None:
        self.model, self.language, self.options, self.engine = model, language, options, engine
        self._weights = Weights(1 / options.acoustic_scale)
        self._timer = WordTimer(model.system.transitions, model.lang)
        self._scorer = Scorer(model.system.gmms)

    def features(self, piece: Piece, geometry: Geometry) -> np.ndarray:
        return self.model.system.frontend(geometry.frames(piece.columns().T))

    def decode(self, scores: np.ndarray, *, lattice: bool = False) -> Lattice:
        options = self.options
        search = Search(options.beam, options.max_active, options.acoustic_scale, options.lattice_beam * lattice)
        return self.engine.decode(self.model.system.transitions, self.model.graph, scores, search)

    def choose_geometry(self, pieces: Sequence[Piece]) -> Trial:
        """Try a sample as capitals and as mixed case, then at other widths. The row profile alone misleads."""
        stretch = usual_stretch(np.hstack([piece.columns().T for piece in _spread(pieces, 20_000)]))
        chosen = _spread(pieces, 6 * max(piece.width for piece in pieces))
        sample = np.hstack([_whole_words(piece.columns().T, _SEARCH_COLUMNS // len(chosen)) for piece in chosen])
        trials = [self._try(sample, Geometry(capitals, stretch)) for capitals in (True, False)]
        best = max(trials, key=lambda trial: trial.log_likelihood)
        for step in (1.09, 1 / 1.09):
            start = best
            for _ in range(4):
                trial = self._try(sample, replace(best.geometry, stretch=best.geometry.stretch * step))
                trials.append(trial)
                if trial.log_likelihood <= best.log_likelihood:
                    break
                best = trial
            if best is not start:
                break
        self.trials = trials
        return best

    def _try(self, ink: np.ndarray, geometry: Geometry) -> Trial:
        scores = self._scorer(self.model.system.frontend(geometry.frames(ink)))
        path = best_path(self.decode(scores), self._weights)
        likelihood = -sum(arc.acoustic for arc in path) / len(scores)
        lm_cost = sum(arc.graph for arc in path) / max(len(words_of(path)), 1)
        return Trial(geometry, likelihood, lm_cost, float(scores.max(axis=1).mean()) - likelihood)

    def stats(self, features: Sequence[np.ndarray], alignments: Sequence[np.ndarray]) -> Stats:
        system, tids = self.model.system, np.concatenate(alignments)
        return expect(system.gmms, Aligned(np.vstack(features), system.transitions.ids.pdf[tids], np.ones(len(tids)))).stats

    def adapted(self, stats: Stats) -> Gmms:
        return map_means(mllr(self.model.system.gmms, stats), stats, self.options.map_tau)

    def read(self, pieces: Sequence[Piece], geometry: Geometry) -> tuple[list[Story], Gmms]:
        """The band's stories, and the glyph models adapted to it.

        A model adapted on its own reading of a piece would only repeat the mistakes. So the pieces are dealt into
        folds, and each fold is read by a model adapted on the others.
        """
        folds = [list(range(fold, len(pieces), _FOLDS)) for fold in range(min(_FOLDS, len(pieces)))]
        stats = [self._gather([pieces[at] for at in fold], geometry) for fold in folds] if self.options.adapt else []
        glyphs: dict[int, list[TimedWord]] = {}
        lengths: dict[int, int] = {}
        for number, fold in enumerate(folds):
            others = stats[:number] + stats[number + 1 :]
            scorer = Scorer(self.adapted(reduce(operator.add, others))) if others else self._scorer
            for at in fold:
                scores = scorer(self.features(pieces[at], geometry))
                glyphs[at] = self._timer.best_words(self.decode(scores, lattice=True), self._weights)
                lengths[at] = len(scores)
        stories = list(self._stories((piece, glyphs[at], lengths[at]) for at, piece in enumerate(pieces)))
        return stories, self.adapted(reduce(operator.add, stats)) if stats else self.model.system.gmms

    def _gather(self, pieces: Sequence[Piece], geometry: Geometry) -> Stats:
        features = [self.features(piece, geometry) for piece in _spread(pieces, self.options.adaptation_columns // _FOLDS)]
        paths = [best_path(self.decode(self._scorer(each)), self._weights) for each in features]
        return self.stats(features, [frames_of(path) for path in paths])

    def _stories(self, readings: Iterator[tuple[Piece, list[TimedWord], int]]) -> Iterator[Story]:
        words: list[Word] = []
        for piece, glyphs, length in readings:
            for word in self._words(piece, glyphs, length):
                if not _SEPARATOR.fullmatch(word.text):
                    words.append(word)
                elif words:
                    yield Story(tuple(words), piece.band)
                    words = []
            if words and not piece.continues:
                yield Story(tuple(words), piece.band)
                words = []

    def _words(self, piece: Piece, glyphs: list[TimedWord], length: int) -> Iterator[Word]:
        groups: list[list[TimedWord]] = [[]]
        for item in glyphs:
            if item.word in (SPACE, PICTURE):
                groups += [[item], []] if item.word == PICTURE else [[]]
            else:
                groups[-1].append(item)
        groups = list(filter(None, groups))
        for at, group in enumerate(groups):
            start, end = sorted(round(piece.time_at(frame / length), 3) for frame in (group[0].start, group[-1].end))
            cut_off = (piece.cut_left and at == 0) or (piece.cut_right and at == len(groups) - 1)
            text = in_one_script("".join(item.word for item in group), self.language)
            yield Word(text, start, end, round(min(item.confidence for item in group), 3), cut_off)


def _spread(pieces: Sequence[Piece], columns: int) -> list[Piece]:
    """Evenly spaced pieces with about this many columns in all."""
    count = int(np.ceil(len(pieces) * min(columns / sum(piece.width for piece in pieces), 1)))
    return [pieces[int(at)] for at in (np.arange(count) + 0.5) * len(pieces) / count]


def _whole_words(ink: np.ndarray, columns: int) -> np.ndarray:
    """About the first `columns` columns, ending in a gap between words."""
    if ink.shape[1] <= 1.3 * columns:
        return ink
    darkness = np.convolve(ink[:, int(0.7 * columns) : int(1.3 * columns)].sum(axis=0), np.ones(5), "valid")
    return ink[:, : int(0.7 * columns) + int(darkness.argmin())]

"""Reading one band with a stored model of format 1: find its scale, adapt its Gaussians to the font, and decode."""

import operator
import queue
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import reduce
from typing import NamedTuple, TypeVar

import numpy as np

from tickerasr.kaldi.engine.client import Engine, Search, Stats
from tickerasr.kaldi.formats.lattice import Lattice
from tickerasr.kaldi.formats.model import Gmms
from tickerasr.kaldi.hmm.gaussians import Aligned, Scorer, expect
from tickerasr.kaldi.hmm.mllr import map_means, mllr
from tickerasr.kaldi.lattice.paths import Weights, best_path, frames_of
from tickerasr.kaldi.lattice.timing import WordTimer
from tickerasr.languages.language import Language
from tickerasr.pictures.glyphs.alphabet import character, glyph, token
from tickerasr.pictures.glyphs.geometry import Geometry, usual_stretch
from tickerasr.pictures.reading.band_reading import BandReading, ReadPiece, spread
from tickerasr.pictures.reading.corrections import corrected_pieces
from tickerasr.pictures.reading.glyph_model import GaussianModel
from tickerasr.pictures.reading.lookalikes import Lookalikes
from tickerasr.pictures.reading.options import ReadOptions
from tickerasr.pictures.reading.signs import settle_hyphens
from tickerasr.pictures.reading.words import words_of_band
from tickerasr.pictures.ticker.pieces import Piece
from tickerasr.progress import track
from tickerasr.timed.words import Word

T = TypeVar("T")
U = TypeVar("U")
_SEARCH_COLUMNS = 1500  # of a band, for choosing its geometry
_STRETCH_STEP = 1.09
_FOLDS = 4
_TAUGHT_WEIGHT = 20
# Added to the log likelihood of each column. Narrow spaces and stops are missed far more often than imagined,
# and in a band of capitals a small letter is usually a misread one.
_SPACE_BONUS = 1.0
_STOP_BONUS = 2.5
_SMALL_LETTER_COST = 6.0


class Trial(NamedTuple):
    geometry: Geometry
    log_likelihood: float  # a column
    misfit: float  # how far below each column's best state the reading scores


class GaussianReader:
    """With several engines, as many pieces are read at once."""

    def __init__(
        self, model: GaussianModel, language: Language, options: ReadOptions, engines: Sequence[Engine]
    ) -> None:
        self._language = language
        self.model = model
        self.options = options
        self._engines: queue.SimpleQueue[Engine] = queue.SimpleQueue()
        for engine in engines:
            self._engines.put(engine)
        self._threads = len(engines)
        self._weights = Weights(1 / options.acoustic_scale)
        self._timer = WordTimer(model.system.transitions, model.lang)
        self._scorer = Scorer(model.system.gmms)
        letters = [character(word) for word in model.lang.words if len(character(word)) == 1]
        faint = _SPACE_BONUS * self._pdfs_of(" ") + _STOP_BONUS * self._pdfs_of(".,:;'")
        self._biases = {False: faint, True: faint - _SMALL_LETTER_COST * self._pdfs_of(filter(str.islower, letters))}

    def read(self, pieces: Sequence[Piece], corrections: Sequence[str]) -> BandReading:
        """The whole band has one misfit, and is not decoded if that is too high."""
        trial = self.choose_geometry(pieces)
        misfits = [trial.misfit] * len(pieces)
        if trial.misfit > self.options.max_misfit:
            return BandReading([[] for _ in pieces], misfits, lambda: self.model, list(corrections))
        words, gmms = self._read(pieces, trial.geometry)
        texts, unplaced = corrected_pieces(words, corrections) if corrections else ({}, [])
        taught = self.learn({pieces[at]: text for at, text in texts.items()}, trial.geometry)
        if taught:
            words, gmms = self._read(pieces, trial.geometry, taught)
        system = self.model.system
        return BandReading(words, misfits, lambda: replace(self.model, system=system.with_gmms(gmms())), unplaced)

    def features(self, piece: Piece, geometry: Geometry) -> np.ndarray:
        return self.model.features(geometry.frames(piece.columns().T))

    def choose_geometry(self, pieces: Sequence[Piece]) -> Trial:
        """Try a sample as capitals and as mixed case, then at other widths. The row profile alone misleads."""
        stretch = usual_stretch(np.hstack([piece.columns().T for piece in spread(pieces, 20_000)]))
        chosen = spread(pieces, 6 * max(piece.width for piece in pieces))
        sample = np.hstack([_whole_words(piece.columns().T, _SEARCH_COLUMNS // len(chosen)) for piece in chosen])

        def best_of(geometries: list[Geometry], *known: Trial) -> Trial:
            trials = self._map(lambda geometry: self._try(sample, geometry), geometries)
            return max([*known, *trials], key=lambda trial: trial.log_likelihood)

        best = best_of([Geometry(capitals, stretch) for capitals in (True, False)])
        steps = [_STRETCH_STEP, 1 / _STRETCH_STEP]
        for _ in range(4):
            start = best
            best = best_of([replace(start.geometry, stretch=start.geometry.stretch * step) for step in steps], start)
            if best is start:
                break
            steps = [best.geometry.stretch / start.geometry.stretch]
        return best

    def _read(
        self, pieces: Sequence[Piece], geometry: Geometry, taught: Sequence[Stats] = ()
    ) -> tuple[list[list[Word]], Callable[[], Gmms]]:
        """Each piece's words, and a way to get the glyph models adapted to it.

        A model adapted on its own reading of a piece would only repeat the mistakes. So the pieces are dealt into
        folds, and each fold is read by a model adapted on the others, and on what was `taught`.
        """
        folds = [pieces[fold::_FOLDS] for fold in range(min(_FOLDS, len(pieces)))] if self.options.adapt else []
        kept: dict[str, np.ndarray] = {}
        stats = self._map(lambda fold: self._gather(fold, geometry, kept), folds)
        others = [[*stats[:fold], *stats[fold + 1 :], *taught] for fold in range(max(len(stats), 1))]
        scorers = self._map(lambda parts: Scorer(self.adapted(parts)), others)

        def read_piece(at: int) -> ReadPiece:
            features = kept.pop(pieces[at].location, None)
            scores = scorers[at % len(scorers)](self.features(pieces[at], geometry) if features is None else features)
            lattice = self._decode(scores, geometry, self.options.lattice_beam)
            return ReadPiece(pieces[at], self._timer.best_words(lattice, self._weights))

        band = self._map(read_piece, range(len(pieces)), "reading")
        settle_hyphens(band)
        return words_of_band(band, Lookalikes(self._language)), lambda: self.adapted([*stats, *taught])

    def learn(self, texts: Mapping[Piece, str], geometry: Geometry) -> list[Stats]:
        """Statistics from pieces whose text is known, which count for several times as much as guesses."""
        system = self.model.system
        lang = self.model.lang
        features = []
        alignments = []
        engine = self._engines.get()
        self._engines.put(engine)  # no thread is at work now
        for piece, text in texts.items():
            frames = self.features(piece, geometry)
            words = lang.encode(map(token, f" {text} "))
            tids = engine.align(system.model, system.tree, lang, words, frames, (50.0, 500.0))
            if tids is not None:
                features.append(frames)
                alignments.append(tids)
        return [self._stats(features, alignments)] * _TAUGHT_WEIGHT if features else []

    def _stats(self, features: Sequence[np.ndarray], alignments: Sequence[np.ndarray]) -> Stats:
        system = self.model.system
        tids = np.concatenate(alignments)
        aligned = Aligned(np.vstack(features), system.transitions.ids.pdf[tids], np.ones(len(tids)))
        return expect(system.gmms, aligned).stats

    def adapted(self, stats: Sequence[Stats]) -> Gmms:
        if not stats:
            return self.model.system.gmms
        total = reduce(operator.add, stats)
        return map_means(mllr(self.model.system.gmms, total), total, self.options.map_tau)

    def _gather(self, pieces: Sequence[Piece], geometry: Geometry, kept: dict[str, np.ndarray]) -> Stats:
        chosen = spread(pieces, self.options.adaptation_columns // _FOLDS)
        features = [kept.setdefault(piece.location, self.features(piece, geometry)) for piece in chosen]
        paths = [best_path(self._decode(self._scorer(each), geometry), self._weights) for each in features]
        return self._stats(features, [frames_of(path) for path in paths])

    def _try(self, ink: np.ndarray, geometry: Geometry) -> Trial:
        scores = self._scorer(self.model.features(geometry.frames(ink)))
        path = best_path(self._decode(scores, geometry), self._weights)
        pdfs = self.model.system.transitions.ids.pdf[frames_of(path)]
        likelihood = float(scores[np.arange(len(scores)), pdfs].mean())
        return Trial(geometry, likelihood, float(scores.max(axis=1).mean()) - likelihood)

    def _decode(self, scores: np.ndarray, geometry: Geometry, lattice_beam: float = 0.0) -> Lattice:
        search = Search(self.options.beam, self.options.max_active, self.options.acoustic_scale, lattice_beam)
        engine = self._engines.get()
        try:
            return engine.decode(
                self.model.system.transitions, self.model.graph, scores + self._biases[geometry.capitals], search
            )
        finally:
            self._engines.put(engine)

    def _map(self, function: Callable[[T], U], items: Sequence[T], label: str = "") -> list[U]:
        pool = ThreadPoolExecutor(self._threads)
        try:
            results = pool.map(function, items)
            return list(track(results, label, len(items)) if label else results)
        finally:
            pool.shutdown(cancel_futures=True)

    def _pdfs_of(self, characters: Iterable[str]) -> np.ndarray:
        """1 for each pdf of these characters' glyphs, and 0 for the rest."""
        phones = set(map(glyph, characters))
        triples = self.model.system.transitions.triples
        mask = np.zeros(self.model.system.gmms.num_pdfs, np.float32)
        mask[triples[np.array([name in phones for name in self.model.lang.phones])[triples[:, 0]], 2]] = 1
        return mask


def _whole_words(ink: np.ndarray, columns: int) -> np.ndarray:
    """About the first `columns` columns, ending in a gap between words."""
    if ink.shape[1] <= 1.3 * columns or columns < 40:
        return ink
    darkness = np.convolve(ink[:, int(0.7 * columns) : int(1.3 * columns)].sum(axis=0), np.ones(5), "valid")
    return ink[:, : int(0.7 * columns) + int(darkness.argmin()) + 5]

"""Reading one band with the glyph network: find its scale, decode, learn its font from the words, and decode again."""

import itertools
import string
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tickerasr.filters import runs_of
from tickerasr.kaldi.engine.client import Engine, Search
from tickerasr.kaldi.formats.lattice import Lattice
from tickerasr.kaldi.lattice.paths import Weights, best_path, frames_of, words_of
from tickerasr.kaldi.lattice.timing import TimedWord
from tickerasr.languages.language import OPTIONAL_MARKS, Language
from tickerasr.pictures.glyphs.alphabet import SPACE, cyrillic_lead, in_one_script
from tickerasr.pictures.glyphs.geometry import STANDARD_BODY
from tickerasr.pictures.glyphs.marks import may_be_marked, parted
from tickerasr.pictures.glyphs.network import BOUNDARY, log_sum
from tickerasr.pictures.glyphs.writing import JOINER, is_letter
from tickerasr.pictures.reading.band_reading import BandReading, ReadPiece, spread, sureness
from tickerasr.pictures.reading.confidence import word_posteriors
from tickerasr.pictures.reading.corrections import corrected_pieces
from tickerasr.pictures.reading.font_learning import AS_IT_IS, LabelledFrames, aligned, fitted
from tickerasr.pictures.reading.glyph_model import GlyphNetworkModel
from tickerasr.pictures.reading.glyph_swaps import Glyphs, ReadWord, confirmed
from tickerasr.pictures.reading.lookalikes import Lookalikes
from tickerasr.pictures.reading.marking import Markings, settle_marks
from tickerasr.pictures.reading.network_outputs import FOREIGN, Outputs, Seen
from tickerasr.pictures.reading.options import ReadOptions
from tickerasr.pictures.reading.scale import Scale, choose_scale
from tickerasr.pictures.reading.words import words_of_band
from tickerasr.pictures.ticker.ink import BODY, find_body
from tickerasr.pictures.ticker.pieces import Piece
from tickerasr.progress import track
from tickerasr.timed.words import Word

_SAMPLE_PLACES = 6  # of a band, for choosing its scale
_SAMPLE_COLUMNS = 360  # at each of them
_SCORE_SCALE = 7.0  # times --acoustic-scale, the weight of the log posteriors
# A glyph that scores under the first gets the second, which spares the search most of its work.
_HOPELESS = -9.0
_IMPOSSIBLE = -100.0
_BOUNDARY_COST = 1.3  # a step. Spaces and small signs are missed far more often than imagined
_UNLIKELY_COST = 2.5  # a step
_RIVALS = 4  # for each glyph
_CLOSE = -5.0  # the log posterior of one that may well be right
_ODD_FIGURES = 0.4  # their largest share of a band's figures
_ODD_FIGURE_COST = 7.0  # nats
_NEIGHBOURHOOD = 3  # steps
_WIDE_GLYPH = 7  # steps
_TAUGHT_WEIGHT = 3
_MISFIT_A_NAT = 3.0  # puts the doubt of a glyph on the scale of --max-misfit
_MISFIT_A_DOUBT = 3.0  # likewise for the share of a band's words that may be wrong
_FEWEST_TO_JUDGE = 8  # words
_CLEARLY_BETTER = 0.6  # times the misfit
_POOR_FIT = 0.12  # a piece that fits worse than this may be of another size than its band
_SAME_BODY = 1.0  # rows
# Many fonts draw these alike, so the network may prefer one by only so much a step, and the language decides.
_TWINS = ("Il", "IƖ", "qɋ", "aɑ", "0O", "3З", "ɛε", "ʋυ", "ɣγ", "ɑα")
_MOST_BETWEEN_TWINS = 1.5
_MARKS_DOUBTS = (1.3, 2.0)  # of those that a language is not known to have: if it has no word list, and if it has
_TRACE = 0.02  # about the least chance of a mark that is looked into
_QUOTES = ("'", "’", "‘", '"', "“", "”", "„")
_SETTLED_LATER = ("'’‘", '"“”„', "-–—")  # over the whole band, so their rivalry is no doubt


class _Decoded(NamedTuple):
    """One piece. Its glyphs leave out the spaces that the graph wants at either end."""

    seen: Seen
    glyphs: list[TimedWord]  # with the steps at which each is in its first state
    columns: np.ndarray  # the output at each step
    steps: list[int]  # each glyph's best
    scores: np.ndarray  # the log posteriors there
    misfit: float


class NetworkReader:
    def __init__(self, model: GlyphNetworkModel, language: Language, options: ReadOptions, engine: Engine) -> None:
        self._model = model
        self._language = language
        self._options = options
        self._engine = engine
        self._outputs = Outputs(model)
        self._writing = model.scripts.writing
        self._weights = Weights(1 / options.acoustic_scale)
        groups = {sign: group for group in _SETTLED_LATER for sign in group}
        shapes = self._outputs.shapes
        self._kinds = {word: groups.get(shapes[column], column) for word, column in self._outputs.of_word.items()}
        self._alike = {
            word: list({self._outputs.of_word[other] for other, its in self._kinds.items() if its == kind})
            for word, kind in self._kinds.items()
        }
        columns = self._outputs.of_character
        # Of the glyphs that share an output, the one that is spelled with the language's own letters.
        by_merit = sorted(columns, key=lambda name: set(language.lower(name)) - {JOINER} <= set(language.letters))
        self._own_names = {columns[name]: name for name in by_merit}
        self._unlikely = [at for at, shape in enumerate(shapes) if self._is_unlikely(shape)]
        self._quotes = [[columns[each] for each in group if each in columns] for group in _SETTLED_LATER[:2]]
        self._listed = {*columns, *shapes}
        self._marks_doubt = _MARKS_DOUBTS[bool(language.wordlist)]
        self._twins = [[columns[each] for each in pair] for pair in _TWINS if set(pair) <= set(columns)]

    def _is_unlikely(self, shape: str) -> bool:
        """A letter beyond a known alphabet, or one of Arabic's vowel marks, for which blurred dots pass."""
        if self._writing.is_plain and not self._language.guessed_letters and shape[:1].isalpha():
            return parted(shape)[0] not in self._known_bases
        return bool(OPTIONAL_MARKS.fullmatch(shape))

    @cached_property
    def _known_bases(self) -> set[str]:
        letters = "".join({*self._language.written_letters, *"".join(self._model.vocabulary)})
        return {parted(self._model.scripts.shape(each))[0] for each in letters + letters.upper() + string.ascii_letters}

    def read(self, pieces: Sequence[Piece], corrections: Sequence[str]) -> BandReading:
        scale = choose_scale(self._model, _sample(pieces))
        layer = self._outputs.layer
        first = {piece: self._read(piece, scale, layer) for piece in spread(pieces, self._options.adaptation_columns)}
        layer = self._with_one_kind_of_figures(layer, first.values())
        labelled = []
        if self._options.adapt:
            labelled = self._self_labelled([each for each in first.values() if each.misfit <= self._options.max_misfit])
            layer = fitted(layer, labelled)
        words, misfits = self._read_all(pieces, scale, layer, first)
        texts, unplaced = corrected_pieces(words, corrections) if corrections else ({}, [])
        if texts:
            taught = [self._taught(pieces[at], scale, layer, text) for at, text in texts.items()]
            layer = fitted(self._outputs.layer, labelled + _TAUGHT_WEIGHT * list(filter(None, taught)))
            words, misfits = self._read_all(pieces, scale, layer, first)
        return BandReading(words, misfits, lambda: self._outputs.model_with(layer), unplaced)

    def _with_one_kind_of_figures(self, layer: np.ndarray, pieces: Iterable[_Decoded]) -> np.ndarray:
        """A channel writes either its script's figures or the Western ones, and some of those look alike."""
        kinds = Counter(glyph.word.isascii() for piece in pieces for glyph in piece.glyphs if glyph.word.isdecimal())
        if len(kinds) < 2 or min(kinds.values()) > _ODD_FIGURES * kinds.total():
            return layer
        is_western = kinds[True] > kinds[False]
        is_odd = [shape.isdecimal() and shape.isascii() != is_western for shape in self._outputs.shapes]
        layer = layer.copy()
        layer[-1, is_odd] -= _ODD_FIGURE_COST
        return layer

    def _read_all(
        self, pieces: Sequence[Piece], scale: Scale, layer: np.ndarray, first: dict[Piece, _Decoded]
    ) -> tuple[list[list[Word]], list[float]]:
        band = []
        misfits = []
        letters = []
        for piece in track(pieces, "reading", len(pieces)):
            decoded = first.get(piece) or self._read(piece, scale, layer)
            if piece in first and layer is not self._outputs.layer:
                decoded = self._decode(decoded.seen, layer)
            band.append(ReadPiece(piece, _side_by_side(decoded)))
            misfits.append(decoded.misfit)
            letters += self._maybe_marked(decoded, band[-1])
        settle_marks(band, letters, self._listed, self._marks_doubt)
        words = words_of_band(band, Lookalikes(self._language, self._model))
        # Some letters of another script pass for ours one by one, but hardly a word of them is sure.
        doubts = [1 - sureness(word) for each in words for word in each]
        least = _MISFIT_A_DOUBT * float(np.mean(doubts)) if len(doubts) >= _FEWEST_TO_JUDGE else 0.0
        return words, [max(misfit, least) for misfit in misfits]

    def _maybe_marked(self, decoded: _Decoded, read: ReadPiece) -> list[Markings]:
        """`read` has a space before the same glyphs."""
        if not self._outputs.markable:
            return []
        network = self._model.network
        features = decoded.seen.features[decoded.steps]
        has_marks = network.layout.with_any_marks(features @ network.last_layer)[:, 0] > _TRACE
        return [
            Markings(read, 1 + at, self._outputs.markings(features[at]))
            for at, glyph in enumerate(decoded.glyphs)
            if has_marks[at] and may_be_marked(self._model.scripts.shape(parted(glyph.word)[0]))
        ]

    def _read(self, piece: Piece, scale: Scale, layer: np.ndarray) -> _Decoded:
        """At the band's scale, or at its own if that fits clearly better."""
        ink = piece.columns().T
        decoded = self._decode(self._outputs.see(scale.frames(ink)), layer)
        if decoded.misfit < _POOR_FIT:
            return decoded
        body = find_body(ink)
        if body.height < BODY / 3:
            return decoded
        views = [self._outputs.see(frames) for frames in scale.views(ink)]
        decoded = self._decode(Seen(*(np.mean(each, axis=0) for each in zip(*views, strict=True))), layer)
        if decoded.misfit < _POOR_FIT or np.allclose(body, STANDARD_BODY, atol=_SAME_BODY):
            return decoded
        own = choose_scale(self._model, _sample([piece]), body)
        rival = self._decode(self._outputs.see(own.frames(ink)), layer)
        return rival if rival.glyphs and rival.misfit < _CLEARLY_BETTER * decoded.misfit else decoded

    def _decode(self, seen: Seen, layer: np.ndarray) -> _Decoded:
        unfolded = seen.log_posteriors(layer)
        for pair in self._twins:
            unfolded[:, pair] = np.maximum(unfolded[:, pair], unfolded[:, pair[::-1]] - _MOST_BETWEEN_TWINS)
        scores = self._outputs.folded(unfolded)
        unfolded[:, self._unlikely] -= _UNLIKELY_COST
        for quotes in self._quotes:
            unfolded[:, quotes] = log_sum(unfolded[:, quotes])
        lattice = self._search(self._outputs.folded(unfolded, self._marks_doubt))
        path = best_path(lattice, self._weights)
        outputs = self._outputs.of_pdf[self._model.transitions.ids.pdf[frames_of(path)]]
        spans = (runs_of(outputs != BOUNDARY) - 2).tolist()
        lang = self._model.lang
        posteriors = word_posteriors(lattice, self._weights, path, self._kinds, lang.word_ids[SPACE])
        foreign = np.exp(scores[:, FOREIGN])
        glyphs = []
        steps = []
        peaks = []
        inner = zip(words_of(path)[1:-1], spans, spans[1:], spans[2:], posteriors[1:], strict=False)
        for word, (_, before), (start, end), (after, _), posterior in inner:
            column = self._outputs.of_word[word]
            steps.append(start + int(scores[start:end, column].argmax()))
            peaks.append(min(float(np.exp(scores[steps[-1], self._alike[word]]).sum()) + 1e-4, 1.0))
            # A glyph that the language lacks is passed over, and has no rival in the lattice to show for it.
            # The network may mark it anywhere in the gap that it leaves.
            first = start - np.clip(start - before, _NEIGHBOURHOOD, _WIDE_GLYPH)
            last = end + np.clip(after - end, _NEIGHBOURHOOD, _WIDE_GLYPH)
            passed_over = float(foreign[max(first, 0) : last].max())
            confidence = posterior * peaks[-1] ** 0.5 * (1 - passed_over)
            glyphs.append(TimedWord(self._as_drawn(word, scores[steps[-1]]), start, end, confidence))
        misfit = _MISFIT_A_NAT * float(foreign.sum() - np.log(peaks).sum()) / max(len(peaks), 1)
        return _Decoded(seen, glyphs, outputs[2:-2], steps, scores[steps], misfit)

    def _as_drawn(self, word: int, scores: np.ndarray) -> str:
        """Whether a quote is straight or curly is the channel's habit, of which the LM knows nothing."""
        text = self._model.lang.words[word]
        return self._outputs.shapes[max(self._alike[word], key=lambda at: scores[at])] if text in _QUOTES else text

    def _search(self, scores: np.ndarray) -> Lattice:
        """The LM's lines have a space at either end, so two steps of one are put there."""
        space = np.full((2, scores.shape[1]), _IMPOSSIBLE, np.float32)
        space[[0, 1], [self._outputs.of_character[" "], BOUNDARY]] = 0
        pruned = np.where(scores > _HOPELESS, scores, _IMPOSSIBLE)
        pruned[:, BOUNDARY] = np.maximum(scores[:, BOUNDARY], _HOPELESS) - _BOUNDARY_COST
        padded = np.vstack([space, pruned, space])
        options = self._options
        search = Search(options.beam, options.max_active, options.acoustic_scale, options.lattice_beam)
        search = replace(search, min_active=0, fixed_beam_margin=0.0)
        by_pdf = _SCORE_SCALE * padded[:, self._outputs.of_pdf]
        return self._engine.decode(self._model.transitions, self._model.graph, by_pdf, search)

    def _taught(self, piece: Piece, scale: Scale, layer: np.ndarray, text: str) -> LabelledFrames | None:
        columns = self._outputs.of_character
        names = (name if name in columns else parted(name)[0] for name in self._writing.drawn(text))
        glyphs = [columns[name] for name in names if name in columns]
        return aligned(self._read(piece, scale, layer).seen, layer, glyphs)

    def _self_labelled(self, pieces: Sequence[_Decoded]) -> list[LabelledFrames]:
        """The letters of words that the language has, or that a consistent swap turns into such words.

        The letters of other words are free to change, and all that is no letter is to stay as it is.
        """
        places = [(at, letters) for at, piece in enumerate(pieces) for letters in _runs_of_letters(piece.glyphs)]
        spellings = [self._spelling(pieces[at], letters) for at, letters in places]
        targets = [np.full(len(piece.columns), AS_IT_IS) for piece in pieces]
        in_use = [np.ones(len(piece.columns), bool) for piece in pieces]
        rights = confirmed(spellings, self._is_word)
        for (at, letters), spelling, right in zip(places, spellings, rights, strict=True):
            glyphs = pieces[at].glyphs[letters]
            for glyph, read, wanted in zip(glyphs, spelling.text, right or spelling.text, strict=True):
                in_its_case = self._language.upper(wanted) if glyph.word.isupper() else wanted
                shown = glyph.word if read == wanted else in_its_case
                targets[at][glyph.start : glyph.end] = self._outputs.of_character.get(shown, AS_IT_IS)
                in_use[at][glyph.start : glyph.end] = right is not None
        return [
            LabelledFrames(piece.seen.at(use), each[use])
            for piece, each, use in zip(pieces, targets, in_use, strict=True)
        ]

    def _spelling(self, piece: _Decoded, letters: slice) -> ReadWord:
        language = self._language
        lead = cyrillic_lead(glyph.word for glyph in piece.glyphs[letters])

        def name(column: int) -> str:
            own = self._own_names.get(column, "")
            return language.lower(in_one_script(own, lead) if language.other_script else own)

        rivals = (map(name, 1 + np.argsort(-row[1:FOREIGN])[:_RIVALS]) for row in piece.scores[letters])
        glyphs = tuple(name(self._outputs.of_character[glyph.word]) for glyph in piece.glyphs[letters])
        close = np.argwhere(piece.scores[letters][:, 1:FOREIGN] > _CLOSE).tolist()
        doubts = [(at, name(1 + column)) for at, column in close if name(1 + column) != glyphs[at]]
        return ReadWord(glyphs, [list(filter(is_letter, each)) for each in rivals], doubts)

    def _is_word(self, glyphs: Glyphs) -> bool:
        return self._language.fold(self._writing.word(glyphs)) in self._model.vocabulary


def _sample(pieces: Sequence[Piece]) -> np.ndarray:
    """Ink from places spread evenly over the text. The pieces' starts would show little but labels and capitals."""
    ends = np.cumsum([piece.width for piece in pieces])
    if ends[-1] <= _SAMPLE_PLACES * _SAMPLE_COLUMNS:
        return np.hstack([piece.columns().T for piece in pieces])
    parts = []
    for middle in ((np.arange(_SAMPLE_PLACES) + 0.5) * ends[-1] / _SAMPLE_PLACES).astype(int):
        at = int(np.searchsorted(ends, middle))
        ink = pieces[at].columns().T
        start = max(middle - (ends[at] - pieces[at].width) - _SAMPLE_COLUMNS // 2, 0)
        gaps = np.flatnonzero(ink[:, start : start + _SAMPLE_COLUMNS].max(axis=0) < 0.3)
        parts.append(ink[:, start + gaps[0] : start + gaps[-1] + 1] if len(gaps) > 1 else ink[:, :_SAMPLE_COLUMNS])
    return np.hstack(parts)


def _runs_of_letters(glyphs: Sequence[TimedWord]) -> Iterator[slice]:
    return itertools.starmap(slice, runs_of(np.array([is_letter(glyph.word) for glyph in glyphs])).tolist())


def _side_by_side(decoded: _Decoded) -> list[TimedWord]:
    """The glyphs with the boundaries shared out between them, and the margins as spaces."""
    glyphs = decoded.glyphs
    if not glyphs:
        return []
    steps = len(decoded.columns)
    middles = [before.end + after.start for before, after in itertools.pairwise(glyphs)]
    edges = [max(2 * glyphs[0].start - 1, 0), *middles, min(2 * glyphs[-1].end + 1, 2 * steps)]  # in half steps
    inner = [glyph._replace(start=a, end=b) for glyph, (a, b) in zip(glyphs, itertools.pairwise(edges), strict=True)]
    return [TimedWord(SPACE, 0, edges[0]), *inner, TimedWord(SPACE, edges[-1], 2 * steps)]

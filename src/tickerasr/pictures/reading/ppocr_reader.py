"""Reading with PaddleOCR's pretrained recogniser, which knows Chinese, Japanese, Latin and Greek letters."""

import itertools
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import cv2
import numpy as np

from tickerasr.filters import runs_of
from tickerasr.kaldi.formats.archive import load_matrix
from tickerasr.pictures.ocr.networks import RECOGNISER, recognised_characters, run_network
from tickerasr.pictures.reading.band_reading import BandReading, misfit_by_confidence
from tickerasr.pictures.reading.glyph_model import PpocrModel
from tickerasr.pictures.ticker.pieces import Piece
from tickerasr.progress import track
from tickerasr.timed.words import Word

_ROWS = 48  # of its input
_LONGEST = 1400  # columns of its input. It was trained on short lines
_BORDER = 12  # columns
_MARGIN = 0.2  # of the letters' height
_INKED = 0.02  # of the most inked row, for a row to have letters
_WORD_GAP = 0.3  # of _ROWS


class _Character(NamedTuple):
    text: str
    share: float  # of the piece's width, at which it stands
    confidence: float


class PpocrReader:
    def __init__(self, model: PpocrModel) -> None:
        self._model = model

    def read(self, pieces: Sequence[Piece], corrections: Sequence[str]) -> BandReading:
        """It can't learn from `corrections`."""
        words = [_words(piece, _read(piece)) for piece in track(pieces, "reading", len(pieces))]
        return BandReading(words, list(map(misfit_by_confidence, words)), lambda: self._model, list(corrections))


def _picture(piece: Piece) -> np.ndarray:
    """A caption as it was shown, since the recogniser has learnt scenes. A crawl's ink, dark on white."""
    if piece.picture:
        grey = load_matrix(piece.picture).T
    else:
        ink = piece.columns().T
        rows = np.flatnonzero(ink.sum(axis=1) >= _INKED * ink.sum(axis=1).max())
        margin = round(_MARGIN * (rows[-1] - rows[0]))
        grey = 255 - 255 * ink[max(rows[0] - margin, 0) : rows[-1] + 1 + margin]
    size = max(round(grey.shape[1] * _ROWS / len(grey)), _ROWS // 2), _ROWS
    return np.asarray(cv2.resize(grey.astype(np.float32), size, interpolation=cv2.INTER_CUBIC).clip(0, 255))


def _read(piece: Piece) -> list[_Character]:
    picture = _picture(piece)
    found = []
    for first, last, follows_a_gap in _parts(picture):
        part = np.pad(picture[:, first:last], ((0, 0), (_BORDER, _BORDER)), "median")
        chances = run_network(RECOGNISER, np.dstack([part] * 3))
        found += [_Character(" ", first / picture.shape[1], 1.0)] if follows_a_gap else []
        for output, group in itertools.groupby(range(len(chances)), chances.argmax(axis=1).__getitem__):
            steps = list(group)
            column = first - _BORDER + (np.mean(steps) + 0.5) * part.shape[1] / len(chances)
            if output:
                confidence = float(chances[steps, output].max())
                found.append(_Character(recognised_characters()[output], float(column / picture.shape[1]), confidence))
    return found


def _parts(picture: np.ndarray) -> Iterator[tuple[int, int, bool]]:
    """Its first and last column, and whether a space lies before it. A long line is cut where it is plainest."""
    spreads = np.ptp(picture, axis=0)
    first = 0
    follows_a_gap = False
    while picture.shape[1] - first > _LONGEST:
        window = spreads[first + _LONGEST // 2 : first + _LONGEST - _ROWS]
        gaps = runs_of(window <= window.min() + 0.15 * spreads.max())
        start, end = gaps[np.argmax(gaps[:, 1] - gaps[:, 0])].tolist()
        cut = first + _LONGEST // 2 + (start + end) // 2
        yield first, cut, follows_a_gap
        first = cut
        follows_a_gap = end - start > _WORD_GAP * _ROWS
    yield first, picture.shape[1], follows_a_gap


def _words(piece: Piece, characters: Sequence[_Character]) -> list[Word]:
    groups = [list(group) for is_space, group in itertools.groupby(characters, _is_space) if not is_space]
    half = 0.5 / max(len(characters), 1)
    words = []
    for at, group in enumerate(groups):
        start, end = sorted(round(piece.time_at(share), 3) for share in (group[0].share - half, group[-1].share + half))
        text = unicodedata.normalize("NFC", "".join(each.text for each in group))
        cut_off = (piece.cut_left and at == 0) or (piece.cut_right and at == len(groups) - 1)
        words.append(Word(text, start, end, round(_sureness(group), 3), cut_off))
    return words


def _is_space(character: _Character) -> bool:
    return character.text.isspace()


def _sureness(characters: Sequence[_Character]) -> float:
    """A phrase of Chinese is one word here, so its doubts count for as many as five characters have."""
    return float(np.prod([each.confidence for each in characters]) ** min(5 / len(characters), 1))

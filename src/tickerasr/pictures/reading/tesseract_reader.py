"""Reading one band's strip with Tesseract, for the scripts that no glyph models know."""

import unicodedata
from collections.abc import Sequence

import cv2
import numpy as np

from tickerasr.languages.language import Language
from tickerasr.media.tesseract import ONE_LINE, FoundWord, find_words, installed_models
from tickerasr.pictures.reading.band_reading import BandReading, misfit_by_confidence
from tickerasr.pictures.reading.glyph_model import TesseractModel
from tickerasr.pictures.ticker.ink import BODY
from tickerasr.pictures.ticker.pieces import Piece
from tickerasr.progress import track
from tickerasr.spacing import runs_on
from tickerasr.timed.words import Word

_ZOOM = 2
_BORDER = 24  # pixels of white, without which it does far worse
_BATCH = 16  # pieces for one run of the program
_SURE = 96.0  # the confidence that Tesseract gives a flawless word
_WORD_GAP = 0.35 * BODY * _ZOOM  # pixels


class TesseractReader:
    def __init__(self, model: TesseractModel, language: Language) -> None:
        self._model = model
        # Its models of other scripts know few Latin letters or none.
        adds_latin = "a" not in language.letters and "eng" in installed_models()
        self._names = f"{model.name}+eng" if adds_latin else model.name

    def read(self, pieces: Sequence[Piece], corrections: Sequence[str]) -> BandReading:
        """It can't learn from `corrections`."""
        words: list[list[Word]] = []
        batches = range(0, len(pieces), _BATCH)
        for start in track(batches, "reading", len(batches)):
            batch = pieces[start : start + _BATCH]
            words += map(_words, batch, find_words(list(map(_on_white, batch)), self._names, ONE_LINE))
        return BandReading(words, list(map(misfit_by_confidence, words)), lambda: self._model, list(corrections))


def _on_white(piece: Piece) -> np.ndarray:
    ink = cv2.resize(piece.columns().T, None, fx=_ZOOM, fy=_ZOOM, interpolation=cv2.INTER_CUBIC)
    return np.pad(np.clip(255 - 255 * ink, 0, 255).astype(np.uint8), _BORDER, constant_values=255)


def _words(piece: Piece, boxes: Sequence[FoundWord]) -> list[Word]:
    boxes = _in_phrases([box._replace(text=_plain(box.text)) for box in boxes if _plain(box.text)])
    words = []
    for box in boxes:
        start, end = sorted(round(piece.time_at((x - _BORDER) / _ZOOM / piece.width), 3) for x in (box.left, box.right))
        is_first = box.left == min(each.left for each in boxes)
        is_last = box.right == max(each.right for each in boxes)
        cut_off = (piece.cut_left and is_first) or (piece.cut_right and is_last)
        words.append(Word(box.text, start, end, round(min(max(box.confidence, 0) / _SURE, 1), 3), cut_off))
    return words


def _plain(text: str) -> str:
    """In NFC, and without the marks of direction that Tesseract puts around Latin words."""
    return unicodedata.normalize("NFC", text).replace("\u200e", "").replace("\u200f", "").strip("\u200c")


def _in_phrases(boxes: Sequence[FoundWord]) -> list[FoundWord]:
    """Where a script has spaces only between phrases, as Thai has, Tesseract's boxes may be parts of a syllable."""
    result: list[FoundWord] = []
    for box in boxes:
        last = result[-1] if result else None
        if last and runs_on(last.text, box.text) and box.left - last.right < _WORD_GAP:
            confidence = min(last.confidence, box.confidence)
            result[-1] = last._replace(
                text=last.text + box.text, confidence=confidence, right=max(last.right, box.right)
            )
        else:
            result.append(box)
    return result

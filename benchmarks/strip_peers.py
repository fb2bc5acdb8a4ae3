"""Other readers of our strips."""

import itertools
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import cv2
import numpy as np

from tickerasr.filters import runs_of
from tickerasr.languages.language import Language
from tickerasr.media.tesseract import installed_models, recognise_pictures
from tickerasr.pictures.ticker.pieces import Piece

_RAPID_COLUMNS = 900  # it is trained on short lines


def tesseract_words(pieces: Sequence[Piece], language: Language) -> list[str] | None:
    """With a white border, without which it does far worse. English is added for the names in another script."""
    pictures = [np.pad(_on_white(piece.columns().T), 12, constant_values=255) for piece in pieces]
    if language.tesseract not in installed_models():
        return None
    lines = recognise_pictures(pictures, language.tesseract + "+eng" * ("a" not in language.letters))
    ends = [at + 1 for at, piece in enumerate(pieces) if not piece.continues]
    step = -1 if language.is_right_to_left else 1
    return _worded([line for start, end in itertools.pairwise([0, *ends]) for line in lines[start:end][::step]])


def rapidocr_words(pieces: Sequence[Piece], language: Language) -> list[str] | None:
    """Its recogniser alone. None for a language that is not in Latin letters, which its bundled model lacks."""
    if "a" not in language.letters:
        return None
    parts = (cv2.cvtColor(_on_white(part[6:-6]), cv2.COLOR_GRAY2BGR) for piece in pieces for part in _short(piece))
    return _worded([text for part in parts for text in _rapidocr()(part, use_det=False, use_cls=False).txts or ()])


@cache
def _rapidocr() -> Any:
    from rapidocr import RapidOCR

    return RapidOCR(params={"Global.log_level": "error", "EngineConfig.onnxruntime.intra_op_num_threads": 1})


def _short(piece: Piece) -> Iterator[np.ndarray]:
    """Cut in the widest gaps."""
    ink = piece.columns().T
    while ink.shape[1] > _RAPID_COLUMNS:
        gaps = runs_of(ink[:, _RAPID_COLUMNS // 2 : _RAPID_COLUMNS].max(axis=0) < 0.4)
        cut = _RAPID_COLUMNS // 2 + (int(gaps[np.argmax(gaps[:, 1] - gaps[:, 0])].mean()) if len(gaps) else 0)
        yield ink[:, :cut]
        ink = ink[:, cut:]
    yield ink


def _on_white(ink: np.ndarray) -> np.ndarray:
    return np.asarray(255 - 255 * ink, np.uint8)


def _worded(lines: Sequence[str]) -> list[str]:
    return " ".join(lines).split()

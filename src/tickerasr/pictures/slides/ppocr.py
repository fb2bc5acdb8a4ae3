"""Reading slides with PaddleOCR's networks, which read handwriting and code far better than Tesseract does."""

import importlib.util
from functools import cache
from typing import Any

import cv2
import numpy as np

from tickerasr.languages.language import Language
from tickerasr.media.tesseract import other_alphabet
from tickerasr.pictures.ocr.networks import DETECTOR, RECOGNISER, network_file, recognised_characters
from tickerasr.work.jobs.allotment import allowed_cores

_LEAST_CONFIDENCE = 0.75  # of a line


def can_read(language: Language) -> bool:
    """An installation for transcribing lacks the package."""
    if not importlib.util.find_spec("rapidocr") or language.other_script or other_alphabet(language.tesseract):
        return False
    return set(language.letters) <= set(recognised_characters())


def read_lines(picture: np.ndarray) -> list[str]:
    """From the top. `picture` is grey."""
    found = _pipeline()(cv2.cvtColor(picture, cv2.COLOR_GRAY2BGR), text_score=_LEAST_CONFIDENCE)
    return list(getattr(found, "txts", None) or ())


@cache
def _pipeline() -> Any:
    """RapidOCR's own, since a slide's lines may slope."""
    from rapidocr import RapidOCR  # which takes a while

    threads = {"EngineConfig.onnxruntime.intra_op_num_threads": allowed_cores()}
    # Given no paths, it would download any file that it finds missing or changed.
    files = {"Det.model_path": str(network_file(DETECTOR)), "Rec.model_path": str(network_file(RECOGNISER))}
    return RapidOCR(params={"Global.use_cls": False, "Global.log_level": "critical", **threads, **files})

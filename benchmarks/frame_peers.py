"""RapidOCR and Tesseract on sampled frames, as somebody would use them who had no tickerasr."""

import itertools
import statistics
from collections.abc import Callable, Iterable, Sequence
from difflib import SequenceMatcher
from functools import cache
from typing import Any

import numpy as np
from rapidfuzz import fuzz

from tickerasr.languages.language import Language
from tickerasr.media.tesseract import installed_models, recognise_pictures

Peer = Callable[[Sequence[np.ndarray], Language], list[str] | None]  # None if it lacks the script
_BLOCK = 6  # Tesseract's mode for a block of text
_BORDER = 12  # pixels
_SAME = 80  # how alike a peer's readings of one caption are, in %
_OVERLAP = 4  # characters that two readings of a crawl must share


def tesseract(pictures: Sequence[np.ndarray], language: Language) -> list[str] | None:
    if language.tesseract not in installed_models():
        return None
    dark_on_light = (~picture if picture.mean() < 128 else picture for picture in pictures)
    bordered = [np.pad(picture, _BORDER, "median") for picture in dark_on_light]
    return recognise_pictures(bordered, language.tesseract, _BLOCK)


def rapidocr(pictures: Sequence[np.ndarray], language: Language) -> list[str] | None:
    if "a" not in language.letters and not language.has_many_letters:
        return None
    return [" ".join(_rapidocr()(np.dstack([picture] * 3), use_cls=False).txts or ()) for picture in pictures]


PEERS: dict[str, Peer] = {"RapidOCR": rapidocr, "Tesseract": tesseract}


@cache
def _rapidocr() -> Any:
    from rapidocr import RapidOCR

    return RapidOCR(params={"Global.log_level": "error", "Det.limit_type": "max", "Det.limit_side_len": 1280})


def each_caption_once(texts: Iterable[str], fewest: int = 2) -> str:
    """Of each run of like readings, the commonest. A run of under `fewest` is taken for scenery."""
    runs: list[list[str]] = [[""]]
    for text in (" ".join(text.split()) for text in texts):
        if fuzz.ratio(text, runs[-1][-1]) < _SAME:
            runs.append([])
        runs[-1].append(text)
    return " ".join(statistics.mode(run) for run in runs if len(run) >= fewest)


def spliced(texts: Iterable[str]) -> str:
    """Readings of a crawl, each joined to the last in the middle of the longest stretch that they share."""
    whole = ""
    for before, text in itertools.pairwise(["", *filter(None, (" ".join(text.split()) for text in texts))]):
        start = max(len(whole) - len(before), 0)
        match = SequenceMatcher(None, whole[start:], text, autojunk=False).find_longest_match()
        if match.size >= _OVERLAP:
            whole = whole[: start + match.a + match.size // 2] + text[match.b + match.size // 2 :]
        elif not whole or len(text) >= len(before) / 2:
            whole = f"{whole} {text}"
    return whole

"""Reading slides: Tesseract on several binarisations and both polarities, the best word for each place, corrected."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

import cv2
import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from tickerasr.languages.language import Language
from tickerasr.media.tesseract import SPARSE, FoundWord, find_words, models_of_all_scripts

_WIDTH = 1600  # pixels; smaller pictures are enlarged to this
_CONTRAST = 35  # grey levels from the local background
_KNOWN_BONUS = 25  # this and the next two are on Tesseract's scale of confidence
_LEAST_SCORE = 65
_SURE = 90
_LETTERS = re.compile(r"[^\W\d_]+(?:['’][^\W\d_]+)?")


def read_pictures(pictures: Sequence[np.ndarray], language: Language) -> list[list[FoundWord]]:
    """Every version's words, for each picture."""
    versions = [_versions(picture) for picture in pictures]
    models = models_of_all_scripts(language.tesseract)
    found = iter(find_words([each for group in versions for each in group], models, SPARSE))
    return [[box for _ in group for box in next(found)] for group in versions]


def _versions(picture: np.ndarray) -> list[np.ndarray]:
    """The picture for Tesseract's global threshold, and local thresholds for dark and for light text."""
    scale = min(_WIDTH / max(picture.shape), 3.0)
    grey = cv2.resize(picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_CUBIC if scale > 1 else cv2.INTER_AREA)
    coarse = cv2.resize(grey, (max(grey.shape[1] // 4, 1), max(grey.shape[0] // 4, 1)), interpolation=cv2.INTER_AREA)
    ground = cv2.resize(cv2.medianBlur(coarse, 21), grey.shape[::-1])
    differences = cv2.subtract(ground, grey), cv2.subtract(grey, ground)
    amounts = [float((each > _CONTRAST).mean()) for each in differences]
    versions = [grey if amounts[0] >= amounts[1] else 255 - grey]
    for difference, amount in zip(differences, amounts, strict=True):
        if amount > 3e-4:
            peak = cv2.blur(cv2.dilate(difference, np.ones((15, 15), np.uint8)), (9, 9))
            versions.append(np.where(difference > np.maximum(peak * 0.45, _CONTRAST), 0, 255).astype(np.uint8))
    return versions


def combine(slides: Sequence[Sequence[FoundWord]], vocabulary: Collection[str], language: Language) -> list[list[str]]:
    """Each slide's lines. A doubtful word becomes a known one that is a letter away, or is dropped."""

    def words(box: FoundWord) -> list[str]:
        return _LETTERS.findall(language.fold(box.text).replace("’", "'"))

    # A lecture's own terms are in no vocabulary. They show themselves by being read surely, more than once.
    sure = Counter(word for boxes in slides for box in boxes if box.confidence >= _SURE for word in words(box))
    terms = [word for word, count in sure.most_common() if count > 1]
    known = {*vocabulary, *terms}
    choices = [*terms, *vocabulary]

    def score(box: FoundWord) -> float:
        found = words(box)
        is_known = known.issuperset(found) and len("".join(found)) > 2
        return box.confidence + _KNOWN_BONUS if is_known else box.confidence

    def corrected(box: FoundWord) -> FoundWord:
        found = words(box)
        if box.confidence < _SURE and len(found) == 1 and len(found[0]) > 4 and found[0] not in known:
            near = process.extractOne(found[0], choices, scorer=Levenshtein.distance, score_cutoff=1)
            return box._replace(text=near[0]) if near else box
        return box

    result = []
    for boxes in slides:
        kept: list[FoundWord] = []
        for box in map(corrected, sorted(boxes, key=lambda box: -score(box) - min(len(box.text), 10))):
            if score(box) >= _LEAST_SCORE and not any(_overlap(box, other) for other in kept):
                kept.append(box)
        result.append(_lines(kept))
    return result


def _overlap(a: FoundWord, b: FoundWord) -> bool:
    width, height = min(a.right, b.right) - max(a.left, b.left), min(a.bottom, b.bottom) - max(a.top, b.top)
    smaller = min((box.right - box.left) * (box.bottom - box.top) for box in (a, b))
    return min(width, height) > 0 and width * height > 0.4 * smaller


def _lines(boxes: Sequence[FoundWord]) -> list[str]:
    """A word continues the line that ends just left of it at its height."""
    lines: list[list[FoundWord]] = []
    for box in sorted(boxes, key=lambda box: box.left):
        for line in lines:
            last = line[-1]
            heights = box.bottom - box.top, last.bottom - last.top
            level = min(box.bottom, last.bottom) - max(box.top, last.top) > 0.5 * min(heights)
            if level and box.left - last.right < 2 * max(heights):
                line.append(box)
                break
        else:
            lines.append([box])
    return [" ".join(box.text for box in line) for line in sorted(lines, key=lambda line: line[0].top)]

"""Whether what slides is text, or a hand, a fence or a passing scene."""

import cv2
import numpy as np

from tickerasr.pictures.ocr.detector import find_lines
from tickerasr.pictures.ticker.motion import correlation, shifted

_WORD = 7  # heights of the text
_STRONG = 0.35  # of the strongest edges
_DENSE = 0.17  # the share of a word's pixels that are on such edges
_RIGID = 0.62  # the correlation of a word with itself, once shifted
_NOT_STILL = 0.25  # by which that exceeds the correlation where it stood
_SHOWN_HEIGHT = 15  # rows of text, for the detector
_SHOWN_COLUMNS = 640
_ACROSS = 0.03  # the least energy of level edges within text, against that of upright ones
_REPEATS = 0.85  # the correlation of a pattern with itself, some way on
_LEAST_WIDTH = 2.5  # heights of a line that it finds


def has_sliding_strokes(before: np.ndarray, after: np.ndarray, shift: float) -> bool:
    """From the gradients of its rows in two frames. Some word's width must be dense with edges that moved as one."""
    width = min(_WORD * len(after), after.shape[1])

    def summed(pixels: np.ndarray) -> np.ndarray:
        totals = np.concatenate([[0], np.cumsum(pixels.sum(axis=0, dtype=float))])
        return np.asarray(totals[width:] - totals[:-width])

    energy = summed(after * after)
    moved, stood = (
        summed(each * after) / np.sqrt(summed(each * each) * energy + 1) for each in (shifted(before, shift), before)
    )
    strength = np.abs(after)
    density = summed(strength > _STRONG * np.percentile(strength[:, ::3], 99)) / (width * len(after))
    return bool(((moved > _RIGID) & (moved > stood + _NOT_STILL) & (density > _DENSE)).any())


def as_shown(pixels: np.ndarray, top: int, bottom: int) -> np.ndarray:
    """These rows of a plane with their surroundings, at the size and contrast that suit the detector."""
    height = bottom - top
    padded = np.pad(pixels[max(top - height, 0) : bottom + height], ((height, height), (0, 0)), "edge")
    first = min(top, height)
    scale = _SHOWN_HEIGHT / height
    size = max(round(pixels.shape[1] * scale), 1), 3 * _SHOWN_HEIGHT
    view = cv2.resize(padded[first : first + 3 * height], size, interpolation=cv2.INTER_AREA).astype(np.float32)
    darkest, brightest = np.percentile(view[_SHOWN_HEIGHT:-_SHOWN_HEIGHT], (0.5, 99.5))
    return np.asarray(np.clip(30 + 200 * (view - darkest) / max(brightest - darkest, 20), 0, 255), np.uint8)


def shows_text(view: np.ndarray, first: float, last: float) -> bool:
    """Whether the detector finds a line along the middle of such a view, between these shares of its width."""
    columns = view[:, round(first * view.shape[1]) : round(last * view.shape[1]) + 1]
    if _is_a_pattern(columns[_SHOWN_HEIGHT + 2 : -_SHOWN_HEIGHT - 2].astype(np.float32)):
        return False
    for start in range(0, columns.shape[1], _SHOWN_COLUMNS):
        lines = find_lines(np.dstack([columns[:, start : start + _SHOWN_COLUMNS]] * 3))
        if any(line.top < len(view) / 2 < line.bottom and line.width > _LEAST_WIDTH * line.height for line in lines):
            return True
    return False


def _is_a_pattern(rows: np.ndarray) -> bool:
    """Bars, or one shape over and over. The detector takes those for letters."""
    upright, level = (np.diff(rows, axis=axis) for axis in (1, 0))
    if (level**2).sum() <= _ACROSS * (upright**2).sum():
        return True
    nearest, furthest = _SHOWN_HEIGHT // 2, min(3 * _SHOWN_HEIGHT, rows.shape[1] // 3)
    return nearest < furthest and bool(correlation(upright, upright, nearest, furthest).max() > _REPEATS)

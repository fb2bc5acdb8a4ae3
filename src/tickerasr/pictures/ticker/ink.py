"""Ink: 0 for background and 1 for text, whatever the colours were. Its measures, and its standard size."""

from typing import NamedTuple

import cv2
import numpy as np

# The body is the height of most letters: capitals in a line of capitals, and x otherwise.
ABOVE, BODY, BELOW = 16, 16, 16  # rows of a standard strip
ROWS = ABOVE + BODY + BELOW
_THIN_BODY = 0.8  # of the body of the strokes
_FAINT_EDGE = 0.04  # from one column to the next: noise
_OUTSIDE_STROKES = 0.09  # the share of the edges that lie above their body, and the share below


class Body(NamedTuple):
    top: float
    baseline: float

    @property
    def height(self) -> float:
        return self.baseline - self.top


def find_body(ink: np.ndarray) -> Body:
    """Where the row profile passes half of its level inside the letters, to a fraction of a row."""
    profile = np.concatenate([[0], ink.mean(axis=1), [0]])
    level = 0.55 * np.median(profile[profile >= 0.5 * profile.max()])
    rows = np.flatnonzero(profile >= level)
    first, last = max(rows[0], 1), min(rows[-1], len(ink))
    top = first - (profile[first] - level) / max(profile[first] - profile[first - 1], 1e-9)
    baseline = last + (profile[last] - level) / max(profile[last] - profile[last + 1], 1e-9)
    return Body(float(top) - 0.5, float(baseline) - 0.5)


def text_body(ink: np.ndarray) -> Body:
    """As `find_body`, unless most of the ink is in one stroke along the line, as in Arabic and Devanagari."""
    letters = find_body(ink)
    strokes = stroke_body(ink)
    return letters if letters.height >= _THIN_BODY * strokes.height else strokes


def stroke_body(ink: np.ndarray) -> Body:
    """The rows that hold most of the upright edges. It needs no x-height, which many scripts lack."""
    edges = np.maximum(np.abs(np.diff(ink, axis=1)) - _FAINT_EDGE, 0) + 1e-9
    strong = edges.sum(axis=1)
    above = np.concatenate([[0], np.cumsum(strong)]) / strong.sum()
    top, baseline = np.interp((_OUTSIDE_STROKES, 1 - _OUTSIDE_STROKES), above, np.arange(len(above)))
    return Body(float(top), float(baseline))


def resampled(ink: np.ndarray, body: Body, rows: tuple[float, float, float], stretch: float) -> np.ndarray:
    """Ink with (above, body, below) `rows`, and `stretch` times as many columns."""
    scale = rows[1] / body.height
    width = max(round(ink.shape[1] * stretch), 1)
    # Blur by what averaging over the wider pixels would add, so that thin strokes can't fall between samples.
    sigmas = [np.sqrt(max(1 / factor**2 - 1, 0) / 12) + 1e-3 for factor in (stretch, scale)]
    smooth = cv2.GaussianBlur(ink.astype(np.float32), (0, 0), sigmas[0], sigmaY=sigmas[1])
    step = ink.shape[1] / width
    matrix = np.array([[step, 0, step / 2 - 0.5], [0, 1 / scale, body.top + (0.5 - rows[0]) / scale - 0.5]])
    flags = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
    return np.asarray(cv2.warpAffine(smooth, matrix, (width, round(sum(rows))), flags=flags))

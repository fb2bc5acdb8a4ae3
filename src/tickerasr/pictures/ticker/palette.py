"""From colour to ink. The background is measured panel by panel, and the text's colour word by word."""

from dataclasses import dataclass
from typing import Self

import cv2
import numpy as np

from tickerasr.filters import runs_of
from tickerasr.pictures.ticker.ink import Body
from tickerasr.pictures.ticker.panels import Panel, find_panels

_PLANE_WEIGHTS = np.array([1, 0.7, 0.7], np.float32)[:, None, None]  # colour is coarser and noisier than brightness
_BEYOND = 0.2  # of the body: how far past it a column must be of one colour to be plain
# These are shares of the strip's contrast.
_PLAIN = 0.07
_ANOTHER_COLOUR = 0.25
_FAINTEST = 0.25
_THIN_STROKE = 0.5  # of its word's colour
_BRIGHT_ENOUGH = 0.45  # of a difference in colour, in brightness, for the sharper plane to be used alone
_AS_THE_REST = 0.5  # of a word's strongest colour, along the panel's usual one, for that to be used
_WORD_GAP = 0.25  # bodies
_SHORT_WORD = 1.2  # bodies


@dataclass(frozen=True)
class Palette:
    """What holds along a whole strip. Its methods take [Y, U or V, row, column]."""

    body: Body  # roughly
    shading: np.ndarray  # the usual background, by plane and row
    contrast: float

    @classmethod
    def of(cls, planes: np.ndarray, body: Body) -> Self:
        planes = planes * _PLANE_WEIGHTS
        rows = _around(body, planes.shape[1])
        shading = _background(planes, _roughness(planes[:, rows]))
        shading = _background(planes, _roughness(planes[:, rows] - shading[:, rows, None]))
        spreads = np.linalg.norm(np.ptp(planes[:, rows] - shading[:, rows, None], axis=1), axis=0)
        return cls(body, shading, max(float(np.median(spreads[spreads >= 0.5 * np.percentile(spreads, 95)])), 1.0))

    def roughness(self, planes: np.ndarray) -> np.ndarray:
        """How far each column is from being one colour. A box on a shaded band may have its shading or none."""
        rows = _around(self.body, planes.shape[1])
        near = planes[:, rows] * _PLANE_WEIGHTS
        return np.asarray(np.minimum(_roughness(near), _roughness(near - self.shading[:, rows, None])))

    def ink(self, planes: np.ndarray) -> np.ndarray:
        roughness = self.roughness(planes)
        planes = planes * _PLANE_WEIGHTS
        rows = _around(self.body, planes.shape[1])
        is_plain = roughness < (_PLAIN * self.contrast) ** 2
        ink = np.zeros(planes.shape[1:], np.float32)
        for panel in find_panels(planes[:, rows], is_plain, self.body.height, _ANOTHER_COLOUR * self.contrast):
            columns = slice(panel.first, panel.last)
            difference = planes[:, :, columns] - _panel_background(planes, roughness, panel)
            ink[:, columns] = self._word_by_word(difference)
        return np.clip(ink, 0, 1)

    def _word_by_word(self, difference: np.ndarray) -> np.ndarray:
        inside = difference[:, max(round(self.body.top), 0) : round(self.body.baseline)]
        strength = np.einsum("prc,prc->rc", inside, inside)
        words = runs_of(self._inked(strength.max(axis=0) ** 0.5 / self.contrast), _WORD_GAP * self.body.height)
        if not len(words):
            return np.zeros(difference.shape[1:], np.float32)
        # Weighted thus, a mean is near the colour of the strokes' middles, and not that of their outline or shadow.
        moments = np.einsum("prc,rc->pc", inside, strength)
        usual = _axis(moments.sum(axis=1))
        axes = []
        levels = []
        for first, last in words:
            axis = usual
            peaks = np.tensordot(axis, inside[:, :, first:last], 1).max(axis=0)
            own = _axis(moments[:, first:last].sum(axis=1))
            if own @ usual < 0.99:
                own_peaks = np.tensordot(own, inside[:, :, first:last], 1).max(axis=0)
                if _level(peaks) < _AS_THE_REST * _level(own_peaks):
                    axis = own
                    peaks = own_peaks
            axes.append(axis)
            levels.append(_level(peaks))
        gains = np.array(axes) / self._steadied(np.array(levels), words)[:, None]
        owners = np.searchsorted((words[1:, 0] + words[:-1, 1]) / 2, np.arange(difference.shape[2]))
        return np.asarray(np.einsum("prc,cp->rc", difference, gains.astype(np.float32)[owners]))

    def _inked(self, peaks: np.ndarray) -> np.ndarray:
        """A word in a faint colour reaches it only in its thickest strokes, so around those less is enough."""
        reach = np.ones((1, round(_SHORT_WORD * self.body.height) | 1), np.uint8)
        nearby = cv2.dilate(peaks[None].astype(np.float32), reach)[0]
        is_in_faint_word = (nearby > _FAINTEST) & (nearby < 2 * _FAINTEST)
        return np.asarray(peaks > np.where(is_in_faint_word, _THIN_STROKE * _FAINTEST, _FAINTEST))

    def _steadied(self, levels: np.ndarray, words: np.ndarray) -> np.ndarray:
        """A stop or a dash never reaches the text's full colour, so what is short follows its neighbours."""
        is_long = words[:, 1] - words[:, 0] >= _SHORT_WORD * self.body.height
        middles = words.mean(axis=1)
        around = np.interp(middles, middles[is_long], levels[is_long]) if is_long.any() else self.contrast
        steadied = np.where(is_long, levels, np.maximum(levels, 0.8 * around))
        return np.asarray(np.maximum(steadied, _FAINTEST * _BRIGHT_ENOUGH * self.contrast))


def _around(body: Body, height: int) -> slice:
    margin = max(_BEYOND * body.height, 1.5)
    return slice(max(round(body.top - margin), 0), min(round(body.baseline + margin), height))


def _roughness(planes: np.ndarray) -> np.ndarray:
    return np.asarray(planes.var(axis=1).sum(axis=0))


def _background(planes: np.ndarray, roughness: np.ndarray) -> np.ndarray:
    """Each row's colour in the plainest columns, which are the gaps between letters."""
    count = max(len(roughness) // 10, 1)
    return np.asarray(np.sort(planes[:, :, np.argpartition(roughness, count - 1)[:count]])[:, :, count // 2])


def _panel_background(planes: np.ndarray, roughness: np.ndarray, panel: Panel) -> np.ndarray:
    """Measured afresh every few words."""
    width = panel.last - panel.first
    hop = 3 * planes.shape[1]
    ranks = roughness + roughness.max()
    ranks[panel.plain] = roughness[panel.plain]  # so that the panel's own plain columns come before a picture's
    count = max(round(width / hop), 1)
    backgrounds = []
    for middle in panel.first + ((np.arange(count) + 0.5) * width / count).astype(int):
        near = slice(max(middle - 2 * hop, panel.first), min(middle + 2 * hop, panel.last))
        backgrounds.append(_background(planes[:, :, near], ranks[near]))
    by_plane = np.stack(backgrounds, axis=-1)
    return np.stack([cv2.resize(plane, (width, len(plane))) for plane in by_plane])


def _axis(colour: np.ndarray) -> np.ndarray:
    """The direction in which to measure text that differs thus from its background."""
    unit = colour / (np.linalg.norm(colour) + 1e-9)
    return np.array([np.sign(unit[0]), 0, 0], np.float32) if abs(unit[0]) >= _BRIGHT_ENOUGH else unit


def _level(peaks: np.ndarray) -> float:
    """The full colour of strokes, from each column's strongest pixel."""
    strokes = np.sort(peaks[peaks >= 0.35 * peaks.max()])
    return float(strokes[len(strokes) * 7 // 10]) if len(strokes) else 0.0

"""Cheap differencing, which tells the detector where to look: at rows with new edges that stand still.

All of it works on a picture that is reduced to about 640x360.
"""

from collections import deque
from collections.abc import Iterable

import cv2
import numpy as np

from tickerasr.media.video import Frame
from tickerasr.pictures.ocr.boxes import Box

_PIXELS = 640 * 360
_EDGE = 14  # half the grey levels between a pixel's two neighbours
_STANDING = 0.14  # seconds
_CELL = (8, 4)  # columns and rows
_WINDOW = (3, 2)  # cells, of about a short word
_LINE = (14, 2)  # and of a short line
_DENSE = 0.13  # the share of such a window that has new edges
_STARK = 40  # like _EDGE. Captions are made to stand out, and a scene seldom has many such edges together
_DENSELY_STARK = 0.1
NOTHING, WORD, LINE, STARK_WORD = range(4)  # what a row may have
_CUT = 24  # grey levels by which the whole picture changes
_SHEET_LEVELS = 9  # grey levels by which a plain sheet may vary
_PLAIN = 3  # and within a few pixels
_SHEET_SHARE = 0.25  # of the picture
_FLAT = 128  # a gradient of nothing


class Changes:
    def __init__(self, shape: tuple[int, ...]) -> None:
        self.scale = min((_PIXELS / shape[0] / shape[1]) ** 0.5, 1.0)
        self._size = max(round(shape[1] * self.scale), 1), max(round(shape[0] * self.scale), 1)
        self._gradients: deque[tuple[float, np.ndarray]] = deque(maxlen=8)
        self._flat = np.full(self._size[::-1], _FLAT, np.uint8)
        self._known = self._flat.copy()  # the gradient when the detector last looked
        self._small = self._edges = self._still = self._half = self._moved = np.zeros_like(self._known)
        self.is_cut = False

    @property
    def rows(self) -> int:
        return self._size[1]

    def see(self, frame: Frame) -> None:
        before = self._small
        self._small = self._reduced(frame.pixels)
        self._moved = cv2.absdiff(self._small, before)
        self.is_cut = bool(self._gradients) and self._moved[::8].mean() > _CUT
        wide = cv2.copyMakeBorder(self._small, 0, 0, 1, 1, cv2.BORDER_REPLICATE)
        gradient = np.asarray(cv2.addWeighted(wide[:, 2:], 0.5, wide[:, :-2], -0.5, _FLAT))
        strength = cv2.absdiff(gradient, self._flat)
        self._half = np.right_shift(strength, 1)
        self._edges = strength > _EDGE
        self._still = self._edges & bool(self._gradients)
        for time, earlier in reversed(self._gradients):
            self._still &= cv2.absdiff(gradient, earlier) < self._half
            if frame.time - time > _STANDING:
                break
        # An edge that has gone is new when it comes back.
        cv2.copyTo(gradient, (strength < _EDGE // 2).view(np.uint8), self._known)
        self._gradients.append((frame.time, gradient))

    def _reduced(self, plane: np.ndarray) -> np.ndarray:
        while plane.shape[1] >= 2 * self._size[0]:  # halving is far quicker than averaging over any other area
            plane = cv2.resize(plane, (plane.shape[1] // 2, max(len(plane) // 2, 1)))
        return plane if plane.shape[::-1] == self._size else np.asarray(cv2.resize(plane, self._size))

    def new_rows(self, lines: Iterable[Box]) -> np.ndarray:
        """For each row, what it may have that the detector has not seen. The `lines` that are known don't count."""
        new = self._still & (cv2.absdiff(self._gradients[-1][1], self._known) > self._half)
        for box in lines:
            self._within(box).of(new)[:] = False
        if np.count_nonzero(new) < _DENSE * np.prod(_CELL) * np.prod(_WINDOW):
            return np.full(self.rows, NOTHING)
        shares, stark = self._by_cell(new), self._by_cell(new & (self._half > _STARK // 2))
        tests = (stark, _WINDOW, _DENSELY_STARK), (shares, _LINE, _DENSE), (shares, _WINDOW, _DENSE)
        are_dense = [cv2.blur(cells, window).max(axis=1) > 255 * least for cells, window, least in tests]
        levels = np.repeat(np.select(are_dense, [STARK_WORD, LINE, WORD], NOTHING), _CELL[1])[: self.rows]
        return np.concatenate([levels, np.full(self.rows - len(levels), NOTHING)])

    def _by_cell(self, flags: np.ndarray) -> np.ndarray:
        cells = max(self._size[0] // _CELL[0], 1), max(self._size[1] // _CELL[1], 1)
        whole = flags[: cells[1] * _CELL[1], : cells[0] * _CELL[0]].view(np.uint8) * np.uint8(255)
        return np.asarray(cv2.resize(whole, cells, interpolation=cv2.INTER_AREA))

    def looked_at(self, rows: slice) -> None:
        """An edge that doesn't stand still yet will be new when it does."""
        self._known[rows] = np.where(self._still[rows], self._gradients[-1][1][rows], _FLAT)

    def look_again(self, box: Box) -> None:
        """Boxes are in the whole picture's pixels, here and in the other methods."""
        self._within(box).of(self._known)[:] = _FLAT

    def has_moved(self, box: Box) -> bool:
        """Whether anything there has, since the frame before."""
        return bool(self._within(box).of(self._moved).max(initial=0) > _EDGE)

    def still_share(self, box: Box) -> float:
        """Of the edges there. A crawl's strokes overlap by chance, but few of their edges do."""
        small = self._within(box)
        return int(np.count_nonzero(small.of(self._still))) / max(int(np.count_nonzero(small.of(self._edges))), 1)

    def rows_of(self, box: Box) -> slice:
        return slice(*self._within(box)[:2])

    def _within(self, box: Box) -> Box:
        return Box(*(max(round(edge * self.scale), 0) for edge in box))

    def picture(self, frame: Frame, rows: slice) -> np.ndarray:
        """These rows of the last frame, as blue, green and red."""
        assert frame.chroma is not None
        planes = [self._small[rows], *(self._reduced(plane)[rows] for plane in frame.chroma)]
        return np.asarray(cv2.cvtColor(np.dstack(planes), cv2.COLOR_YUV2BGR))

    def sheet(self) -> float | None:
        """The grey level of the plain ground that fills much of the picture, as a slide's does."""
        sample = np.ascontiguousarray(self._small[::3, ::3])
        is_plain = cv2.morphologyEx(sample, cv2.MORPH_GRADIENT, np.ones((3, 3), np.uint8)) <= _PLAIN
        counts = np.bincount(sample[is_plain], minlength=256)
        totals = np.convolve(counts, np.ones(_SHEET_LEVELS), "same")
        return float(totals.argmax()) if totals.max() > _SHEET_SHARE * sample.size else None

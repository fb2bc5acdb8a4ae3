"""One line of text, for as long as it stays as it is or only grows."""

from functools import cached_property
from typing import NamedTuple

import cv2
import numpy as np

from tickerasr.captions.lettering import Lettering, lettering_of, letters_like, whole_letters, without_changing_specks
from tickerasr.captions.strokes import Box, Row, rows_of_letters

_ABOVE_AND_BELOW = 0.6  # the surroundings of a line, in heights of its letters
_BESIDE = 1.3  # the same, to either side
_AROUND = 1.1  # the same, when looking for the rest of a line
_MOVED = 0.35  # of the contrast
_MOST_VIEWS = 8
_CORE = 0.8  # this and the next three are levels, as a Lettering has them
_GONE = 0.35
_QUIET = 0.3
_LIT = 0.7
_CHANGE = 0.025  # pixels within one letter's width, times the square of its height
_LEAST_CHANGE = 3  # pixels
_CHANGING = 0.3  # of the contrast
_FADED = 0.5  # of the contrast between the letters and the pixels around them


class Line(NamedTuple):
    """A showing that has ended."""

    ink: np.ndarray
    box: Box  # of the ink, in the picture
    is_dark: bool
    start: float
    end: float
    growth: list[tuple[float, int, int]]  # when it had which first and last column


class Showing:
    def __init__(self, row: Row, picture: np.ndarray, start: float) -> None:
        self.row = row
        self.start = self.end = start
        self.began = start  # when either of its ends came, which is its start if it proves to come word by word
        self.growth = [(start, row.box.left, row.box.right)]
        margins = (round(share * row.letter_height) + 1 for share in (_ABOVE_AND_BELOW, _BESIDE))
        self.box = row.box.grown(next(margins), next(margins), picture.shape)
        self._last = self._pixels(picture)
        self._views = [self._last]
        self._seen = 0
        self.lettering = self._lettering(self._last)
        if self.lettering:
            self._core = (self.lettering.ink > _CORE) & whole_letters(self.lettering.ink, row.letter_height)
            self._brightest = self._last
            self._rim = cv2.dilate(self._core.view(np.uint8), np.ones((5, 5), np.uint8)).view(bool)
            self._rim &= self._last < self.lettering.grey(_QUIET)
            top = row.box.top - self.box.top
            left = row.box.left - self.box.left
            self._inside = Box(top, top + row.box.height, left, left + row.box.width)

    @property
    def coverage(self) -> float:
        """The share of its columns that have ink."""
        return self.inked_width / self.row.box.width

    @cached_property
    def inked_width(self) -> int:
        assert self.lettering
        return int(np.count_nonzero(self._inside.of(self.lettering.ink).max(axis=0) > _GONE))

    def whole_rows(self, picture: np.ndarray, before: np.ndarray) -> list[Row]:
        """The lines that this is part of, or that it is made of, going by the letters that are enclosed as its are.

        Strokes alone run into the scene's, so that a row of them may be a piece of a line, or two lines.
        """
        assert self.lettering
        row = self.row
        around = row.box.grown(round(_AROUND * row.letter_height), picture.shape[1], picture.shape)
        pixels = ~around.of(picture) if row.is_dark else around.of(picture)
        padding = int(around.top == 0), int(around.bottom == len(picture))
        levels = letters_like(self.lettering, np.pad(pixels, (padding, (0, 0))), row.letter_height)
        is_still = cv2.absdiff(around.of(picture), around.of(before)) < _MOVED * self.lettering.contrast
        rows = []
        for box, height in rows_of_letters(levels[padding[0] :][: around.height], is_still, row.letter_height):
            box = box._replace(top=box.top + around.top, bottom=box.bottom + around.top)
            if box.shared_columns(row.box) > 0 and box.shared_rows(row.box) > 0:
                rows.append(Row(box, height, row.is_dark))
        return sorted(rows, key=lambda each: -each.box.width)

    def _pixels(self, picture: np.ndarray) -> np.ndarray:
        return np.asarray(~self.box.of(picture) if self.row.is_dark else self.box.of(picture).copy())

    def _lettering(self, pixels: np.ndarray) -> Lettering | None:
        """The edge of the picture encloses letters too."""
        above = self.row.box.top - self.box.top
        below = self.box.bottom - self.row.box.bottom
        padding = (
            int(above < _ABOVE_AND_BELOW * self.row.letter_height),
            int(below < _ABOVE_AND_BELOW * self.row.letter_height),
        )
        rows = slice(above + padding[0], above + padding[0] + self.row.box.height)
        found = lettering_of(np.pad(pixels, (padding, (0, 0))), rows, self.row.letter_height)
        return found and found._replace(ink=found.ink[padding[0] : padding[0] + len(pixels)])

    def is_in(self, picture: np.ndarray, columns: slice) -> bool:
        """Whether its strokes and its outline are there, in these of its columns."""
        return self._is_whole(self._pixels(picture), columns)

    def _is_whole(self, pixels: np.ndarray, columns: slice = slice(None)) -> bool:
        assert self.lettering
        pixels, core, rim = (each[:, columns] for each in (pixels, self._core, self._rim))
        if not core.any():
            return False
        if rim.any() and pixels[core].mean() - pixels[rim].mean() < _FADED * self.lettering.contrast:
            return False
        return not self._is_much(core & (pixels < self.lettering.grey(_GONE)))

    def frames_changed(self, picture: np.ndarray) -> int:
        """0 while it stays, and else how many frames have shown something else.

        A lost stroke tells at once. A new one may be the scene's, so it counts once it has stood for two frames.
        """
        assert self.lettering
        pixels = self._pixels(picture)
        if not self._is_whole(pixels):
            return 1
        now, before, brightest = map(self._inside.of, (pixels, self._last, self._brightest))
        gained = (np.minimum(now, before) > self.lettering.grey(_LIT)) & (brightest < self.lettering.grey(_QUIET))
        if self._is_much(gained):
            lettering = self._lettering(pixels)
            if lettering and self._is_much(gained & (self._inside.of(lettering.ink) > _LIT)):
                return 2
        self._brightest = np.maximum(self._brightest, self._last)
        self._keep(self._last)
        self._last = pixels
        return 0

    def _is_much(self, changed: np.ndarray) -> bool:
        least = max(_CHANGE * self.row.letter_height**2, _LEAST_CHANGE)
        if np.count_nonzero(changed) < least:
            return False
        return bool(np.convolve(changed.sum(axis=0), np.ones(round(self.row.letter_height))).max() >= least)

    def _keep(self, pixels: np.ndarray) -> None:
        """Views that are spread over the whole showing, however long it is."""
        self._seen += 1
        stride = 1 << max((self._seen // (_MOST_VIEWS // 2)).bit_length() - 1, 0)
        if self._seen > 1 and self._seen % stride == 0:
            self._views.append(pixels)
            if len(self._views) > _MOST_VIEWS:
                self._views = self._views[::2]

    def finish(self) -> Line | None:
        """Whatever moves behind the letters is dark in some views, so the darker half of each pixel's are averaged."""
        views = np.sort(np.stack(self._views), axis=0)
        steady = views[len(views) // 5 : (len(views) + 1) // 2].mean(axis=0)
        lettering = self._lettering(np.rint(steady).astype(np.uint8))
        if lettering is None or not lettering.ink.any():
            return None
        trimmed = int(len(views) > _MOST_VIEWS // 2)  # a fade's first view, and its last
        is_changing = views[-1 - trimmed] - views[trimmed] > _CHANGING * lettering.contrast
        ink = without_changing_specks(lettering.ink, is_changing, self.row.letter_height)
        return Line(ink, self.box, self.row.is_dark, self.start, self.end, self.growth)

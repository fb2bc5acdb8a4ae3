"""One line of text, for as long as it stays as it is.

Its matte tells which pixels are its letters. Comparing those from frame to frame is cheap, and only where they change
is the matte made again, to see whether the letters have changed or just their colour or the scene.
"""

from collections.abc import Sequence
from typing import NamedTuple, Self

import cv2
import numpy as np

from tickerasr.filters import runs_of
from tickerasr.media.video import Frame
from tickerasr.pictures.captions.faint_marks import with_faint_marks
from tickerasr.pictures.matting.network import ROWS, matte_of
from tickerasr.pictures.ocr.boxes import Box
from tickerasr.pictures.ticker.ink import Body, text_body

_VIEW = 1.9  # the height of a view, in heights of the detector's box
_BESIDE = 0.8  # its margin to either side, likewise
# These are rows or columns of a view.
_BODIES = (10.0, 26.0)  # the matting network knows text of such a size
_USUAL_BODY = 17.0
_OFF_CENTRE = 5.0
_TRAILING_GAP = 12  # beyond the detector's box, ink that is no further from the line is part of it
_LETTER = 16
_MARGIN = ROWS // 4  # above and below the body
_CONTEXT = 32  # that the network is shown beside a change
_LEAST_INK = 50  # pixels
_LEAST_CHANGE = 6  # pixels, within one letter's width
_MOVED = 0.35  # of the contrast between the letters and what is around them
_LEAST_MOVE = 14  # grey levels
_SAME_GROUND = 14  # grey levels
_INKED = 0.4  # this and the next two are levels of the matte
_SOLID = 0.65
_OTHER = 0.4  # a difference
_DRIFT = 0.4  # rows or columns
_MOST_VIEWS = 8
_SQUARE = np.ones((3, 3), np.uint8)


class Look(NamedTuple):
    """How a line is set, in grey levels."""

    letters: float
    rim: float  # just around the letters: their outline, their box, or the scene
    is_on_sheet: bool = False  # written straight on a plain ground that fills much of the picture
    drifts: bool = False  # by a fraction of a stroke, as nothing does that is laid over the picture


class StandingLine(NamedTuple):
    """A showing that has ended."""

    ink: np.ndarray
    box: Box  # of the ink, in the picture, whatever its own size
    look: Look
    start: float
    end: float
    growth: list[tuple[float, int, int]]  # when it had which first and last column
    planes: np.ndarray | None = None  # what the ink is the matte of


def view_of(plane: np.ndarray, box: Box, size: tuple[int, int]) -> np.ndarray:
    """The `box` may reach outside the plane."""
    inside = Box(max(box.top, 0), min(box.bottom, len(plane)), max(box.left, 0), min(box.right, plane.shape[1]))
    pixels = inside.of(plane)
    if inside != box:
        borders = inside.top - box.top, box.bottom - inside.bottom, inside.left - box.left, box.right - inside.right
        pixels = cv2.copyMakeBorder(pixels, *borders, cv2.BORDER_REPLICATE)
    while len(pixels) >= 2 * size[1]:
        pixels = cv2.resize(pixels, (max(pixels.shape[1] // 2, 1), len(pixels) // 2))
    return np.asarray(cv2.resize(pixels, size))


class Showing:
    def __init__(self, frame: Frame, before: Frame, found: Box, middle: float, height: float) -> None:
        """`found` is the detector's box. The view has this `height`, about the row `middle`."""
        edges = middle - height / 2, middle + height / 2, found.left - _BESIDE * found.height
        # Even, so that the planes of colour have the same edges.
        self.box = Box(*(2 * round(edge / 2) for edge in (*edges, found.right + _BESIDE * found.height)))
        self._scale = ROWS / self.box.height
        self._size = round(self.box.width * self._scale), ROWS
        self._first = self._planes(frame)
        self._ink = _without_neighbours(matte_of(self._first))
        self._columns = self._own_columns(found)
        self._ink = self._only_own(self._ink)
        self._views: list[np.ndarray] = []
        self._seen = 0
        self._known = self._last = self._first[0]
        self.start = self.began = frame.time  # `began` is when either of its ends came
        left, right = (self.box.left + round(edge / self._scale) for edge in (self._columns.start, self._columns.stop))
        self.found = found._replace(left=left, right=right)
        self.growth = [(frame.time, left, right)]
        self._core = self._ink > _INKED
        self._is_text = np.count_nonzero(self._core) >= _LEAST_INK
        if self._is_text:
            self._measure(self._brightness(before))

    @classmethod
    def of(cls, frame: Frame, before: Frame, found: Box) -> Self | None:
        """None if the network finds no letters there."""
        first = cls(frame, before, found, (found.top + found.bottom) / 2, max(_VIEW * found.height, 8))
        if not first._is_text:
            return None
        body = first._body
        middle = (body.top + body.baseline) / 2
        if _BODIES[0] <= body.height <= _BODIES[1] and abs(middle - ROWS / 2) <= _OFF_CENTRE:
            return first
        height = first.box.height * np.clip(body.height / _USUAL_BODY, 0.7, 1.5)
        row = np.clip(first.box.top + middle / first._scale, 0, len(frame.pixels) - 1)
        second = cls(frame, before, found, row, max(height, 8))
        return second if second._is_text else first

    def _planes(self, frame: Frame) -> np.ndarray:
        assert frame.chroma is not None
        half = Box(*(edge // 2 for edge in self.box))
        return np.stack([self._brightness(frame), *(view_of(plane, half, self._size) for plane in frame.chroma)])

    def _brightness(self, frame: Frame) -> np.ndarray:
        return view_of(frame.pixels, self.box, self._size)

    def _own_columns(self, found: Box) -> slice:
        groups = runs_of(self._ink.max(axis=0) > _INKED, _TRAILING_GAP).tolist()
        left, right = ((edge - self.box.left) * self._scale for edge in (found.left, found.right))
        own = [(first, last) for first, last in groups if last > left and first < right]
        return slice(max(own[0][0] - 2, 0), min(own[-1][1] + 2, self._size[0])) if own else slice(0, 0)

    def _only_own(self, ink: np.ndarray) -> np.ndarray:
        ink[:, : self._columns.start] = ink[:, self._columns.stop :] = 0
        return ink

    def _measure(self, before: np.ndarray) -> None:
        self._body: Body = text_body(self._ink)
        near = cv2.dilate(self._core.view(np.uint8), _SQUARE, iterations=2).view(bool)
        rim = near & (self._ink < 0.1)
        pixels = self._first[0]
        solid = self._ink >= min(_SOLID, self._ink.max())
        self.look = Look(float(np.median(pixels[solid])), float(np.median(pixels[rim] if rim.any() else pixels)))
        self._moved = max(_MOVED * abs(self.look.letters - self.look.rim), _LEAST_MOVE)
        self._between = np.zeros_like(self._core)  # the letters' rows, less the letters
        rows = np.flatnonzero(self._core.any(axis=1))
        self._between[max(rows[0] - 2, 0) : rows[-1] + 3, self._columns] = True
        self._between &= ~self._core
        self._core &= cv2.absdiff(pixels, before) < self._moved  # or it is a speck of a moving scene
        top, bottom = (self.box.top + round(row / self._scale) for row in (rows[0], rows[-1] + 1))
        self.found = self.found._replace(top=top, bottom=max(bottom, top + 1))

    def is_written_on(self, grey: float | None) -> bool:
        """Whether it lies straight on a ground of this level, with no outline and no box."""
        ground = np.median(self._first[0][self._between]) if self._between.any() else self.look.rim
        return grey is not None and abs(ground - grey) < _SAME_GROUND and abs(self.look.rim - grey) < 2 * _SAME_GROUND

    def came(self, frames: Sequence[Frame], end: int = 0) -> float:
        """When it did, going back from the last frame. An `end` of -1 or 1 asks for its left or its right alone."""
        first, last = self._columns.start, self._columns.stop
        columns = {-1: slice(first, first + 2 * _LETTER), 0: self._columns, 1: slice(max(last - 2 * _LETTER, 0), last)}
        known = self._first[0]
        for later, frame in zip(reversed(frames), reversed(frames[:-1]), strict=False):
            pixels = self._brightness(frame)
            doubtful = np.zeros(pixels.shape, bool)
            doubtful[:, columns[end]] = np.logical_or(*self._suspects(pixels, known))[:, columns[end]]
            if _is_much(doubtful).any():
                if self._has_other_letters(frame, doubtful):
                    return (frame.time + later.time) / 2
                known = np.where(doubtful, pixels, known)
        return frames[0].time

    def frames_changed(self, frame: Frame) -> int:
        """0 while it stays, and else how many frames have shown something else.

        A lost stroke tells at once. A new one may be the scene's, so it counts once it has stood for two frames.
        """
        pixels = self._brightness(frame)
        lost, gained = self._suspects(pixels, self._known, self._last)
        if _is_much(lost | gained).any():
            if self._has_other_letters(frame, lost | gained):
                return 1 if _is_much(lost).any() else 2
            self._known = np.where(lost | gained, pixels, self._known)
        self._last = pixels
        self._keep(frame)
        return 0

    def _suspects(self, pixels: np.ndarray, known: np.ndarray, last: np.ndarray | None = None) -> list[np.ndarray]:
        """The pixels that may be of a lost stroke, and those that may be of a new one."""
        changed = cv2.absdiff(pixels, known) > self._moved
        if np.count_nonzero(changed) < _LEAST_CHANGE:
            return [np.zeros(pixels.shape, bool)] * 2
        gained = changed & self._between & (np.abs(pixels - np.float32(self.look.letters)) < self._moved)
        if last is not None:
            gained &= cv2.absdiff(pixels, last) < _LEAST_MOVE
        return [changed & self._core, gained]

    def _has_other_letters(self, frame: Frame, doubtful: np.ndarray) -> bool:
        """A wide change is tried at its start first, which tells if the whole line has gone."""
        planes = self._planes(frame)
        first, last = np.flatnonzero(_is_much(doubtful))[[0, -1]].tolist()
        probe = min(first + 3 * _CONTEXT, last + 1)
        for start, stop in ((first, probe), (probe, last + 1)):
            if start == stop:
                continue
            shown = slice(max(start - _CONTEXT, 0), stop + _CONTEXT)
            differs = np.abs(matte_of(planes[:, :, shown]) - self._ink[:, shown]) > _OTHER
            if _is_much(differs & doubtful[:, shown])[start - shown.start : stop - shown.start].any():
                return True
        return False

    def _keep(self, frame: Frame) -> None:
        """Views that are spread over the whole showing, however long it is."""
        self._seen += 1
        stride = 1 << max((self._seen // (_MOST_VIEWS // 2)).bit_length() - 1, 0)
        if self._seen % stride == 0:
            self._views.append(self._planes(frame))
            if len(self._views) > _MOST_VIEWS:
                self._views = self._views[::2]

    def finish(self, end: float) -> StandingLine:
        """If the scene has changed, what most of several mattes have. The last view may be fading, so it isn't used."""
        views = self._views[:-1] or [self._first]
        middle, late = views[len(views) // 2], views[-1]
        ink = self._ink
        if np.count_nonzero(cv2.absdiff(late[0], self._first[0]) > _LEAST_MOVE) > _LEAST_INK:
            others = (views[at] for at in {len(views) // 3, max(2 * len(views) // 3 - 1, 0), len(views) - 1})
            mattes = np.sort([ink, *map(matte_of, others)], axis=0)
            ink = self._only_own(_without_neighbours(mattes[int(len(mattes) > 2)]))
        ink = self._only_own(with_faint_marks(ink, np.mean([view[0] for view in views], axis=0)))
        box = self.box._replace(left=self.found.left, right=self.found.right)
        look = self.look._replace(drifts=self._drift([view[0] for view in views]) > _DRIFT)
        return StandingLine(ink[:, self._columns], box, look, self.start, end, self.growth, middle[:, :, self._columns])

    def _drift(self, views: Sequence[np.ndarray]) -> float:
        """The furthest that either half lies from where it first was, by one step of Lucas and Kanade (1981)."""
        if len(views) < 2:
            return 0.0
        letters = cv2.GaussianBlur(self._ink, (0, 0), 1) * (self.look.letters - self.look.rim)
        changes = np.array([cv2.GaussianBlur(view - views[0].astype(np.float32), (0, 0), 1) for view in views[1:]])
        middle = (self._columns.start + self._columns.stop) // 2
        shifts = [
            np.abs(np.tensordot(changes[:, :, half], slope[:, half])).max() / max((slope[:, half] ** 2).sum(), 1.0)
            for slope in np.gradient(letters)
            for half in (slice(middle), slice(middle, None))
        ]
        return float(max(shifts))


def _without_neighbours(ink: np.ndarray) -> np.ndarray:
    """Less the marks that reach in from the top or the bottom of the view, which are of a line that is set close."""
    _, labels, boxes, _ = cv2.connectedComponentsWithStats((ink > _INKED / 2).view(np.uint8))
    tops = boxes[:, cv2.CC_STAT_TOP]
    bottoms = tops + boxes[:, cv2.CC_STAT_HEIGHT]
    is_foreign = ((tops == 0) & (bottoms < _MARGIN)) | ((bottoms == ROWS) & (tops > ROWS - _MARGIN))
    return np.where(is_foreign[labels], 0, ink) if is_foreign.any() else ink


def _is_much(changed: np.ndarray) -> np.ndarray:
    """For each column, whether a letter's width around it has enough of these pixels."""
    if np.count_nonzero(changed) < _LEAST_CHANGE:
        return np.zeros(changed.shape[1], bool)
    counts = cv2.reduce(changed.view(np.uint8), 0, cv2.REDUCE_SUM, dtype=cv2.CV_32F)
    return np.asarray(cv2.boxFilter(counts, -1, (_LETTER, 1), normalize=False)[0] >= _LEAST_CHANGE)

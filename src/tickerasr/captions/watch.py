"""Watching a video's frames for lines of text that come and go.

Every frame shows whether the known lines are still there. Only some are searched for new ones, and the frames before
then tell when those came.
"""

from collections import deque
from collections.abc import Callable, Sequence

import cv2
import numpy as np

from tickerasr.captions.showing import Line, Showing
from tickerasr.captions.strokes import Box, Row, Strokes
from tickerasr.media.video import Frame

_ROWS = 420  # about as many as a picture is reduced to
_SEARCH = 0.3  # seconds between searches
_SEARCH_AFRESH = 1.4  # seconds between those for what was missed when it came
_FRAMES_KEPT = 16
_STILL = 22  # grey levels by which a pixel that stands still may change
_ENCLOSED = 0.45  # of a row's strokes, for it to be text
# Bright letters that are so enclosed, and fill so many of their columns, have an outline. The dark row there is that.
_SURELY_ENCLOSED = 0.6
_FILLED = 0.4
# Thin ones leave more of the scene among the strokes. The holes of dark letters never fill so many columns.
_THINLY_ENCLOSED = 0.25
_WELL_FILLED = 0.58
_LONG = 3  # heights of a letter
_OPENING = 2  # heights of a letter
_FILLING = 0.7  # the height of letters, against that of their outline
_PART = 0.3  # of a row's width. What is narrower and of the other brightness is but the holes of its letters
_SAME_PLACE = 0.5  # of the lower box's rows, and of the narrower one's columns
_GROWN = 0.6  # heights of a letter
_SHORTEST = 0.3  # seconds
_RESUMING = 0.45  # seconds
_SLACK = 2  # pixels by which the edges of a line that is found again may differ
_CUT = 24  # grey levels by which the whole picture changes


class Watch:
    def __init__(self, keep: Callable[[Line], None]) -> None:
        self._keep = keep
        self._strokes = Strokes(is_dark=False), Strokes(is_dark=True)
        self._open: list[Showing] = []
        self._ended: deque[Showing] = deque(maxlen=_FRAMES_KEPT)
        self._lost: deque[tuple[Box, float, float]] = deque(maxlen=_FRAMES_KEPT)
        self._frames: deque[Frame] = deque(maxlen=_FRAMES_KEPT)
        self._searched = self._searched_afresh = -np.inf
        self.cuts: list[float] = []  # when the scene changed

    def see(self, frame: Frame) -> None:
        self._frames.append(frame)
        if len(self._frames) < 2:
            return
        glimpses = (each.pixels[::16, ::16].astype(np.int16) for each in (frame, self._frames[-2]))
        if np.abs(np.subtract(*glimpses)).mean() > _CUT:
            self.cuts.append(self._before(1))
        for showing in list(self._open):
            if showing in self._open and (count := showing.frames_changed(frame.pixels)):
                self._close(self._at_its_longest(showing, count), self._before(count))
        if frame.time >= self._searched + _SEARCH:
            self._search()

    def finish(self) -> None:
        if len(self._frames) < 2:
            return
        self._search()
        for showing in list(self._open):
            self._close(showing, 2 * self._frames[-1].time - self._before(1))

    def _at_its_longest(self, showing: Showing, frames_gone: int) -> Showing:
        """A line that comes word by word may have got its last since the last search."""
        frames = list(self._frames)[:-frames_gone]
        if len(showing.growth) == 1 or len(frames) < 2:
            return showing
        factor, now, is_still = _compared(frames)
        box = Box(*(edge // factor for edge in showing.row.box))
        for row in Strokes(showing.row.is_dark).rows(now, is_still, (), box):
            if _share_a_place(row.scaled(factor).box, showing.row.box):
                self._consider(row.scaled(factor), frames)
        return showing if showing in self._open else self._open[-1]

    def _before(self, frames: int) -> float:
        """The likeliest time of a change that has been seen in so many frames."""
        if frames >= len(self._frames):
            return self._frames[0].time
        return (self._frames[-frames].time + self._frames[-frames - 1].time) / 2

    def _search(self) -> None:
        frames = list(self._frames)
        time = frames[-1].time
        factor, now, is_still = _compared(frames)
        lately = [each.row.box for each in self._ended if each.end > time - 3 * _SEARCH]
        is_afresh = time >= self._searched_afresh + _SEARCH_AFRESH
        self._searched = time
        self._searched_afresh = time if is_afresh else self._searched_afresh
        for strokes in self._strokes:
            if is_afresh:
                strokes.forget()
            for row in strokes.rows(now, is_still, [Box(*(edge // factor for edge in box)) for box in lately]):
                self._consider(row.scaled(factor), frames)

    def _consider(self, row: Row, frames: Sequence[Frame]) -> None:
        """A row of strokes, which may be lettering, or its outline, or a part of either."""
        picture = frames[-1].pixels
        if self._is_known(row) or not _is_lettered(first := Showing(row, picture, frames[-1].time)):
            return
        if row.is_dark and row.box.width > _LONG * row.letter_height:
            filling = Row(row.box, _FILLING * row.letter_height, False)
            if _is_outlined(Showing(filling, picture, 0)):
                self._consider(filling, frames)
                return
        for whole in first.whole_rows(picture, frames[-2].pixels) or [row]:
            if self._is_known(whole):
                continue
            new = first if whole == row else Showing(whole, picture, frames[-1].time)
            if _is_lettered(new):
                self._begin(new, frames)

    def _at(self, row: Row) -> tuple[list[Showing], list[Showing], list[Showing]]:
        """The lines in its place: all, those of its brightness, and those that it would be the holes or the rim of."""
        there = [showing for showing in self._open if _share_a_place(showing.row.box, row.box)]
        own = [showing for showing in there if showing.row.is_dark == row.is_dark]
        return there, own, [each for each in there if each not in own and each.row.box.width > _PART * row.box.width]

    def _is_known(self, row: Row) -> bool:
        _, own, rivals = self._at(row)
        reach = _GROWN * row.letter_height
        return any(_reaches(each.row.box, row.box, reach) for each in own) or any(map(_is_outlined, rivals))

    def _begin(self, new: Showing, frames: Sequence[Frame]) -> None:
        row = new.row
        there, own, rivals = self._at(row)
        is_but_holes = any(row.box.width < _PART * rival.row.box.width for rival in rivals)
        if (is_but_holes or not _is_outlined(new)) and any(_merit(rival) >= _merit(new) for rival in rivals):
            return
        new.start = min(self._came(new, frames), self._resumed(new))
        new.growth = [(new.start, row.box.left, row.box.right)]
        if own:
            first = min(own, key=lambda showing: showing.start)
            if not _has_grown(first, new):
                return
            new.start = min(first.began, new.start)
            new.growth = first.growth + new.growth
        ends = (slice(None, _OPENING * round(row.letter_height)), slice(-_OPENING * round(row.letter_height), None))
        new.began = new.start if own else min(self._came(new, frames, columns) for columns in ends)
        self._open = [showing for showing in self._open if showing not in there] + [new]

    def _resumed(self, new: Showing) -> float:
        """A scene that moves between the letters can end a line again and again. It goes on from where it was lost."""
        for box, lost, kept_until in reversed(self._lost):
            if lost > new.start - _RESUMING and all(
                abs(a - b) <= _SLACK for a, b in zip(box, new.row.box, strict=True)
            ):
                return kept_until
        return new.start

    def _came(self, showing: Showing, frames: Sequence[Frame], columns: slice = slice(None)) -> float:
        """When these of its columns did. Not before the line that it follows went, which may have had them too."""
        first = len(frames) - 1
        while first and showing.is_in(frames[first - 1].pixels, columns):
            first -= 1
        before = (each for each in self._ended if each.row.is_dark == showing.row.is_dark)
        ends = [each.end for each in before if _share_a_place(each.row.box, showing.row.box)]
        return max([(frames[max(first - 1, 0)].time + frames[first].time) / 2, *ends])

    def _close(self, showing: Showing, end: float) -> None:
        self._open.remove(showing)
        showing.end = end
        line = showing.finish() if end - showing.start >= _SHORTEST else None
        self._lost.append((showing.row.box, end, end if line else showing.start))
        if line:
            self._ended.append(showing)
            self._keep(line)


def _compared(frames: Sequence[Frame]) -> tuple[int, np.ndarray, np.ndarray]:
    """By what factor the last is reduced, that picture, and where it is as the one before."""
    factor = max(round(min(frames[-1].pixels.shape) / _ROWS), 1)
    now, before = (_reduced(frame.pixels, factor) for frame in (frames[-1], frames[-2]))
    return factor, now, cv2.absdiff(now, before) < _STILL


def _reduced(picture: np.ndarray, factor: int) -> np.ndarray:
    if factor == 1:
        return picture
    return np.asarray(cv2.resize(picture, None, fx=1 / factor, fy=1 / factor, interpolation=cv2.INTER_AREA))


def _share_a_place(first: Box, second: Box) -> bool:
    is_level = first.shared_rows(second) > _SAME_PLACE * min(first.height, second.height)
    return is_level and first.shared_columns(second) > _SAME_PLACE * min(first.width, second.width)


def _reaches(known: Box, other: Box, reach: float) -> bool:
    return known.left - reach <= other.left and other.right <= known.right + reach


def _has_grown(old: Showing, new: Showing) -> bool:
    """Whether the wider row has more letters, and not only some of the scene beside them."""
    return bool(new.inked_width > old.inked_width + _GROWN * old.row.letter_height)


def _merit(showing: Showing) -> float:
    """The holes of a line's letters are enclosed too, but leave most of its columns blank."""
    return (showing.lettering.enclosed if showing.lettering else 0.0) * showing.inked_width


def _is_lettered(showing: Showing) -> bool:
    if showing.lettering is None:
        return False
    return (showing.lettering.enclosed >= _ENCLOSED and showing.coverage >= _FILLED / 2) or _is_outlined(showing)


def _is_outlined(showing: Showing) -> bool:
    row = showing.row
    if showing.lettering is None or row.is_dark or row.box.width <= _LONG * row.letter_height:
        return False
    kinds = (_SURELY_ENCLOSED, _FILLED), (_THINLY_ENCLOSED, _WELL_FILLED)
    return any(showing.lettering.enclosed > enclosed and showing.coverage > filled for enclosed, filled in kinds)

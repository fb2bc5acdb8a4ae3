"""Tracking the lines of text that come and go in a video's frames.

Every frame shows whether the known lines are still there. The detector looks only at rows that have changed, as often
as its allowance lets it, and the frames before then tell when a new line came.
"""

from collections import deque
from collections.abc import Callable
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from tickerasr.filters import runs_of
from tickerasr.media.video import Frame
from tickerasr.pictures.captions.changes import LINE, NOTHING, STARK_WORD, Changes
from tickerasr.pictures.captions.showing import Showing, StandingLine
from tickerasr.pictures.ocr.boxes import Box
from tickerasr.pictures.ocr.detector import SIDE_MULTIPLE, find_lines

_REMEMBERED = 2.5  # seconds of frames
_REMEMBERED_PIXELS = 40_000_000
_FEWEST_FRAMES = 8
_MARGINS = (0.2, 0.68)  # of the picture's height. Most captions lie above the first or below the second
# Kinds of rows. In lively ones, lines have come and gone. Stark ones have what looks like a caption, where long lines
# have been or else at the bottom. Their allowance is their own, so that a restless scene can't use it up.
_MIDDLE, _TOP, _BOTTOM, _LIVELY, _STARK = range(5)
# The detector's allowance for each kind, in whole pictures a second, and the most that is saved up.
_RATES = np.array([0.1, 0.08, 0.18, 0.4, 0.5])
_SAVINGS = np.array([1.5, 1.0, 1.5, 2.0, 2.0])
_OVERDRAFT = 0.8  # pictures, for a change that looks like a whole line
_IN_VAIN = 2.5  # times the cost, for a look that finds nothing new
_RECENT = 60.0  # seconds for which a row counts as one where lines come and go
_BRIEF = 12.0  # seconds, for a line to make it one
_LONG = 7  # heights of a line. What the detector sees in a scene is seldom as long
_AFRESH = 8.0  # seconds between looks at the margins for what was missed when it came
_CONTEXT = 14  # rows that the detector is shown above and below a change
_STILL = 0.4  # the least share of a line's edges
_TALLEST = 0.25  # of the picture
_SAME_PLACE = 0.5  # of the lower box's rows, and of the narrower one's columns
_GROWN = 0.5  # heights of a line
_LAST_WORD = 2  # heights of a line
_UNCHECKED = 5  # frames for which a line whose pixels rest isn't compared
_PAGE = 5  # lines on a plain ground. They show that it is a page, so no more in its middle need following
_SHORTEST = 0.22  # seconds


class LineTracker:
    def __init__(self, keep: Callable[[StandingLine], None]) -> None:
        self._keep = keep
        self._open: list[Showing] = []
        self._ended: deque[tuple[Box, float]] = deque(maxlen=64)
        self._frames: deque[Frame] = deque()
        self._allowances = _SAVINGS.copy()
        self._looked_afresh = 0.0
        self._count = 0  # of frames
        self._moved_at: WeakKeyDictionary[Showing, int] = WeakKeyDictionary()
        self.cuts: list[float] = []  # when the scene changed
        self.shape: tuple[int, ...] = (0, 0)
        self.time = 0.0

    @cached_property
    def _changes(self) -> Changes:
        return Changes(self.shape)

    @cached_property
    def _last_line(self) -> np.ndarray:
        """For each row, when a brief line last ended there, and when a long one did."""
        return np.full((2, self._changes.rows), -np.inf)

    def see(self, frame: Frame) -> None:
        if self._frames:
            self._allowances = np.minimum(self._allowances + _RATES * (frame.time - self.time), _SAVINGS)
        self.shape = frame.pixels.shape
        self.time = frame.time
        self._remember(frame)
        self._changes.see(frame)
        if self._changes.is_cut:
            self.cuts.append(self._before(1))
        self._count += 1
        for showing in list(self._open):
            # A slow fade shows in no one step, and a new stroke counts only a frame later.
            is_due = self._count % _UNCHECKED == 0 or self._count <= self._moved_at.get(showing, 0) + 1
            if self._changes.has_moved(showing.box):
                self._moved_at[showing] = self._count
            elif not is_due:
                continue
            count = showing.frames_changed(frame)
            if count:
                self._close(self._at_its_longest(showing, count), self._before(count))
        self._search()

    def finish(self) -> None:
        if len(self._frames) < 2:
            return
        self._allowances = _SAVINGS.copy()
        self._search()
        for showing in list(self._open):
            self._close(showing, 2 * self.time - self._before(1))

    def _remember(self, frame: Frame) -> None:
        frames = self._frames
        frames.append(frame)
        while len(frames) > _FEWEST_FRAMES and (
            frames[0].time < frame.time - _REMEMBERED or len(frames) * frame.pixels.size > _REMEMBERED_PIXELS
        ):
            frames.popleft()

    def _before(self, frames: int) -> float:
        """The likeliest time of a change that has been seen in so many frames."""
        if frames >= len(self._frames):
            return self._frames[0].time
        return (self._frames[-frames].time + self._frames[-frames - 1].time) / 2

    def _search(self) -> None:
        changes = self._changes
        rows = np.arange(changes.rows)
        classes = np.select([rows < _MARGINS[0] * len(rows), rows > _MARGINS[1] * len(rows)], [_TOP, _BOTTOM], _MIDDLE)
        is_lively, is_proven = self._last_line > self.time - _RECENT
        is_likely = is_proven if is_proven.any() else classes == _BOTTOM
        classes[is_lively] = _LIVELY
        if self.time > self._looked_afresh + _AFRESH:
            self._looked_afresh = self.time
            changes.look_again(Box(round(_MARGINS[1] * self.shape[0]), self.shape[0], 0, self.shape[1]))
        levels = changes.new_rows(showing.found for showing in self._open)
        if self._allowances[_STARK] > 0:
            classes[(levels == STARK_WORD) & is_likely] = _STARK
        wanted = (levels > NOTHING) & (self._allowances[classes] > -_OVERDRAFT * (levels >= LINE))
        if not wanted.any():
            return
        with_context = np.convolve(wanted, np.ones(2 * _CONTEXT + 1))[_CONTEXT:-_CONTEXT] > 0
        for first, last in runs_of(with_context)[::-1].tolist():
            shares = np.bincount(classes[first:last][wanted[first:last]], minlength=len(_RATES))
            known = set(self._open)
            cost = self._look(first, last) / len(rows)
            self._allowances -= shares / shares.sum() * cost * (_IN_VAIN if known.issuperset(self._open) else 1)

    def _look(self, first: int, last: int) -> int:
        """Have the detector look at these rows of the reduced picture. Returns how many it was shown."""
        changes = self._changes
        spare = -(last - first) % SIDE_MULTIPLE
        top = max(min(first - spare // 2, changes.rows - (last - first) - spare), 0)
        bottom = min(top + last - first + spare, changes.rows)
        inner = top + _CONTEXT // 2 if top else 0, bottom - _CONTEXT // 2 if bottom < changes.rows else bottom
        changes.looked_at(slice(*inner))
        for box in find_lines(changes.picture(self._frames[-1], slice(top, bottom))):
            box = box.moved(top, 0)
            whole = Box(*(round(edge / changes.scale) for edge in box))
            is_cut_off = (top > 0 and box.top < top + 1) or (bottom < changes.rows and box.bottom > bottom - 1)
            if is_cut_off:
                changes.look_again(whole)
            elif box.height <= max(_TALLEST * changes.rows, SIDE_MULTIPLE) and changes.still_share(whole) >= _STILL:
                self._consider(whole)
        return bottom - top

    def _consider(self, box: Box) -> None:
        there = [showing for showing in self._open if _share_a_place(showing.found, box)]
        if any(_reaches(showing.found, box, 2 * _GROWN) for showing in there):
            return
        is_in_the_middle = _MARGINS[0] < box.top / self.shape[0] and box.bottom / self.shape[0] < _MARGINS[1]
        if is_in_the_middle and sum(showing.look.is_on_sheet for showing in self._open) >= _PAGE:
            return
        new = Showing.of(self._frames[-1], self._frames[-2], box)
        if new is None:
            return
        there = [showing for showing in self._open if _share_a_place(showing.found, new.found)]
        if any(_reaches(showing.found, new.found, _GROWN) for showing in there):
            return
        frames = list(self._frames)
        # Not before the line that it follows went, which may have had the same letters.
        earliest = max((end for box, end in self._ended if _share_a_place(box, new.found)), default=0.0)
        frames = frames[max(sum(frame.time < earliest for frame in frames) - 1, 0) :]
        new.start = max(new.came(frames), earliest)
        new.growth = [(new.start, new.found.left, new.found.right)]
        shorter = [showing for showing in there if _share_an_end(showing.found, new.found)]
        if shorter:
            first = min(shorter, key=lambda showing: showing.start)
            new.start = new.began = min(first.began, new.start)
            new.growth = first.growth + new.growth
        else:
            new.began = max(min(new.came(frames, end) for end in (-1, 1)), earliest)
        new.look = new.look._replace(is_on_sheet=new.is_written_on(self._changes.sheet()))
        self._open = [showing for showing in self._open if showing not in there] + [new]

    def _at_its_longest(self, showing: Showing, frames_gone: int) -> Showing:
        """A line that comes word by word may have got a last one that was too short to call the detector."""
        frames = list(self._frames)[:-frames_gone]
        if len(showing.growth) == 1 or len(frames) < 2:
            return showing
        box = showing.found
        room = _LAST_WORD * box.height
        is_leftward = showing.growth[-1][1] < showing.growth[0][1] - box.height
        wider = box._replace(left=max(box.left - room, 0)) if is_leftward else box._replace(right=box.right + room)
        new = Showing.of(frames[-1], frames[-2], wider)
        if new is None or _reaches(box, new.found, _GROWN):
            return showing
        new.start = showing.start
        new.growth = [*showing.growth, (new.came(frames), new.found.left, new.found.right)]
        self._open[self._open.index(showing)] = new
        return new

    def _close(self, showing: Showing, end: float) -> None:
        self._open.remove(showing)
        box = showing.found
        self._changes.look_again(box)
        if end - showing.start < _SHORTEST:
            return
        self._ended.append((box, end))
        line = showing.finish(end)
        is_amid_a_scene = not self.cuts or end > self.cuts[-1] + _SHORTEST
        is_on_a_page = showing.look.is_on_sheet and sum(each.look.is_on_sheet for each in self._open) >= _PAGE - 2
        if end - showing.start < _BRIEF and is_amid_a_scene and not is_on_a_page and not line.look.drifts:
            self._last_line[0, self._changes.rows_of(showing.box)] = end
            if box.width > _LONG * box.height:
                self._last_line[1, self._changes.rows_of(box)] = end
        self._keep(line)


def _share_a_place(first: Box, second: Box) -> bool:
    is_level = first.shared_rows(second) > _SAME_PLACE * min(first.height, second.height)
    return is_level and first.shared_columns(second) > _SAME_PLACE * min(first.width, second.width)


def _share_an_end(first: Box, second: Box) -> bool:
    """As a line does with what it grew from, and a speck of the scene behind it doesn't."""
    return min(abs(first.left - second.left), abs(first.right - second.right)) < _LAST_WORD * second.height


def _reaches(known: Box, other: Box, heights: float) -> bool:
    reach = heights * known.height
    return known.left - reach <= other.left and other.right <= known.right + reach

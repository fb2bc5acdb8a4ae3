"""Rows of letters that stand still, in a reduced picture.

A stroke is what is thin, and much brighter or much darker than its surroundings. Strokes that two frames share, and
that are of about one height, side by side, may be a line of text.
"""

import statistics
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import cv2
import numpy as np

from tickerasr.ticker.ink import runs_of

_CONTRAST = 56  # grey levels
_THICKEST = 1 / 42  # of the picture's height
_LOWEST = 5  # pixels of a letter
_TALLEST = 0.14  # of a letter, as a share of the picture's height
_MOST_MARKS = 300  # the largest are looked at
# Two letters are neighbours if they share this much of the lower one's rows, and lie within so many of its heights.
_SHARED_ROWS = 0.6
_FARTHEST = 2.5
_MOST_TALLER = 2.3  # one may be, than the other
_MOST_FAINTER = 0.62  # one may be, than the other
# In heights of a line's letters.
_LEVEL = 0.42
_ASCENT = 0.62
_DESCENT = 0.55
_NARROWEST = 1.2
_APART = 1.2  # what stands so far from either end of a line must stand on its baseline
_OFF_THE_LINE = 0.15  # to within this
_STILL = 0.55  # the share of a line's edges that haven't moved. A crawl's strokes overlap by chance, but not its edges
_NEW_PIXELS = 24  # for some rows to be searched
_NEW_SHARE = 0.08  # for a line to be new


class Box(NamedTuple):
    top: int
    bottom: int
    left: int
    right: int

    @property
    def height(self) -> int:
        return self.bottom - self.top

    @property
    def width(self) -> int:
        return self.right - self.left

    def of(self, picture: np.ndarray) -> np.ndarray:
        return picture[self.top : self.bottom, self.left : self.right]

    def shared_rows(self, other: "Box") -> int:
        return min(self.bottom, other.bottom) - max(self.top, other.top)

    def shared_columns(self, other: "Box") -> int:
        return min(self.right, other.right) - max(self.left, other.left)

    def grown(self, rows: int, columns: int, shape: tuple[int, ...]) -> "Box":
        bottom = min(self.bottom + rows, shape[0])
        right = min(self.right + columns, shape[1])
        return Box(max(self.top - rows, 0), bottom, max(self.left - columns, 0), right)


def box_around(boxes: Iterable[Box]) -> Box:
    tops, bottoms, lefts, rights = zip(*boxes, strict=True)
    return Box(min(tops), max(bottoms), min(lefts), max(rights))


class Row(NamedTuple):
    """What may be a line of text."""

    box: Box
    letter_height: float
    is_dark: bool

    def scaled(self, factor: int) -> "Row":
        return Row(Box(*(factor * edge for edge in self.box)), factor * self.letter_height, self.is_dark)


def thin_parts(picture: np.ndarray, thickest: int, is_dark: bool = False) -> np.ndarray:
    """By how much each pixel stands out from what is left when thin things are taken away."""
    kernel = cv2.getStructuringElement(cv2.MORPH_RECT, (thickest | 1, thickest | 1))
    return np.asarray(cv2.morphologyEx(picture, cv2.MORPH_BLACKHAT if is_dark else cv2.MORPH_TOPHAT, kernel))


class Strokes:
    """The bright or the dark ones, from one search to the next."""

    def __init__(self, is_dark: bool) -> None:
        self._is_dark = is_dark
        self._known: np.ndarray | None = None

    def rows(
        self, picture: np.ndarray, is_still: np.ndarray, again: Sequence[Box], near: Box | None = None
    ) -> Iterator[Row]:
        """Those that are new since the last search, or lie in a box to look at `again`, in the rows of `near`."""
        size = max(len(picture), picture.shape[1] / 2)
        contrast = thin_parts(picture, max(round(_THICKEST * size), 5), self._is_dark)
        strokes = contrast > _CONTRAST
        still = strokes & is_still
        new = still.copy() if self._known is None else still & ~self._known
        self._known = still
        for box in again:
            box.of(new)[:] = box.of(still)
        if near:
            new[: near.top] = new[near.bottom :] = False
        counts = cv2.reduce(new.view(np.uint8), 1, cv2.REDUCE_SUM, dtype=cv2.CV_32S)[:, 0]
        tallest = max(_TALLEST * size, 3 * _LOWEST)
        is_busy = np.convolve(counts, np.ones(_LOWEST), "same") >= _NEW_PIXELS
        for first, last in runs_of(np.convolve(is_busy, np.ones(round(tallest) | 1), "same") > 0).tolist():
            for box, letter_height in _lines(still[first:last], contrast[first:last], tallest):
                box = box._replace(top=box.top + first, bottom=box.bottom + first)
                least = min(_NEW_SHARE * np.count_nonzero(box.of(still)), 2 * _NEW_PIXELS)
                if np.count_nonzero(box.of(new)) >= least and _stands_still(box.of(strokes), box.of(is_still)):
                    yield Row(box, letter_height, self._is_dark)

    def forget(self) -> None:
        self._known = None


def rows_of_letters(levels: np.ndarray, is_still: np.ndarray, letter_height: float) -> list[tuple[Box, float]]:
    """Each line's box and the height of its letters, where `levels` has little but letters of about that height."""
    letters = levels > 0
    lines: list[tuple[Box, float]] = []
    for box, height in sorted(_lines(letters & is_still, levels, _MOST_TALLER * letter_height), key=_left):
        if not _stands_still(box.of(letters), box.of(is_still)):
            continue
        at = next((at for at, (other, _) in enumerate(lines) if _is_bridged(other, box, letters, height)), None)
        if at is None:
            lines.append((box, height))
        else:
            other, its = lines[at]
            lines[at] = box_around((other, box)), its if other.width > box.width else height
    return lines


def _left(line: tuple[Box, float]) -> int:
    return line[0].left


def _is_bridged(first: Box, second: Box, letters: np.ndarray, height: float) -> bool:
    """Whether what lies between two parts of a line is a dash or the like, which is too low to be a letter."""
    lower, taller = sorted((first.height, second.height))
    if first.shared_rows(second) < _SHARED_ROWS * lower or taller > _MOST_TALLER * lower:
        return False
    between = letters[second.top : second.bottom, first.right : second.left]
    return bool(np.diff(runs_of(between.sum(axis=0) == 0)).max(initial=0) <= _APART * height)


def _stands_still(strokes: np.ndarray, is_still: np.ndarray) -> bool:
    edges = strokes[:, 1:] ^ strokes[:, :-1]
    return bool(np.count_nonzero(edges & is_still[:, 1:] & is_still[:, :-1]) > _STILL * np.count_nonzero(edges))


def _lines(mask: np.ndarray, contrast: np.ndarray, tallest: float) -> Iterator[tuple[Box, float]]:
    _, labels, stats, _ = cv2.connectedComponentsWithStats(mask.view(np.uint8))
    heights = stats[:, cv2.CC_STAT_HEIGHT]
    marks = np.flatnonzero((heights >= _LOWEST) & (heights <= tallest))
    marks = marks[marks > 0]
    marks = marks[np.argsort(-stats[marks, cv2.CC_STAT_AREA])[:_MOST_MARKS]]
    if len(marks) < 2:
        return
    strengths = np.bincount(labels[mask], contrast[mask], len(stats))[marks] / stats[marks, cv2.CC_STAT_AREA]
    lefts, tops, widths, heights = stats[marks, :4].T
    rights = lefts + widths
    bottoms = tops + heights
    for members in _groups(_are_neighbours(lefts, rights, tops, bottoms, strengths)):
        while len(members) > 1:  # a mark of the scene may have joined two lines
            middles = (tops + bottoms)[members] / 2
            is_level = np.abs(np.subtract.outer(middles, middles)) <= _LEVEL * statistics.median(
                heights[members].tolist()
            )
            in_line = is_level[np.argmax(is_level @ widths[members])]
            edges = np.stack([tops, bottoms, lefts, rights])[:, members[in_line]].T.tolist()
            if len(edges) > 1 and (line := _line_of([Box(*each) for each in edges])):
                yield line
            members = members[~in_line]


def _line_of(marks: list[Box]) -> tuple[Box, float] | None:
    """Its box and the height of its letters, without what stands out of line."""
    height = statistics.median(mark.height for mark in marks)
    top = statistics.median(mark.top for mark in marks)
    baseline = statistics.median(mark.bottom for mark in marks)
    in_line = (m for m in marks if m.top >= top - _ASCENT * height and m.bottom <= baseline + _DESCENT * height)
    words: list[list[Box]] = []
    for mark in sorted(in_line, key=lambda each: each.left):
        if not words or mark.left - max(each.right for each in words[-1][-3:]) > _APART * height:
            words.append([])
        words[-1].append(mark)
    for end in (0, -1):
        while len(words) > 1 and all(abs(mark.bottom - baseline) > _OFF_THE_LINE * height + 1 for mark in words[end]):
            words.pop(end)
    if not words:
        return None
    box = box_around(mark for word in words for mark in word)
    return (box, height) if box.width >= _NARROWEST * height else None


def _are_neighbours(
    lefts: np.ndarray, rights: np.ndarray, tops: np.ndarray, bottoms: np.ndarray, strengths: np.ndarray
) -> np.ndarray:
    """The pairs that are, as two rows of numbers."""
    lower = np.minimum.outer(bottoms - tops, bottoms - tops)
    is_level = np.minimum.outer(bottoms, bottoms) - np.maximum.outer(tops, tops) >= _SHARED_ROWS * lower
    a, b = np.nonzero(np.triu(is_level, 1))
    heights = bottoms - tops
    is_near = np.maximum(lefts[a], lefts[b]) - np.minimum(rights[a], rights[b]) <= _FARTHEST * lower[a, b] + 1
    is_alike = np.maximum(heights[a], heights[b]) <= _MOST_TALLER * lower[a, b]
    is_alike &= np.minimum(strengths[a], strengths[b]) >= _MOST_FAINTER * np.maximum(strengths[a], strengths[b])
    return np.stack([a, b])[:, is_near & is_alike]


def _groups(pairs: np.ndarray) -> list[np.ndarray]:
    """The sets that the pairs connect."""
    owners: dict[int, list[int]] = {}
    for a, b in pairs.T.tolist():
        first = owners.setdefault(a, [a])
        second = owners.setdefault(b, [b])
        if first is not second:
            larger, smaller = (first, second) if len(first) >= len(second) else (second, first)
            larger += smaller
            owners.update(dict.fromkeys(smaller, larger))
    return [np.array(group) for group in {id(group): group for group in owners.values()}.values()]

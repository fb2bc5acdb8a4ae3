"""Telling captions from logos, clocks and scenery by where and when their lines are shown."""

import bisect
import itertools
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tickerasr.captions.strokes import Box, box_around
from tickerasr.ticker.ink import Body
from tickerasr.ticker.strip import Strip

_SAME_BASELINE = 0.22  # of a body
_MOST_TALLER = 1.55  # of a body. Capitals are taller than small letters
_LONG = 7  # bodies: a line that is long enough to measure
_FEWEST_LINES = 3  # for a place to be one that captions keep coming to
_WIDE = 0.18  # of the picture, for one of such a place's lines
_WIDE_ALONE = 0.25  # of the picture, for a line that is alone in its place
_MOSTLY = 0.7
_EDGE = 0.35  # of the picture's height, at its top and its bottom
_AT_A_CUT = 0.2  # seconds
_LIKE = 0.12  # of a body, for lines in another place to be of the same style
_IN_LINE = 1.0  # of a body, for the same


class Shown(NamedTuple):
    """A line whose ink is on disk."""

    strip: Strip
    box: Box  # of its ink, in the picture
    body: Body  # in its ink
    is_dark: bool
    start: float
    end: float
    growth: list[tuple[float, int, int]]

    @property
    def baseline(self) -> float:
        return self.box.top + self.body.baseline


@dataclass(eq=False)
class Place:
    """Lines that have one baseline and about one size. The first is the widest."""

    lines: list[Shown]

    @cached_property
    def body_height(self) -> float:
        long = [line.body.height for line in self.lines if line.box.width > _LONG * line.body.height]
        return float(np.median(long or [self.lines[0].body.height]))

    def body_of(self, line: Shown) -> Body:
        """A few letters can't be measured, so they get the usual height."""
        is_its_own = line.box.width > _LONG * line.body.height and abs(line.body.height / self.body_height - 1) > _LIKE
        return line.body if is_its_own else Body(line.body.baseline - self.body_height, line.body.baseline)

    @property
    def box(self) -> Box:
        return box_around(line.box for line in self.lines)

    def summary(self) -> dict[str, float]:
        box = self.box
        return {"x": box.left, "y": box.top, "width": box.width, "height": box.height, "lines": len(self.lines)}

    def takes(self, line: Shown) -> bool:
        first = self.lines[0]
        is_level = abs(line.baseline - first.baseline) <= _SAME_BASELINE * first.body.height + 1
        is_alike = 1 / _MOST_TALLER < line.body.height / first.body.height < _MOST_TALLER
        is_within = line.box.shared_columns(first.box) > line.box.width / 2
        return is_level and is_alike and is_within and line.is_dark == first.is_dark

    def tidied(self) -> "Place":
        """Where lines are centred or start at one end, a short one that does neither is a bit of the scene."""
        anchors = np.array(
            [(box.left, (box.left + box.right) / 2, box.right) for box in (line.box for line in self.lines)]
        )
        is_long = anchors[:, 2] - anchors[:, 0] > _LONG * self.body_height
        if is_long.sum() < _FEWEST_LINES:
            return self
        is_in_line = np.abs(anchors - np.median(anchors[is_long], axis=0)) < _IN_LINE * self.body_height
        usual = is_in_line[is_long].mean(axis=0) > _MOSTLY
        is_kept = is_long | is_in_line[:, usual].any(axis=1) | ~usual.any()
        return Place(list(itertools.compress(self.lines, is_kept)))

    def is_like(self, other: "Place") -> bool:
        """In size, and in its left end, its right end or its middle."""
        own = self.lines[0].box
        its = other.lines[0].box
        if self.lines[0].is_dark != other.lines[0].is_dark:
            return False
        offsets = own.left - its.left, own.right - its.right, (own.left + own.right - its.left - its.right) / 2
        is_in_line = min(map(abs, offsets)) < _IN_LINE * other.body_height
        is_next_to = abs(self.lines[0].baseline - other.lines[0].baseline) < 4 * other.body_height
        likeness = _MOST_TALLER - 1 if is_next_to and own.width < _LONG * self.body_height else _LIKE
        return is_in_line and own.shared_columns(its) > 0 and abs(self.body_height / other.body_height - 1) < likeness


def places_of(lines: Sequence[Shown]) -> list[Place]:
    """From the top of the picture down."""
    by_row: dict[int, list[Place]] = defaultdict(list)
    for line in sorted(lines, key=lambda each: -each.box.width):
        row = round(line.baseline)
        reach = round(_SAME_BASELINE * _MOST_TALLER * line.body.height) + 2
        near = (place for each in range(row - reach, row + reach + 1) for place in by_row.get(each, ()))
        if place := next((place for place in near if place.takes(line)), None):
            place.lines.append(line)
        else:
            by_row[row].append(Place([line]))
    return [place for row in sorted(by_row) for place in by_row[row]]


def caption_places(
    places: Sequence[Place], shape: tuple[int, ...], cuts: Sequence[float], duration: float
) -> list[Place]:
    """Those that wide lines keep coming to, those of a headline, and any others in the style of one of these."""

    def is_with_the_scene(time: float) -> bool:
        at = bisect.bisect(cuts, time - _AT_A_CUT)
        return min(time, duration - time) < _AT_A_CUT or (at < len(cuts) and cuts[at] < time + _AT_A_CUT)

    def is_scenery(line: Shown) -> bool:
        """It came and went with its scene. What stays through a cut, or comes in mid-scene, is laid over it."""
        outlasts_a_cut = bisect.bisect(cuts, line.end - _AT_A_CUT) > bisect.bisect(cuts, line.start + _AT_A_CUT)
        return is_with_the_scene(line.start) and is_with_the_scene(line.end) and not outlasts_a_cut

    def is_sure(place: Place) -> bool:
        widest = place.lines[len(place.lines) // 4]  # but for those that some of the scene has lengthened
        if widest.box.width < max(_WIDE * shape[1], _LONG * widest.body.height):
            return False
        laid_over = sum(not is_scenery(line) for line in place.lines)
        is_low = widest.box.top > (1 - _EDGE) * shape[0]
        is_at_an_edge = is_low or widest.box.bottom < _EDGE * shape[0]
        is_headline = widest.box.width >= _WIDE_ALONE * shape[1] and is_at_an_edge
        return laid_over >= _FEWEST_LINES or (is_headline and (laid_over > 0 or (is_low and not cuts)))

    sure = list(filter(is_sure, places))
    laid_over = (place for place in places if not all(map(is_scenery, place.lines)) or place in sure)
    return [place.tidied() for place in laid_over if place in sure or any(map(place.is_like, sure))]

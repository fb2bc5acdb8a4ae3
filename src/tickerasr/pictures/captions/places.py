"""Lines that were shown, gathered by their places in the picture."""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import IO, Any, NamedTuple

import cv2
import numpy as np

from tickerasr.pictures.captions.showing import Look, StandingLine
from tickerasr.pictures.ocr.boxes import Box, box_around
from tickerasr.pictures.ticker.ink import Body, text_body

CAPTIONS = "captions"
HEADLINE = "headline"
TO_READ = (CAPTIONS, HEADLINE)
LONG = 7  # bodies: a line that is long enough to measure
IN_LINE = 0.7  # of a body, by which the ends or the middles of lines may differ
_SAME_BASELINE = 0.25  # of a body
_MOST_TALLER = 1.6  # of a body. Capitals are taller than small letters
_LIKE = 0.12  # of a body, for two lines to be of one size
_SAME_GREY = 70  # levels
_INKED = 0.3  # this and the next are levels of ink
_SOLID = 0.8
_HAZY = 0.2  # of its ink
_LOWEST_BODY = 3.0  # pixels
_ONE_TEXT = 0.5  # the correlation of two lines' strokes
_SLIP = 1  # columns
_MOSTLY = 0.7


class Stored(NamedTuple):
    """A picture in a temporary file, since a long video has more lines than memory holds."""

    spool: IO[bytes]
    offset: int
    size: int

    @classmethod
    def of(cls, picture: np.ndarray, kind: str, spool: IO[bytes]) -> "Stored":
        return cls(spool, spool.seek(0, 2), spool.write(cv2.imencode(kind, picture)[1].tobytes()))

    def read(self) -> np.ndarray:
        self.spool.seek(self.offset)
        return np.asarray(cv2.imdecode(np.frombuffer(self.spool.read(self.size), np.uint8), cv2.IMREAD_UNCHANGED))


class Shown(NamedTuple):
    ink: Stored
    picture: Stored | None  # what the ink is the matte of, as blue, green and red
    box: Box  # of its letters, in the picture
    baseline: float  # a row of the picture
    body_height: float  # in the picture
    zoom: float  # of its ink
    ink_baseline: float
    look: Look
    start: float
    end: float
    growth: list[tuple[float, int, int]]
    strokes: np.ndarray  # how its ink changes from each column of its box to the next
    is_hazy: bool = False  # little of its ink is solid

    @property
    def is_long(self) -> bool:
        return self.box.width > LONG * self.body_height

    @property
    def anchors(self) -> tuple[float, float, float]:
        return self.box.left, self.box.middle, self.box.right


def stored(line: StandingLine, spool: IO[bytes], origin: Sequence[int] = ()) -> list[Shown]:
    """The line without its blank ends, on disk. None at all if it is too small to be text."""
    is_inked = line.ink > _INKED
    columns, rows = (np.flatnonzero(is_inked.any(axis=axis)).tolist() for axis in (0, 1))
    if len(columns) < 2:
        return []
    own = slice(max(columns[0] - 1, 0), columns[-1] + 2)
    ink = line.ink[:, own]
    zoom = len(ink) / line.box.height
    body = text_body(ink)
    if body.height < _LOWEST_BODY * zoom:
        return []
    x, y = origin or (0, 0)
    edges = rows[0], rows[-1] + 1, own.start, own.start + ink.shape[1]
    box = Box(*(round(edge / zoom) for edge in edges)).moved(line.box.top + y, line.box.left + x)
    picture = None
    if line.planes is not None:
        picture = Stored.of(cv2.cvtColor(np.dstack(list(line.planes[:, :, own])), cv2.COLOR_YUV2BGR), ".jpg", spool)
    shown = Shown(
        Stored.of(np.rint(255 * ink).astype(np.uint8), ".png", spool),
        picture,
        box,
        baseline=line.box.top + y + body.baseline / zoom,
        body_height=body.height / zoom,
        zoom=zoom,
        ink_baseline=body.baseline,
        look=line.look,
        start=line.start,
        end=line.end,
        strokes=np.diff(cv2.resize(ink.mean(axis=0)[None], (max(box.width, 2), 1))[0]).astype(np.float16),
        is_hazy=bool(np.count_nonzero(ink > _SOLID) < _HAZY * np.count_nonzero(ink > _INKED)),
        growth=[(time, left + x, right + x) for time, left, right in line.growth],
    )
    return [shown]


def are_one_text(first: Shown, second: Shown) -> bool:
    """Whether most of their strokes stand in the same columns, as when a hand has passed or a clock has ticked."""
    left, right = max(first.box.left, second.box.left), min(first.box.right, second.box.right) - 1
    if right - left < max(first.box.width, second.box.width) / 4 + 2 * _SLIP:
        return False
    own, its = (each.strokes[left - each.box.left : right - each.box.left].astype(float) for each in (first, second))
    products = np.correlate(own, its[_SLIP:-_SLIP])
    return bool(products.max() > _ONE_TEXT * np.sqrt((own @ own) * (its @ its)))


def look_alike(first: Shown, second: Shown) -> bool:
    """In the brightness of their letters. Yellow passes for white, since colours often tell speakers apart."""
    return abs(first.look.letters - second.look.letters) < _SAME_GREY


@dataclass(eq=False)
class Place:
    """Lines that have one baseline and about one size. The first is the widest."""

    lines: list[Shown]
    kind: str = CAPTIONS  # what they were taken for
    is_centred: bool = True  # in the picture, or taken on trust
    is_in_doubt: bool = False  # whether it is of that kind, so that a run lets the sound decide

    @cached_property
    def body_height(self) -> float:
        return float(np.median([line.body_height for line in self.lines if line.is_long] or self.lines[0].body_height))

    def body_of(self, line: Shown) -> Body:
        """In its ink. A few letters can't be measured, so they get the usual height."""
        is_its_own = line.is_long and abs(line.body_height / self.body_height - 1) > _LIKE
        height = line.body_height if is_its_own else self.body_height
        return Body(line.ink_baseline - height * line.zoom, line.ink_baseline)

    @property
    def box(self) -> Box:
        return box_around(line.box for line in self.lines)

    def summary(self) -> dict[str, Any]:
        box = self.box
        size = {"x": box.left, "y": box.top, "width": box.width, "height": box.height}
        doubt = {"is_in_doubt": True} if self.is_in_doubt else {}
        return {**size, "lines": len(self.lines), "kind": self.kind, "is_centred": self.is_centred, **doubt}

    @property
    def is_to_be_read(self) -> bool:
        return self.kind in TO_READ or self.is_in_doubt

    def takes(self, line: Shown) -> bool:
        first = self.lines[0]
        is_level = abs(line.baseline - first.baseline) <= _SAME_BASELINE * first.body_height + 1
        is_alike = 1 / _MOST_TALLER < line.body_height / first.body_height < _MOST_TALLER
        return is_level and is_alike and line.box.shared_columns(first.box) > line.box.width / 2

    def in_line(self, lines: Sequence[Shown]) -> list[Shown]:
        """Those that have the middle, or an end, that most of them have."""
        if not lines:
            return []
        anchors = np.array([line.anchors for line in lines])
        is_near = np.abs(anchors - np.median(anchors, axis=0)) < IN_LINE * self.body_height
        return list(itertools.compress(lines, is_near[:, is_near.mean(axis=0) > _MOSTLY].any(axis=1)))

    def is_like(self, other: "Place") -> bool:
        """In size and brightness, and in its left end, its right end or its middle."""
        own, its = self.lines[0], other.lines[0]
        is_in_line = np.abs(np.subtract(own.anchors, its.anchors)).min() < IN_LINE * other.body_height
        is_next_to = abs(own.baseline - its.baseline) < 4 * other.body_height
        likeness = _MOST_TALLER - 1 if is_next_to and not own.is_long else _LIKE
        is_as_large = abs(self.body_height / other.body_height - 1) < likeness
        if not own.is_long and abs(own.look.rim - its.look.rim) > _SAME_GREY / 2:  # any speck is a short line
            return False
        return bool(is_in_line and is_as_large and own.box.shared_columns(its.box) > 0 and look_alike(own, its))


def places_of(lines: Sequence[Shown]) -> list[Place]:
    """From the top of the picture down."""
    by_row: dict[int, list[Place]] = defaultdict(list)
    for line in sorted(lines, key=lambda each: -each.box.width):
        row = round(line.baseline)
        reach = round(_SAME_BASELINE * _MOST_TALLER * line.body_height) + 2
        near = (place for each in range(row - reach, row + reach + 1) for place in by_row.get(each, ()))
        place = max((place for place in near if place.takes(line)), key=lambda each: len(each.lines), default=None)
        if place:
            place.lines.append(line)
        else:
            by_row[row].append(Place([line]))
    return [place for row in sorted(by_row) for place in by_row[row]]

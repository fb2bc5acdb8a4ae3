"""Upright rectangles in a picture."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np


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

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2

    def moved(self, rows: int, columns: int) -> "Box":
        return Box(self.top + rows, self.bottom + rows, self.left + columns, self.right + columns)


def box_around(boxes: Iterable[Box]) -> Box:
    tops, bottoms, lefts, rights = zip(*boxes, strict=True)
    return Box(min(tops), max(bottoms), min(lefts), max(rights))

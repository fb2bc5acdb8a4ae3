"""A band, and its pixels in colour."""

from dataclasses import dataclass, field

import cv2
import numpy as np

from tickerasr.media.video import Frame


@dataclass(frozen=True)
class Band:
    """A ticker's place in the stored picture, in pixels, and how it moves."""

    x: int
    y: int
    width: int
    height: int
    speed: float  # pixels a second; negative is leftwards
    text_rows: tuple[int, int] = (0, 0)  # relative to y
    field_lag: float = 0.0  # seconds by which odd rows are later than even rows; 0 unless interlaced
    energy: float = 0.0  # the mean squared gradient of its text
    hidden: tuple[int, ...] = field(default=(), repr=False)  # columns under a logo, relative to x
    is_blended: bool = False  # some of its frames are mixtures of two, as after a change of frame rate
    start: float = 0.0  # when it was first and last seen
    end: float = np.inf

    def summary(self) -> dict[str, float]:
        return {"x": self.x, "y": self.y, "width": self.width, "height": self.height, "speed": round(self.speed, 1)}

    def covers(self, other: "Band") -> bool:
        """Whether a strip stitched from this band would hold all of the other's text."""
        top, bottom = (other.y + row for row in other.text_rows)
        inside = self.y <= top + 1 and bottom - 1 <= self.y + self.height
        return inside and self.speed * other.speed > 0 and self.width >= 0.6 * other.width

    def shares_rows(self, other: "Band") -> bool:
        """Whether the middle of either's text lies in the other's."""
        spans = [[band.y + row for row in band.text_rows] for band in (self, other)]
        return any(top <= sum(inner) / 2 <= bottom for (top, bottom), inner in (spans, spans[::-1]))

    @property
    def chroma_rows(self) -> slice:
        return slice(self.y // 2, (self.y + self.height + 1) // 2)

    def view(self, frame: Frame) -> np.ndarray:
        """Its rows of brightness, then those of U and of V at the same width. One array is quick to shift and add."""
        assert frame.chroma is not None
        colour = np.vstack(list(frame.chroma[:, self.chroma_rows, self.x // 2 : (self.x + self.width + 1) // 2]))
        wide = cv2.resize(colour, (2 * colour.shape[1], len(colour)))[:, self.x % 2 :][:, : self.width]
        return np.vstack([frame.pixels[self.y : self.y + self.height, self.x : self.x + self.width], wide])

    def planes(self, columns: np.ndarray) -> np.ndarray:
        """[Y, U or V, row, column], from columns that are laid out as a view's."""
        halves = np.split(columns[self.height :], 2)
        tall = (cv2.resize(half, (half.shape[1], 2 * len(half)))[self.y % 2 :][: self.height] for half in halves)
        return np.stack([columns[: self.height], *tall])

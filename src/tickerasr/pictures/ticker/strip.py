"""A strip: one long picture of a ticker's text, kept on disk, with a time for each column."""

from dataclasses import dataclass, field
from typing import IO

import numpy as np


@dataclass(eq=False)
class Strip:
    """Columns in the order in which they entered the screen, so a rightward ticker's strip is mirrored."""

    spool: IO[bytes]  # shared by strips; a column's pixels are contiguous
    height: int
    window: int  # columns on screen at once
    mirrored: bool = False
    length: int = 0
    # The column at the middle of the band, at each time at which it was seen.
    places: list[float] = field(default_factory=list)
    times: list[float] = field(default_factory=list)
    _blocks: list[tuple[int, int, int]] = field(default_factory=list)  # first column, end column, spool offset

    def append(self, pixels: np.ndarray) -> None:
        self._blocks.append((self.length, self.length + pixels.shape[1], self.spool.seek(0, 2)))
        self.spool.write(np.clip(np.rint(pixels.T), 0, 255).astype(np.uint8).tobytes())
        self.length += pixels.shape[1]

    def read(self, first: int, last: int) -> np.ndarray:
        """Rows by columns, as floats. Columns beyond either end are 0."""
        pixels = np.zeros((last - first, self.height), np.float32)
        for start, end, offset in self._blocks:
            low = max(start, first)
            high = min(end, last)
            if low < high:
                self.spool.seek(offset + (low - start) * self.height)
                data = np.frombuffer(self.spool.read((high - low) * self.height), np.uint8)
                pixels[low - first : high - first] = data.reshape(-1, self.height)
        return np.ascontiguousarray(pixels.T)

    def sample(self, columns: int, pieces: int = 24) -> np.ndarray:
        """Up to `columns` columns, taken in pieces from along the whole strip."""
        if self.length <= columns:
            return self.read(0, self.length)
        size = columns // pieces
        starts = np.linspace(0, self.length - size, pieces).astype(int).tolist()
        return np.hstack([self.read(start, start + size) for start in starts])

    @property
    def speed(self) -> float:
        """Columns a second while it moves."""
        places = np.array(self.places)
        times = np.array(self.times)
        span = min(10, len(places) - 1)  # over several frames, since repeated or dropped ones make single steps uneven
        speeds = (places[span:] - places[:-span]) / (times[span:] - times[:-span])
        return float(np.median(speeds[speeds > 0.2 * np.percentile(speeds, 90)])) if speeds.any() else 1.0

    def time_at(self, columns: np.ndarray) -> np.ndarray:
        """When each column passed the middle of the band, or would have at the usual speed."""
        beyond = columns - np.clip(columns, self.places[0], self.places[-1])
        return np.asarray(np.interp(columns, self.places, self.times) + beyond / self.speed)

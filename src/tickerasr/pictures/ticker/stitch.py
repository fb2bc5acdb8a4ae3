"""Following a band from frame to frame, and averaging all views of each column into strips.

The strip so far is the reference. Each frame's view of the band is correlated with it near where the speed predicts,
and added in at the best place, to a fraction of a pixel. So errors of placing don't add up from frame to frame, and
what the codec does to one view is averaged away.
"""

from collections import deque
from statistics import median
from typing import IO

import numpy as np

from tickerasr.media.video import Frame
from tickerasr.pictures.ticker.band import Band
from tickerasr.pictures.ticker.motion import correlation, directed_correlation, gradient, peak, shifted
from tickerasr.pictures.ticker.strip import Strip

_FLUSH = 2048  # columns
_RIM = 3  # columns at the band's ends, which its neighbours bleed into
# A frame that blends two others shows the text twice, and would be followed by either copy. Its edges are weaker, so
# a view is passed over if they have under this share of the energy of one of the last few.
_SHARP = 0.85
_RECENT_VIEWS = 6
# Seconds without a sharp view, in a band that is known to be blended and in any other. They are few, because text that
# is leaving the band has ever less energy too.
_BLENDED_WAIT = 0.22
_USUAL_WAIT = 0.12


class _Run:
    """An unbroken stretch of scrolling. Each view is placed against the average so far, so errors don't add up."""

    def __init__(self, band: Band, spool: IO[bytes], view: np.ndarray, edges: np.ndarray, time: float) -> None:
        self.strip = Strip(spool, len(view), band.width, mirrored=band.speed > 0)
        self.position = 0.0  # the strip column at the window's left end
        self.edges = edges
        self.time = time
        self.speeds = deque([abs(band.speed)], maxlen=5)
        self._band = band
        self._sums = np.zeros((len(view), 2 * band.width + _FLUSH), np.float32)
        self._counts = np.full(self._sums.shape[1], 1e-9, np.float32)
        self._weights = np.minimum(
            1, (np.minimum(np.arange(band.width), np.arange(band.width)[::-1]) / _RIM) ** 4 + 1e-4
        )
        self._weights[[band.width - 1 - x if band.speed > 0 else x for x in band.hidden]] = 1e-4
        self._weights = self._weights.astype(np.float32)
        self._add(view)
        self.note(edges, time)

    def locate(self, edges: np.ndarray, guess: float, rows: np.ndarray) -> float | None:
        """The shift since the last view, if the average matches well within two pixels of `guess`."""
        whole = int(self.position)
        window = slice(whole - self.strip.length, whole - self.strip.length + self._band.width)
        average = gradient(self._sums[rows, window] / self._counts[window]) * (self._counts[window] > 0.5)
        low = round(guess + self.position - whole) - 2
        if low > 0.8 * self._band.width:
            return None
        place, height = peak(correlation(average, edges, low, low + 4))
        return whole + low + place - self.position if height > 0.7 and 0 < place < 4 else None

    def advance(self, shift: float, view: np.ndarray, time: float) -> None:
        self.speeds.append(shift / (time - self.time))
        self.position += shift
        done = int(self.position) - self.strip.length
        if done > _FLUSH:
            self.strip.append(self._sums[:, :done] / self._counts[:done])
            self._sums, self._counts = np.roll(self._sums, -done, axis=1), np.roll(self._counts, -done)
            self._sums[:, -done:] = 0
            self._counts[-done:] = 1e-9
        self._add(view)

    def note(self, edges: np.ndarray, time: float) -> None:
        self.edges = edges
        self.time = time
        self.strip.places.append(self.position + self._band.width / 2)
        self.strip.times.append(time)

    def _add(self, view: np.ndarray) -> None:
        whole = int(self.position)
        placed = shifted(view, self.position - whole)
        if self._band.field_lag:
            # The other field is the same text a moment later, so it only needs its own shift.
            odd = slice(1 - self._band.y % 2, self._band.height, 2)
            placed[odd] = shifted(view[odd], self.position - whole + self._band.field_lag * median(self.speeds))
        window = slice(whole - self.strip.length, whole - self.strip.length + self._band.width)
        self._sums[:, window] += placed * self._weights
        self._counts[window] += self._weights

    @property
    def travelled(self) -> bool:
        return self.position > 3 * self._band.height and len(self.strip.times) > 3

    def finish(self) -> Strip:
        done = int(self.position) - self.strip.length + self._band.width
        self.strip.append(self._sums[:, :done] / self._counts[:done])
        return self.strip


class Stitcher:
    def __init__(self, band: Band, spool: IO[bytes]) -> None:
        self.band = band
        self._spool = spool
        self._strips: list[Strip] = []
        self._run: _Run | None = None
        self._interrupted: _Run | None = None  # may yet go on, after a glitch or a spell off screen
        self._energies: deque[float] = deque(maxlen=_RECENT_VIEWS)
        top, bottom = band.text_rows
        field = np.arange(top + (band.y + top) % 2, bottom, 2)  # one field of the text is enough to track
        colour = band.height + field[::2] // 2
        self._rows = np.concatenate([field, colour, colour + band.chroma_rows.stop - band.chroma_rows.start])
        self._letter = band.energy * len(field) ** 2  # the energy of about half a letter
        self._visible = np.ones(band.width, np.float32)
        self._visible[list(band.hidden)] = 0

    def see(self, frame: Frame) -> None:
        band = self.band
        step = -1 if band.speed > 0 else 1
        view = np.ascontiguousarray(band.view(frame)[:, ::step])
        edges = gradient(view[self._rows]) * self._visible[::step]
        if self._is_blurred(edges, frame.time):
            return
        run = self._run
        shift = self._follow(run, edges, frame.time) if run else None
        if run is None or shift is None:
            if run and run.travelled:
                self._interrupted = run
            run = self._interrupted
            shift = self._search(run.edges, edges) if run else None
            if run is None or shift is None:
                self._run = _Run(band, self._spool, view, edges, frame.time)
                return
            self._run = run
            self._interrupted = None
        # While the text stands still, further views would only burn in whatever lies behind it.
        if shift > 0.3:
            run.advance(shift, view, frame.time)
        run.note(edges, frame.time)
        if self._interrupted and run.travelled:
            self._strips.append(self._interrupted.finish())
            self._interrupted = None

    def finish(self) -> list[Strip]:
        return self._strips + [run.finish() for run in (self._interrupted, self._run) if run and run.travelled]

    def _is_blurred(self, edges: np.ndarray, time: float) -> bool:
        self._energies.append(float(np.vdot(edges, edges)))
        longest = _BLENDED_WAIT if self.band.is_blended else _USUAL_WAIT
        can_wait = self._run is not None and time - self._run.time < longest
        return can_wait and self._energies[-1] < _SHARP * max(self._energies)

    def _follow(self, run: _Run, edges: np.ndarray, time: float) -> float | None:
        """The shift since the last frame: 0 in a pause, None if the content changed."""
        change = float(((edges - run.edges) ** 2).sum()) / 2
        if change < max(self._letter, 0.02 * float((edges**2).sum())):
            return 0.0
        expected = median(run.speeds) * (time - run.time)
        shift = run.locate(edges, expected, self._rows)
        if shift is not None:
            return shift
        reach = int(min(max(4 * expected, 0.15 * self.band.width), 0.7 * self.band.width))
        place, height = peak(directed_correlation(edges, run.edges, reach).sum(axis=0)[reach:])
        if height > 0.5 * change * (1 - place / self.band.width):
            return run.locate(edges, place, self._rows) or place
        return self._search(run.edges, edges)

    def _search(self, before: np.ndarray, after: np.ndarray) -> float | None:
        """Any shift at which two views agree closely, over enough text for that to be no accident."""
        reach = int(0.7 * self.band.width)
        place, height = peak(correlation(before, after, 0, reach))
        shared = float((before[:, int(place) :] ** 2).sum()) / (self._letter + 1)
        return place if height > 0.8 and shared > 8 else None

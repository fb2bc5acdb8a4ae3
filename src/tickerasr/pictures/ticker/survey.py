"""Finding bands by their motion: glances at the whole picture, gathered into places where rows keep sliding.

A glance compares a frame with one a moment earlier, and gives the groups of rows that have slid. Each is a sighting.
Sightings at the same rows and in the same direction add up in a candidate: for each row and each column, how much
better sliding explains its change than standing still. A band is the stretch of columns and of rows where that evidence
is strong, widened to the edges of its bar.
"""

from collections import deque
from typing import NamedTuple

import cv2
import numpy as np

from tickerasr.media.video import Frame
from tickerasr.pictures.ticker.band import Band
from tickerasr.pictures.ticker.lettering import as_shown, has_sliding_strokes, shows_text
from tickerasr.pictures.ticker.motion import correlation, gradient, moving_rows, peak, shifted

_WIDEST = 960  # glances are reduced to at most this many columns
_FASTEST = 0.7  # picture widths a second
_FARTHEST = 0.65  # picture widths between two frames
_MIN_SIGHTINGS = 3
_SETTLED_SIGHTINGS = 14
_MOST_MEASURES = 40
_BLENDED = 0.8  # of the sharper frame's energy
_BLENDED_SHARE = 0.2  # of the sightings
_LEAST_STEP, _LONGEST_STEP = 0.15, 2.1  # seconds between the two frames of a glance
_OPENING = 1.5  # seconds of a video in which every frame gets a glance, since it may be all that there is
_EARLY = 4.0  # seconds of a video, in which glances are frequent whatever they see
_SEARCHING = 0.45  # seconds between glances, while something slides that is not yet certain
_WAITING = 1.4  # while nothing does
_WATCHING = 2.4  # once a band is certain
_SHOWN_SIGHTINGS = (0, 2, 6, 13, 25, 39)  # those that the detector may be asked about
_SAME_SPEED = 0.35  # of the usual one. Dropped and repeated frames make it uneven
_AT_ONE_SPEED = 0.5  # of the sightings
_COLOUR_GLANCES = 3  # of these, one in so many looks at colour as well
_COLOUR_DISCOUNT = 0.5  # on the energy of text in colour, which is coarser than in brightness
_MOST_TALLER = 2.5  # times, for two sightings to be of one place
_LEAST_OVERLAP = 0.6  # of the lower one's rows, for the same
_MOST_AGAINST = 0.25  # of a column's change: the most that one sighting counts against it
_COLUMN_COST = 0.12  # of a strong column's evidence: what a column needs to be worth adding to the band
_STEADY_WIDTH = 1.03  # the widest of the last sightings over the narrowest, once a band is certain
_LEAST_ASPECT = 4  # a band's width over the height of its text
_LEAST_WIDTH = 0.15  # of the picture
_THINNEST = 4  # rows. Anything thinner is the rim of something in the scene
_HIDDEN = 0.1  # of the median evidence: a column with less is under a logo or a clock
_LEAST_FIELD_OFFSET = 0.4  # pixels between the two fields, for the video to count as interlaced
_LONGEST_FIELD_LAG = 0.03  # seconds
_SLIDING_ROW = 0.03  # of the strongest row's evidence
_NEIGHBOUR_RISE = 0.15  # of the same: a rise from one row to the next that belongs to another band
_BAR_STEP = 6  # grey levels between two rows, at the edge of a bar
_STREAK = 2  # rows
_LASTING = 5  # rows
_PAST_THE_TEXT = 0.1  # of its height
_GAPS = 0.2  # the share of a line's columns that lie between its letters, at least
_LEVEL_COLUMNS = 48
_ACCENT_MARGIN = 0.35  # of the text's height
_EXPLAINED = 0.25  # of a row's change
_SMALLEST_PICTURE = 8  # pixels
_STRAY_SECONDS = 6  # for which a lone sighting is remembered


class _Glance(NamedTuple):
    before: Frame  # long enough ago for text to have moved
    previous: Frame
    now: Frame


class _Candidate:
    """Sums over the sightings of one place."""

    def __init__(self, shape: tuple[int, int]) -> None:
        self.times: list[float] = []
        self.measures: list[tuple[float, ...]] = []  # top, bottom, speed, field lag
        self.row_evidence = np.zeros(shape[0])
        self.column_evidence = np.zeros(shape[1])
        self.row_levels = np.zeros(shape[0])
        self.column_energy = np.zeros(shape[1])
        self.typical: tuple[float, ...] = ()
        self.blends = 0  # sightings in which the text was much sharper in one frame than in the next
        self.widths: deque[int] = deque(maxlen=5)
        self._views: list[np.ndarray] = []  # for the detector, until it has seen them
        self._is_text = False

    def matches(self, top: int, bottom: int, speed: float) -> bool:
        own_top, own_bottom, own_speed, _ = self.typical
        overlap = min(bottom, own_bottom) - max(top, own_top)
        alike = 1 / _MOST_TALLER < (bottom - top) / (own_bottom - own_top) < _MOST_TALLER
        return alike and speed * own_speed > 0 and overlap > _LEAST_OVERLAP * min(bottom - top, own_bottom - own_top)

    def add(self, frames: _Glance, top: int, bottom: int, shift: float) -> None:
        before, previous, after = frames
        self.times.append(after.time)
        if len(self.measures) >= _MOST_MEASURES:  # enough is known, and the work stays bounded
            return
        margin = bottom - top
        rows = slice(max(top - margin, 0), bottom + margin)
        text = slice(top - rows.start, bottom - rows.start)
        first = gradient(before.pixels[rows])
        second = gradient(after.pixels[rows])
        near = round(-shift)
        shift = -(near - 2 + peak(correlation(first[text], second[text], near - 2, near + 2))[0])
        if abs(shift) < 1 or not has_sliding_strokes(first[text], second[text], shift):
            self.times.pop()
            return
        if len(self.measures) in _SHOWN_SIGHTINGS and not self._is_text:
            self._views.append(as_shown(after.pixels, top, bottom))
        # Positive where the shift explains a change better than standing still does, looking back or ahead.
        still = np.abs(second - first)
        evidence = 2 * still - np.abs(second - shifted(first, shift)) - np.abs(first - shifted(second, -shift))
        self.column_evidence += np.maximum(evidence[text].mean(axis=0), -_MOST_AGAINST * still[text].mean(axis=0))
        self.column_energy += (second[text] ** 2).mean(axis=0)
        left, right = self.columns(bottom - top)
        self.widths.append(right - left)
        if after.time - previous.time < _LEAST_STEP:
            edges = gradient(previous.pixels[top:bottom]), second[text]
            weaker, stronger = sorted(float((each[:, left:right] ** 2).sum()) for each in edges)
            self.blends += weaker < _BLENDED * stronger
        self.row_evidence[rows] += np.maximum(evidence[:, left:right], 0).mean(axis=1) * _explained(evidence, still)
        self.row_levels += _levels_in_gaps(after.pixels[:, left:right], top, bottom)
        speed = shift / (after.time - before.time)
        self.measures.append((top, bottom, speed, _field_offset(second[text], top, speed) / speed))
        self.typical = tuple(np.median(self.measures, axis=0).tolist())

    def columns(self, height: float) -> tuple[int, int]:
        """The stretch of columns with the most evidence of sliding."""
        smooth = np.convolve(self.column_evidence, np.ones(int(height) | 1) / (int(height) | 1), "same")
        gain = np.concatenate([[0], np.cumsum(self.column_evidence - _COLUMN_COST * np.percentile(smooth, 90))])
        right = int(np.argmax(gain - np.minimum.accumulate(gain)))
        return int(np.argmin(gain[: right + 1])), max(right, 1)

    @property
    def settled(self) -> bool:
        is_steady = len(self.times) >= _SETTLED_SIGHTINGS and max(self.widths) < _STEADY_WIDTH * min(self.widths)
        return is_steady and self._is_crawl()

    def _is_crawl(self) -> bool:
        """Text, by the detector, that keeps to one speed."""
        speeds = np.array(self.measures)[:, 2] / self.typical[2]
        if (np.abs(speeds - 1) < _SAME_SPEED).mean() < _AT_ONE_SPEED:
            return False
        while self._views and not self._is_text:
            columns = np.array(self.columns(self.typical[1] - self.typical[0])) / len(self.column_energy)
            self._is_text = shows_text(self._views.pop(), *columns)
        return self._is_text

    def band(self, trusted: bool = False) -> Band | None:
        top, bottom, speed, field_lag = self.typical
        left, right = self.columns(bottom - top)
        narrowest = max(_LEAST_ASPECT * (bottom - top), _LEAST_WIDTH * len(self.column_energy))
        if len(self.times) < _MIN_SIGHTINGS or right - left < narrowest or not (trusted or self._is_crawl()):
            return None
        first, last = self._text_rows(int(top), int(bottom))
        if last - first < _THINNEST:
            return None
        upper = self._edge(first, -1, last - first)
        lower = self._edge(last, 1, last - first)
        evidence = np.convolve(self.column_evidence[left:right], np.ones(5) / 5, "same")
        hidden = evidence < _HIDDEN * np.median(evidence) if len(self.times) >= _SETTLED_SIGHTINGS else np.zeros(0)
        return Band(
            left, upper, right - left, lower - upper, speed,
            text_rows=(first - upper, last - upper),
            field_lag=field_lag if abs(field_lag * speed) > _LEAST_FIELD_OFFSET else 0.0,
            energy=float(np.median(self.column_energy[left:right])) / len(self.measures),
            hidden=tuple(np.flatnonzero(hidden).tolist()),
            is_blended=self.blends > _BLENDED_SHARE * len(self.measures),
            start=self.times[0], end=self.times[-1],
        )  # fmt: skip

    def _text_rows(self, top: int, bottom: int) -> tuple[int, int]:
        """Grow from the middle of the text for as long as rows slide, but not up the side of a neighbouring band."""
        evidence = self.row_evidence
        middle = (top + bottom) // 2
        strongest = evidence[top:bottom].max()
        ends = []
        for step in (-1, 1):
            row = middle
            while 0 <= row + step < len(evidence) and evidence[row + step] > _SLIDING_ROW * strongest:
                if not top <= row < bottom and evidence[row + step] > evidence[row] + _NEIGHBOUR_RISE * strongest:
                    break
                row += step
            ends.append(row)
        return ends[0], ends[1] + 1

    def _edge(self, start: int, step: int, height: int) -> int:
        """The bar's edge beyond the text: the nearest clear step in brightness, or else a margin for accents."""
        levels = self.row_levels / len(self.measures)
        for edge in range(start + step, start + step * (height + 1), step):
            if not 0 < edge < len(levels):
                return int(np.clip(edge, 0, len(levels)))
            # Codecs leave a streak along sliding letters, so a step so near them must last for some rows.
            above, below = np.median(levels[max(edge - _LASTING, 0) : edge]), np.median(levels[edge : edge + _LASTING])
            is_streak = abs(edge - start) <= _STREAK and abs(above - below) <= _BAR_STEP
            if abs(levels[edge] - levels[edge - 1]) > _BAR_STEP and not is_streak:
                return edge
        return int(np.clip(start + step * round(_ACCENT_MARGIN * height), 0, len(levels)))


def _levels_in_gaps(pixels: np.ndarray, top: int, bottom: int) -> np.ndarray:
    """Each row's brightness between the letters. The flat tops of capitals would pass for the edge of a bar."""
    margin = round(_PAST_THE_TEXT * (bottom - top)) + 1
    spreads = np.ptp(pixels[max(top - margin, 0) : bottom + margin], axis=0)
    plainest = np.sort(np.argsort(spreads)[: max(round(_GAPS * len(spreads)), 1)])
    return np.asarray(np.median(pixels[:, plainest[:: max(len(plainest) // _LEVEL_COLUMNS, 1)]], axis=1))


def _explained(evidence: np.ndarray, still: np.ndarray) -> np.ndarray:
    """For each row, 1 if the shift accounts for a fair part of its change. Scenery behind the band gets 0."""
    return np.asarray(evidence.sum(axis=1) > _EXPLAINED * still.sum(axis=1))


def _field_offset(text: np.ndarray, top: int, speed: float) -> float:
    """How far right of the even rows the odd rows lie. Comparing with both neighbours cancels any slant."""
    own = text[1:-1]
    around = (text[:-2] + text[2:]) / 2
    odd = slice(top % 2, None, 2)
    reach = int(abs(speed) * _LONGEST_FIELD_LAG) + 2
    return reach - peak(correlation(around[odd], own[odd], -reach, reach))[0]


class _Plane:
    """The candidates in brightness, or in one of the two planes of colour."""

    def __init__(self) -> None:
        self._candidates: list[_Candidate] = []
        self._glances: deque[float] = deque(maxlen=5)

    def glance(self, frames: _Glance) -> None:
        before, _, frame = frames
        self._glances.append(frame.time)
        height, width = frame.pixels.shape
        factor = -(-width // _WIDEST)
        size = (width // factor, height // factor)
        if min(size) < _SMALLEST_PICTURE:
            return
        small = [
            cv2.resize(item.pixels[: size[1] * factor, : size[0] * factor], size, interpolation=cv2.INTER_AREA)
            for item in (before, frame)
        ]
        reach = int(min(_FASTEST * (frame.time - before.time), _FARTHEST) * size[0]) + 2
        for rows in moving_rows(small[0], small[1], reach):
            top = rows.top * factor
            bottom = rows.bottom * factor
            shift = rows.shift * factor
            known = next((known for known in self._candidates if known.matches(top, bottom, shift)), None)
            if known is None:
                known = _Candidate((height, width))
            known.add(frames, top, bottom, shift)
            if known.times and known not in self._candidates:
                self._candidates.append(known)
        # Passing scenery leaves stray sightings, which would pile up over a long video.
        lately = min(self._glances[0], frame.time - _STRAY_SECONDS)
        self._candidates = [
            known for known in self._candidates if len(known.times) >= _MIN_SIGHTINGS or known.times[-1] >= lately
        ]

    @property
    def settled(self) -> bool:
        return any(candidate.settled for candidate in self._candidates)

    @property
    def has_news(self) -> bool:
        """Whether the last glance saw something that is not yet certain."""
        return any(c.times[-1] == self._glances[-1] and len(c.times) < _SETTLED_SIGHTINGS for c in self._candidates)

    @property
    def has_band(self) -> bool:
        return any(len(candidate.times) >= _MIN_SIGHTINGS for candidate in self._candidates)

    def bands(self, trusted: bool) -> list[Band]:
        """The bands so far, those seen most often first."""
        found: list[Band] = []
        for candidate in sorted(self._candidates, key=lambda known: -len(known.times)):
            band = candidate.band(trusted)
            if band and not any(other.covers(band) for other in found):
                found = [other for other in found if not band.covers(other)] + [band]
        return found


class Survey:
    def __init__(self, trusted: bool = False) -> None:
        """If it is `trusted`, the user has said that the picture is a band."""
        self._trusted = trusted
        self._brightness = _Plane()
        self._colours = _Plane(), _Plane()
        self._recent: deque[Frame] = deque(maxlen=12)
        self._next_glance = -np.inf
        self._count = 0

    def see(self, frame: Frame) -> None:
        """Take every frame in order. Some are examined: two a second while something new slides, and else fewer."""
        self._recent.append(frame)
        while len(self._recent) > 2 and frame.time - self._recent[1].time > _LEAST_STEP:
            self._recent.popleft()
        before = self._recent[0]
        if frame.time < self._next_glance or not _LEAST_STEP < frame.time - before.time < _LONGEST_STEP:
            return
        frames = _Glance(before, self._recent[-2], frame)
        self._brightness.glance(frames)
        is_early = frame.time < _EARLY and not self.settled
        may_be_in_colour = (is_early or self._has_news_in_colour) and not self._brightness.has_band
        if self._count % _COLOUR_GLANCES == 0 or may_be_in_colour:
            for number, plane in enumerate(self._colours):
                plane.glance(_Glance(*(_colour(each, number) for each in frames)))
        self._count += 1
        if self.settled:
            pause = _SEARCHING if self._brightness.has_news else _WATCHING
        else:
            is_stirring = any(plane.has_news or plane.has_band for plane in (self._brightness, *self._colours))
            pause = _SEARCHING if is_stirring or frame.time < _EARLY else _WAITING
        self._next_glance = frame.time + pause if frame.time > _OPENING else frame.time

    @property
    def settled(self) -> bool:
        return any(plane.settled for plane in (self._brightness, *self._colours))

    @property
    def _has_news_in_colour(self) -> bool:
        return any(plane.has_news for plane in self._colours)

    def bands(self) -> list[Band]:
        """The bands so far. One that shows in several planes is taken from the clearest."""
        found = self._brightness.bands(self._trusted)
        coloured = [band for plane in self._colours for band in plane.bands(self._trusted)]
        for band in sorted(coloured, key=lambda each: -each.energy):
            same = [other for other in found if other.shares_rows(band)]
            if all(other.energy < _COLOUR_DISCOUNT * band.energy for other in same):
                found = [other for other in found if other not in same] + [band]
        return found


def _colour(frame: Frame, number: int) -> Frame:
    assert frame.chroma is not None
    height, width = frame.pixels.shape
    return Frame(frame.time, cv2.resize(frame.chroma[number], None, fx=2, fy=2)[:height, :width])

"""Finding speech by its loudness against the local background, and cutting it at pauses."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from tickerasr.filters import moving_mean, runs_of

FRAME_SHIFT = 0.01  # seconds between levels
_HOP = 1000  # levels
_REACH = 4000  # the threshold follows the 80 s around each 10 s
_SILENT = 10.0  # dB over one 16-bit step
_LEAST_RANGE = 7.0  # dB
_MOST_RANGE = 50.0  # dB


class Span(NamedTuple):
    start: float
    end: float

    @property
    def duration(self) -> float:
        return self.end - self.start

    def overlap(self, other: "Span") -> float:
        return max(min(self.end, other.end) - max(self.start, other.start), 0)


def levels(blocks: Iterable[np.ndarray], rate: int) -> np.ndarray:
    """Loudness in dB for each FRAME_SHIFT, with hum and rumble played down."""
    size = round(rate * FRAME_SHIFT)
    parts = [np.zeros(0)]
    rest = np.zeros(1, np.float32)
    for block in blocks:
        samples = np.concatenate([rest, block.astype(np.float32)])
        count = (len(samples) - 1) // size * size
        emphasised = samples[1 : count + 1] - 0.9 * samples[:count]
        parts.append(emphasised.reshape(-1, size).var(axis=1))
        rest = samples[count:]
    return np.asarray(10 * np.log10(np.maximum(moving_mean(np.concatenate(parts), 3), 0) + 1e-2))


def speech_spans(loudness: np.ndarray, min_pause: float = 0.25, min_speech: float = 0.12) -> list[Span]:
    if not len(loudness):
        return []
    marks = np.arange(0, len(loudness) + _HOP, _HOP)
    thresholds = [_threshold(loudness[max(mark - _REACH, 0) : mark + _REACH]) for mark in marks]
    loud = loudness > np.interp(np.arange(len(loudness)), marks, thresholds)
    spans: list[Span] = []
    for start, end in (runs_of(loud) * FRAME_SHIFT).tolist():
        if end - start < 0.045:  # a click
            continue
        if spans and start - spans[-1].end < min_pause:
            start = spans.pop().start
        spans.append(Span(round(start, 2), round(end, 2)))
    return [span for span in spans if span.duration >= min_speech]


def _threshold(loudness: np.ndarray) -> float:
    quiet, loud = np.percentile(loudness, [4, 97])
    if loud - quiet < _LEAST_RANGE:  # steady noise, or silence
        return float(loud + _LEAST_RANGE)
    quiet = max(quiet, loud - _MOST_RANGE)
    return float(max(quiet + 0.35 * (loud - quiet), _SILENT))


def chunks(loudness: np.ndarray, longest: float = 20.0, pause: float = 1.0, margin: float = 0.3) -> list[Span]:
    """Stretches of speech to decode, with a little silence around each, cut where it is quietest if too long."""
    smooth = moving_mean(loudness, 20)
    result = []
    for span in speech_spans(loudness, max(pause, 2 * margin)):
        start, end = max(span.start - margin, 0), min(span.end + margin, len(loudness) * FRAME_SHIFT)
        while end - start > longest:
            first, last = (
                round(time / FRAME_SHIFT) for time in (start + longest / 3, min(start + longest, end - longest / 4))
            )
            cut = (first + int(smooth[first:last].argmin())) * FRAME_SHIFT
            result.append(Span(round(start, 2), round(cut, 2)))
            start = cut
        result.append(Span(round(start, 2), round(end, 2)))
    return result

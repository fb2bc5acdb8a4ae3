"""Finding speech among music, tones and noise, and cutting it at pauses."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tickerasr.filters import moving_mean, runs_of
from tickerasr.media.audio import RATE
from tickerasr.media.sound import regrouped
from tickerasr.speech.audio.detector import STEP, Detector
from tickerasr.timed.spans import Span

FRAME_SHIFT = 0.01  # seconds
_BLOCK = 1000 * STEP  # samples: 32 s, which is whole frames too
# The detector's probabilities. Speech goes on while it is possible, must be likely somewhere, and needs a sure frame
# near it. Music is likely speech now and then, but hardly ever sure.
_POSSIBLE = 0.15
_LIKELY = 0.5
_SURE = 0.9
_NEAR = 100  # frames
_LATE_END = 5  # frames for which the detector holds on after a voice has stopped
_SPEECH_DB = 40.0  # what being speech adds to a frame's level, where the best place for a cut is looked for
_CUT_FRAMES = 20
_LETTER_REACH = 0.3  # seconds
_LETTER_RANGE = 50.0  # dB
_LETTER_EDGE = 0.35  # of the way from the background to the loudest
_LOUD_PERCENTILE = 90
_QUIETER_VOICE = 15.0  # dB, which is more than one voice varies from phrase to phrase


def levels(samples: np.ndarray) -> np.ndarray:
    """Loudness in dB for each FRAME_SHIFT, with hum and rumble played down."""
    size = round(RATE * FRAME_SHIFT)
    sound = np.concatenate([np.zeros(1), samples[: len(samples) // size * size]], dtype=np.float32)
    energies = (sound[1:] - 0.9 * sound[:-1]).reshape(-1, size).var(axis=1)
    return np.asarray(10 * np.log10(np.maximum(moving_mean(energies, 3), 0) + 1e-2))


@dataclass(frozen=True, eq=False)
class Detection:
    """Of each FRAME_SHIFT of a recording: the probability that it is speech, and its level."""

    chances: np.ndarray
    loudness: np.ndarray

    @property
    def duration(self) -> float:
        return round(len(self.chances) * FRAME_SHIFT, 2)

    def spans(self, min_pause: float = 0.25, sure: float = _SURE) -> list[Span]:
        spans: list[Span] = []
        for first, end in runs_of(self.chances > _POSSIBLE).tolist():
            around = self.chances[max(first - _NEAR, 0) : end + _NEAR]
            if self.chances[first:end].max() < _LIKELY or around.max() < sure:
                continue
            last = end if end == len(self.chances) else max(end - _LATE_END, first + 1)
            start = first * FRAME_SHIFT
            if spans and start - spans[-1].end < min_pause:
                start = spans.pop().start
            spans.append(Span(round(start, 2), round(last * FRAME_SHIFT, 2)))
        return spans

    def chunks(self, longest: float = 20.0, pause: float = 1.0, margin: float = 0.3) -> list[Span]:
        """Stretches of speech to decode, with a little silence around each, cut at the clearest pause if too long."""
        voice = moving_mean(self.loudness + _SPEECH_DB * self.chances, _CUT_FRAMES)
        result = []
        for span in self.spans(max(pause, 2 * margin)):
            start, end = max(span.start - margin, 0), min(span.end + margin, self.duration)
            while end - start > longest:
                first, last = (
                    round(time / FRAME_SHIFT) for time in (start + longest / 3, min(start + longest, end - longest / 4))
                )
                cut = (first + int(voice[first:last].argmin())) * FRAME_SHIFT
                result.append(Span(round(start, 2), round(cut, 2)))
                start = cut
            result.append(Span(round(start, 2), round(end, 2)))
        return result

    def letters(self) -> Span | None:
        """From the first sound of spoken letters to the last. The detector finds them, and loudness their edges.

        Its own are too rough for a letter, and it is seldom sure of so short a sound.
        """
        spans = self.spans(sure=_LIKELY)
        if not spans:
            return None
        near = _frames(Span(max(spans[0].start - _LETTER_REACH, 0), spans[-1].end + _LETTER_REACH))
        quiet, loud = np.percentile(self.loudness, 4), np.percentile(self.loudness[near], 97)
        quiet = np.clip(quiet, loud - _LETTER_RANGE, loud)
        heard = np.flatnonzero(self.loudness[near] >= quiet + _LETTER_EDGE * (loud - quiet)) + near.start
        return Span(round(int(heard[0]) * FRAME_SHIFT, 2), round((int(heard[-1]) + 1) * FRAME_SHIFT, 2))

    def levelling(self) -> "Levelling":
        spans = self.spans()
        if not spans:
            return Levelling(np.zeros(1), np.zeros(1))
        own = np.array([np.percentile(self.loudness[_frames(span)], _LOUD_PERCENTILE) for span in spans])
        usual = np.percentile(own, _LOUD_PERCENTILE, weights=[span.duration for span in spans], method="inverted_cdf")
        return Levelling(np.ravel(spans), np.repeat(np.where(usual - own > _QUIETER_VOICE, usual - own, 0), 2))

    def may_be_speech(self, span: Span) -> bool:
        return bool((self.chances[_frames(span)] > _POSSIBLE).any())


class Levelling(NamedTuple):
    """Brings a far quieter voice up to a recording's loud speech. A recogniser takes them at one level."""

    times: np.ndarray
    decibels: np.ndarray

    def __call__(self, samples: np.ndarray, span: Span) -> np.ndarray:
        gains = np.interp(np.linspace(*span, len(samples)), self.times, self.decibels)
        return np.asarray(samples * 10 ** (gains / 20), np.float32)


def _frames(span: Span) -> slice:
    return slice(round(span.start / FRAME_SHIFT), round(span.end / FRAME_SHIFT))


def detect_speech(blocks: Iterable[np.ndarray]) -> Detection:
    """The samples are at RATE."""
    detector = Detector()
    chances = [np.zeros(0, np.float32)]
    loudness = [np.zeros(0, np.float32)]
    for block in regrouped(blocks, _BLOCK):
        loudness.append(levels(block))
        middles = (np.arange(len(loudness[-1])) + 0.5) * FRAME_SHIFT * RATE
        chances.append(detector(block)[(middles // STEP).astype(int)])
    return Detection(np.concatenate(chances), np.concatenate(loudness))

"""Finding a synthetic reading of a text in a recording, by subsequence dynamic time warping. It needs no model."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tickerasr.filters import moving_mean
from tickerasr.media.audio import RATE, audio_blocks, read_audio, wav_length
from tickerasr.speech.audio.mfcc import MfccOptions, mfcc

FRAME_SHIFT = 0.02  # seconds between frames
_MFCC = MfccOptions(frame_length=40.0, frame_shift=1000 * FRAME_SHIFT, num_ceps=10, low_freq=60.0, high_freq=7000.0)
_NOISE_FLOOR = 0.015  # of the sound's RMS. It hides the difference between synthetic silence and a room's
_DELTA_WEIGHT = 0.7
_NORMALISING_FRAMES = 1500  # half a minute, so that it follows changes of speaker and music
_LEAST_DEVIATION = 2.0  # of a cepstrum; it keeps silence and steady noise from being scaled up to look like speech
# What a path pays, in units of similarity, when a frame of the reading advances the recording by 0, 1 or 2 frames.
_ADVANCE_COSTS = (0.12, 0.0, 0.06)
_PAUSE_COST = 0.3  # between words, it may also wait out a pause
_PAUSE_FRAME_COST = 0.06
_PART_SECONDS = 900
_PARTS_KEPT = 8


class Match(NamedTuple):
    frames: np.ndarray  # for each frame of the reading, the frame of the recording
    similarities: np.ndarray  # of those pairs of frames
    sureness: float  # how far the path leads the best one elsewhere, scaled so that chance gives the same at any length


def frames_of(blocks: Iterable[np.ndarray]) -> np.ndarray:
    """Cepstra and their deltas, normalised so that a dot product of two frames compares sounds and not voices."""
    hop = round(FRAME_SHIFT * RATE)
    parts = [np.zeros((0, _MFCC.num_ceps), np.float32)]
    rest = np.zeros(0, np.float32)
    for block in blocks:
        samples = np.concatenate([rest, block])
        floor = max(_NOISE_FLOOR * float(samples.std()), 1.0) if len(samples) else 1.0
        parts.append(mfcc(samples, replace(_MFCC, dither=floor)))
        rest = samples[len(parts[-1]) * hop :]
    cepstra = np.vstack(parts)
    if len(cepstra) < 2:
        return np.zeros((0, 2 * _MFCC.num_ceps), np.float32)
    cepstra -= moving_mean(cepstra, _NORMALISING_FRAMES)
    cepstra /= np.maximum(np.sqrt(np.maximum(moving_mean(cepstra**2, _NORMALISING_FRAMES), 0)), _LEAST_DEVIATION)
    deltas = np.gradient(cepstra, axis=0)
    deltas *= _DELTA_WEIGHT / max(float(deltas.std()), 1e-6)
    frames = np.hstack([cepstra, deltas])
    return np.asarray(frames / np.maximum(np.linalg.norm(frames, axis=1, keepdims=True), 1e-6))


class RecordingFrames:
    """A long recording's frames are made part by part as they are asked for, and only the latest parts are kept."""

    def __init__(self, sound: Path) -> None:
        self._sound = sound
        self._part = lru_cache(maxsize=_PARTS_KEPT)(self._read_part)
        self._seconds = wav_length(sound) / RATE
        self._is_whole = self._seconds <= _PART_SECONDS
        self.count = len(self._part(0)) if self._is_whole else int(self._seconds / FRAME_SHIFT)

    def between(self, first: int, end: int) -> np.ndarray:
        size = round(_PART_SECONDS / FRAME_SHIFT)
        end = max(min(end, self.count), first)
        if self._is_whole:
            return self._part(0)[first:end]
        numbers = range(first // size, end // size + 1)
        return np.vstack([self._part(at)[max(first - at * size, 0) : min(end - at * size, size)] for at in numbers])

    def _read_part(self, number: int) -> np.ndarray:
        if self._is_whole:
            return frames_of(audio_blocks(self._sound))
        start = number * _PART_SECONDS
        # A second more, so that the part's last frames have all their samples.
        samples = read_audio(self._sound, RATE, start, start + _PART_SECONDS + 1)
        return frames_of(np.array_split(samples, max(len(samples) // (30 * RATE), 1)))


def best_match(reading: np.ndarray, word_starts: Sequence[int], recording: np.ndarray) -> Match:
    """The stretch of `recording` that sounds most like `reading`, all of whose frames are matched."""
    totals = reading @ recording.T
    # Some frames are a little like everything. Without the means, only what sets a pair of frames apart counts.
    row_means = totals.mean(axis=1)
    totals -= row_means[:, None]
    column_means = totals.mean(axis=0)
    totals -= column_means
    may_pause = set(word_starts)
    waiting = np.arange(len(recording), dtype=np.float32) * np.float32(_PAUSE_FRAME_COST)
    for row in range(1, len(reading)):
        before = totals[row - 1]
        best = before - _ADVANCE_COSTS[0]
        np.maximum(best[1:], before[:-1], out=best[1:])
        np.maximum(best[2:], before[:-2] - _ADVANCE_COSTS[2], out=best[2:])
        if row in may_pause:
            np.maximum(best, np.maximum.accumulate(before + waiting) - waiting - _PAUSE_COST, out=best)
        totals[row] += best
    frames = _trace_back(totals, may_pause, waiting)
    similarities = (reading * recording[frames]).sum(axis=1) - row_means - column_means[frames]
    return Match(frames, similarities, _sureness(totals[-1], frames))


def _trace_back(totals: np.ndarray, may_pause: set[int], waiting: np.ndarray) -> np.ndarray:
    frames = [int(totals[-1].argmax())]
    for row in range(len(totals) - 1, 0, -1):
        before = totals[row - 1]
        at = frames[-1]
        steps = [(before[at - step] - cost, at - step) for step, cost in enumerate(_ADVANCE_COSTS) if step <= at]
        if row in may_pause:
            waited = before[: at + 1] + waiting[: at + 1] - waiting[at] - _PAUSE_COST
            steps.append((waited.max(), int(waited.argmax())))
        frames.append(max(steps)[1])
    return np.array(frames[::-1])


def _sureness(endings: np.ndarray, frames: np.ndarray) -> float:
    """Paths that end near the best one share most of it, so only the others are its rivals."""
    reach = max((frames[-1] - frames[0]) * 3 // 4, round(2 / FRAME_SHIFT))
    rivals = np.concatenate([endings[: max(frames[-1] - reach, 0)], endings[frames[-1] + reach :]])
    if len(rivals) < len(frames):  # the recording has no room for another path
        return 0.0
    return float((endings.max() - rivals.max()) / np.sqrt(len(frames)))

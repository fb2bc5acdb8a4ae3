"""Sound of any length to rows of an encoder's values, one every 20 ms."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Generic, TypeVar

import numpy as np
import scipy

from tickerasr.filters import moving_mean
from tickerasr.media.audio import RATE
from tickerasr.speech.audio.speech import FRAME_SHIFT, levels
from tickerasr.speech.encoder.runtime import Session
from tickerasr.speech.encoder.spec import EncoderSpec
from tickerasr.work.jobs.allotment import allowed_cores
from tickerasr.work.threads import ahead

SECONDS_PER_ROW = 0.02
ROW_TYPE = np.dtype("<f2")
ROW_SAMPLES = round(SECONDS_PER_ROW * RATE)
# In rows. Attention costs the square of a window's length.
_LONGEST_WINDOW = 1000
_SHORTEST_WINDOW = 500  # that a longer stretch is cut into
_CONTEXT = 25  # heard on either side of a cut
_PAUSE = 10  # over which loudness is averaged to find a cut

K = TypeVar("K")


@dataclass(eq=False)
class _Group(Generic[K]):
    keys: list[K] = field(default_factory=list)
    sounds: list[np.ndarray] = field(default_factory=list)  # each but the last is a whole number of rows


class Encoder:
    def __init__(self, spec: EncoderSpec, threads: int) -> None:
        """Each thread takes a window of its own, which scales better than sharing out a window's products."""
        checkpoint = spec.checkpoint()
        self._session = Session(checkpoint, spec.layers, 1)
        self._threads = threads
        self._least_heard = round(checkpoint.architecture.least_seconds / SECONDS_PER_ROW)
        self.width = checkpoint.architecture.width
        self.on_gpu = self._session.on_gpu

    def utterances(self, sounds: Iterable[tuple[K, np.ndarray]], rate: int = RATE) -> Iterator[tuple[K, np.ndarray]]:
        """Each one's rows. Short ones are heard together, as in a recording, which is quicker than filling each."""
        groups = _grouped(((key, _resampled(samples, rate)) for key, samples in sounds), self._least_heard)
        for group, blocks in self.streams((group, group.sounds) for group in groups):
            ends = np.cumsum([len(samples) // ROW_SAMPLES for samples in group.sounds])
            yield from zip(group.keys, np.split(np.vstack(list(blocks)), ends[:-1]), strict=True)

    def streams(self, sounds: Iterable[tuple[K, Iterable[np.ndarray]]]) -> Iterator[tuple[K, Iterator[np.ndarray]]]:
        """From blocks of samples to blocks of rows, holding only a few windows at a time."""
        every = ((key, window) for key, blocks in sounds for window in windows(blocks))
        done = ahead(lambda item: (item[0], self._rows(*item[1])), every, self._threads)
        for key, group in itertools.groupby(done, lambda item: item[0]):
            yield key, (rows for _, rows in group)

    def _rows(self, samples: np.ndarray, kept: slice) -> np.ndarray:
        """The mean of the layers, each of which is first brought to the same scale."""
        if kept.start == kept.stop:
            return np.zeros((0, self.width), ROW_TYPE)
        size = max(len(samples) // ROW_SAMPLES + 2, self._least_heard) * ROW_SAMPLES  # some give a row too few
        layers = self._session(np.pad(samples, (0, size - len(samples))))
        return np.asarray(np.mean([normalised(each[kept]) for each in layers], axis=0), ROW_TYPE)


def normalised(rows: np.ndarray) -> np.ndarray:
    centred = rows - rows.mean(axis=1, keepdims=True)
    return np.asarray(centred / (centred.std(axis=1, keepdims=True) + 1e-6))


@lru_cache(maxsize=2)
def shared_encoder(spec: EncoderSpec) -> Encoder:
    return Encoder(spec, allowed_cores())


def windows(blocks: Iterable[np.ndarray]) -> Iterator[tuple[np.ndarray, slice]]:
    """Stretches of the sound, each with the rows that are to be taken from it. Cuts go where it is quietest."""
    held = np.zeros(0, np.int16)
    first = 0  # the rows before this are only context
    for block in blocks:
        held = np.concatenate([held, block])
        while len(held) // ROW_SAMPLES - first > _LONGEST_WINDOW + _SHORTEST_WINDOW:
            cut = _quietest(held, first + _SHORTEST_WINDOW, first + _LONGEST_WINDOW)
            yield held[: (cut + _CONTEXT) * ROW_SAMPLES], slice(first, cut)
            held = held[(cut - _CONTEXT) * ROW_SAMPLES :]
            first = _CONTEXT
    end = len(held) // ROW_SAMPLES
    if end - first > _LONGEST_WINDOW:
        cut = _quietest(held, first + _SHORTEST_WINDOW, end - _SHORTEST_WINDOW + 1)
        yield held[: (cut + _CONTEXT) * ROW_SAMPLES], slice(first, cut)
        yield held[(cut - _CONTEXT) * ROW_SAMPLES :], slice(_CONTEXT, _CONTEXT + end - cut)
    else:
        yield held, slice(first, end)


def _grouped(sounds: Iterable[tuple[K, np.ndarray]], least_rows: int) -> Iterator[_Group[K]]:
    group: _Group[K] = _Group()
    for key, samples in sounds:
        if group.sounds:
            last = group.sounds[-1]
            group.sounds[-1] = last[: len(last) // ROW_SAMPLES * ROW_SAMPLES]
        group.keys.append(key)
        group.sounds.append(samples)
        if sum(map(len, group.sounds)) >= least_rows * ROW_SAMPLES:
            yield group
            group = _Group()
    if group.keys:
        yield group


def _quietest(samples: np.ndarray, first: int, end: int) -> int:
    per_row = round(SECONDS_PER_ROW / FRAME_SHIFT)
    loudness = levels(samples[first * ROW_SAMPLES : end * ROW_SAMPLES])
    return first + int(moving_mean(loudness, _PAUSE * per_row)[::per_row].argmin())


def _resampled(samples: np.ndarray, rate: int) -> np.ndarray:
    if rate == RATE or not len(samples):
        return samples
    return np.asarray(scipy.signal.resample_poly(samples.astype(float), RATE, rate))

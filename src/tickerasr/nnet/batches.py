"""Batches of chunks, read from random places in the example files and partly masked (Park et al. 2019)."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.nnet.inputs import NUM_BANKS, middles
from tickerasr.nnet.tdnn import MARGIN, STRIDE, stacked

CHUNK_STEPS = 64
_CHUNK_FRAMES = STRIDE * CHUNK_STEPS + 2 * MARGIN
_MOST_PHONES = 48  # in a chunk. Only a wrong alignment has more
_TRIES = 100
_TOLERANCE = 5  # frames by which a phone may start early or end late
_BANK_MASKS = 2
_WIDEST_BANK_MASK = 8
_TIME_MASKS = 2  # frames
_LONGEST_TIME_MASK = 8  # frames
_MOST_PROJECTED_MASKED = 0.3  # of those features
_TILT = 0.15  # the deviation of a random level and slope of the filter banks


class Batch(NamedTuple):
    inputs: np.ndarray  # [chunk, step, stacked frames]
    states: np.ndarray  # [chunk, step]
    phones: np.ndarray  # [chunk, 1 + phone]
    allowed: np.ndarray  # [chunk, step, phone]
    dropout: np.ndarray  # [layer, chunk, 1, unit]


class Batches:
    """A batch depends only on its number, so training that is resumed goes on as it would have."""

    def __init__(self, paths: Sequence[Path], record: np.dtype, size: int, shape: tuple[int, int], dropout: float):
        """`shape` is the network's layers and width."""
        self._paths = paths
        self._record = record
        self._dropout = dropout
        self._dropout_shape = (shape[0], size, 1, shape[1])
        self._places = np.array([max(path.stat().st_size // record.itemsize - _CHUNK_FRAMES, 0) for path in paths])
        if not self._places.any():
            raise TickerAsrError("There is too little aligned speech to train a network on. Add recordings.")

    def __call__(self, number: int) -> Batch:
        rng = np.random.default_rng(number)
        chunks = [self._chunk(rng) for _ in range(self._dropout_shape[1])]
        inputs = np.array([_masked(chunk["inputs"], rng) for chunk in chunks])
        states = np.array([middles(chunk["state"][MARGIN:-MARGIN]) for chunk in chunks])
        phones, allowed = map(np.array, zip(*map(_phones, chunks), strict=True))
        kept = rng.random(self._dropout_shape, np.float32) >= self._dropout
        return Batch(stacked(inputs), states, phones, allowed, kept / np.float32(1 - self._dropout))

    def _chunk(self, rng: np.random.Generator) -> np.ndarray:
        for _ in range(_TRIES):
            file = rng.choice(len(self._paths), p=self._places / self._places.sum())
            offset = int(rng.integers(self._places[file])) * self._record.itemsize
            chunk = np.fromfile(self._paths[file], self._record, _CHUNK_FRAMES, offset=offset)
            if chunk["starts"].sum() < _MOST_PHONES:
                return chunk
        raise TickerAsrError("The alignments have over 24 phones a second. Check that the text belongs to the audio.")


def _phones(chunk: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The phones from the middle of the step before the chunk, and the steps at which each may be under way."""
    frames = chunk[MARGIN + STRIDE // 2 - STRIDE :]
    starts = np.concatenate([[0], 1 + np.flatnonzero(frames["starts"][1:])])
    ends = np.append(starts[1:], len(frames))
    phones = np.zeros(1 + _MOST_PHONES, np.int32)
    phones[0] = frames["before"][0]
    phones[1 : 1 + len(starts)] = frames["phone"][starts]
    times = STRIDE * np.arange(1, CHUNK_STEPS + 1)[:, None]
    allowed = np.zeros((CHUNK_STEPS, _MOST_PHONES), bool)
    allowed[:, : len(starts)] = (starts - _TOLERANCE <= times) & (times < ends + _TOLERANCE)
    return phones, allowed


def _masked(stored: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    inputs = stored.astype(np.float32)
    banks = inputs[:, :NUM_BANKS]
    projected = inputs[:, NUM_BANKS:]
    banks += rng.normal(0, _TILT) + rng.normal(0, _TILT) * np.linspace(-1, 1, NUM_BANKS, dtype=np.float32)
    for width in rng.integers(_WIDEST_BANK_MASK + 1, size=_BANK_MASKS):
        first = rng.integers(NUM_BANKS - width + 1)
        banks[:, first : first + width] = 0
    projected *= rng.random(projected.shape[1]) >= rng.uniform(0, _MOST_PROJECTED_MASKED)
    for length in rng.integers(_LONGEST_TIME_MASK + 1, size=_TIME_MASKS):
        first = rng.integers(len(inputs) - length + 1)
        inputs[first : first + length] = 0
    return inputs

"""Batches of chunks, read from random places in the example files."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.hmm.system import System
from tickerasr.speech.nnet.breaks import opens_a_word
from tickerasr.speech.nnet.inputs import middles
from tickerasr.speech.nnet.tdnn import MARGIN, STRIDE

CHUNK_OUTPUTS = 64
CHUNK_FRAMES = STRIDE * CHUNK_OUTPUTS + 2 * MARGIN
# Of a frame. `phone` and `before` are classes, `starts` marks a phone's first frame, and `opens` a word's first phone.
LABELS = [("state", "<i4"), ("phone", "<u2"), ("before", "<u2"), ("starts", "?"), ("opens", "?")]
_MOST_PHONES = 48  # in a chunk. Only a wrong alignment has more
_TRIES = 100
_TIME_MASKS = 2
_TOLERANCE = 5  # frames by which a phone may start early or end late


class Chunk(NamedTuple):
    labels: np.ndarray  # a record for each frame, with the margins
    inputs: np.ndarray  # a row for each step, partly masked (Park et al. 2019)


class Examples(Protocol):
    num_inputs: int

    def draw(self, rng: np.random.Generator) -> Chunk: ...


class Batch(NamedTuple):
    inputs: np.ndarray  # [chunk, step, input]
    states: np.ndarray  # [chunk, step]
    phones: np.ndarray  # [chunk, 1 + phone]
    opens: np.ndarray  # [chunk, phone]
    allowed: np.ndarray  # [chunk, step, phone]
    dropout: np.ndarray  # [layer, chunk, 1, unit]


def mask_times(inputs: np.ndarray, longest: int, rng: np.random.Generator) -> None:
    """Silence some runs of up to `longest` rows."""
    for length in rng.integers(longest + 1, size=_TIME_MASKS):
        first = rng.integers(len(inputs) - length + 1)
        inputs[first : first + length] = 0


def labels_of(
    tids: np.ndarray, frames: np.ndarray, system: System, lang: Lang, classes: np.ndarray, record: np.dtype
) -> np.ndarray:
    """A record for each of these frames of an alignment, with its labels filled in."""
    ids = system.transitions.ids
    starts = ids.starts_phone[tids]
    phones = np.concatenate([[lang.optional_silence], ids.phone[tids[starts]]])
    said = classes[phones]
    number = np.cumsum(starts)[frames]
    records = np.zeros(len(frames), record)
    records["state"] = ids.pdf[tids[frames]]
    records["phone"] = said[number]
    records["before"] = said[number - 1]
    records["starts"] = np.diff(number, prepend=0) > 0
    records["opens"] = opens_a_word(phones, lang)[number - 1]
    return records


class Places:
    """Runs of `length` records, from anywhere in the files."""

    def __init__(self, paths: Sequence[Path], record: np.dtype, length: int) -> None:
        self._paths = paths
        self._record = record
        self._length = length
        self._counts = np.array([max(path.stat().st_size // record.itemsize - length, 0) for path in paths])
        if not self._counts.any():
            raise TickerAsrError("There is too little aligned speech to train a network on. Add recordings.")

    def draw(self, rng: np.random.Generator) -> tuple[Path, np.ndarray]:
        file = rng.choice(len(self._paths), p=self._counts / self._counts.sum())
        offset = int(rng.integers(self._counts[file])) * self._record.itemsize
        return self._paths[file], np.fromfile(self._paths[file], self._record, self._length, offset=offset)


class Batches:
    """A batch depends only on its number, so training that is resumed goes on as it would have."""

    def __init__(self, examples: Examples, size: int, shape: tuple[int, int], dropout: float):
        """`shape` is the network's layers and width."""
        self._examples = examples
        self._dropout = dropout
        self._dropout_shape = (shape[0], size, 1, shape[1])

    def __call__(self, number: int) -> Batch:
        rng = np.random.default_rng(number)
        chunks = [self._chunk(rng) for _ in range(self._dropout_shape[1])]
        inputs = np.array([chunk.inputs for chunk in chunks])
        states = np.array([middles(chunk.labels["state"][MARGIN:-MARGIN]) for chunk in chunks])
        phones, opens, allowed = map(np.array, zip(*(_phones(chunk.labels) for chunk in chunks), strict=True))
        kept = rng.random(self._dropout_shape, np.float32) >= self._dropout
        return Batch(inputs, states, phones, opens, allowed, kept / np.float32(1 - self._dropout))

    def _chunk(self, rng: np.random.Generator) -> Chunk:
        for _ in range(_TRIES):
            chunk = self._examples.draw(rng)
            if chunk.labels["starts"].sum() < _MOST_PHONES:
                return chunk
        raise TickerAsrError("The alignments have over 24 phones a second. Check that the text belongs to the audio.")


def _phones(chunk: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The phones from the middle of the step before the chunk, which open words, and when each may be under way."""
    frames = chunk[MARGIN + STRIDE // 2 - STRIDE :]
    starts = np.concatenate([[0], 1 + np.flatnonzero(frames["starts"][1:])])
    ends = np.append(starts[1:], len(frames))
    phones = np.zeros(1 + _MOST_PHONES, np.int32)
    phones[0] = frames["before"][0]
    phones[1 : 1 + len(starts)] = frames["phone"][starts]
    opens = np.zeros(_MOST_PHONES, bool)
    opens[: len(starts)] = frames["opens"][starts]
    times = STRIDE * np.arange(1, CHUNK_OUTPUTS + 1)[:, None]
    allowed = np.zeros((CHUNK_OUTPUTS, _MOST_PHONES), bool)
    allowed[:, : len(starts)] = (starts - _TOLERANCE <= times) & (times < ends + _TOLERANCE)
    return phones, opens, allowed

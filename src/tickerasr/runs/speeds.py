"""How fast this machine is at the kinds of work that a run does, from trials of a second or so each."""

import statistics
import time
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.media.audio import RATE
from tickerasr.media.process import Decoding, source
from tickerasr.speech.encoder.runtime import Session
from tickerasr.speech.encoder.spec import EncoderSpec

_USUAL_TRIAL = 0.0225  # seconds, on the machine of the figures in `costs`
_WINDOW = 10.0  # seconds in an encoder's shortest window
_DECODED = 4.0  # seconds of a video


class Speeds(NamedTuple):
    slowness: float = 1.0  # of ordinary code, against the usual machine
    encoding: float = 0.04  # core seconds for a second of sound
    decoding: float = 0.06  # core seconds for a second of video


def measure_speeds(encoder: EncoderSpec | None, videos: Sequence[Path]) -> Speeds:
    """A shared machine has slow spells, so ordinary code is tried both before and after the rest."""
    speeds = Speeds(_slowness())
    if encoder:
        session = Session(encoder.checkpoint(), encoder.layers, 1)
        noise = np.random.default_rng(0).normal(0, 1000, round(_WINDOW * RATE)).astype(np.int16)
        session(noise[:RATE])  # the first call is slower
        speeds = speeds._replace(encoding=_seconds(partial(session, noise)) / _WINDOW)
    if videos:
        speeds = speeds._replace(decoding=float(np.mean([_decoding(path) for path in videos])))
    return speeds._replace(slowness=min(speeds.slowness, _slowness()))


def _slowness() -> float:
    """The mean over several kinds of work, since a busy neighbour slows a Python loop far more than it slows a run."""
    rng = np.random.default_rng(0)
    large = rng.random(4_000_000, np.float32)
    trials = (
        _loop,
        partial(zlib.compress, rng.integers(0, 16, 300_000, np.uint8).tobytes()),
        partial(sorted, rng.random(100_000).tolist()),
        partial(large.__getitem__, rng.integers(0, len(large), 2_000_000)),
    )
    seconds = [min(_seconds(trial) for _ in range(3)) for trial in trials]
    return statistics.geometric_mean(seconds) / _USUAL_TRIAL


def _seconds(action: Callable[[], object]) -> float:
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def _loop() -> None:
    counts: dict[int, int] = {}
    for number in range(400_000):
        counts[number % 997] = counts.get(number % 997, 0) + number


def _decoding(path: Path) -> float:
    def decode(seconds: float) -> None:
        with suppress(TickerAsrError), Decoding(path, source(path, threads=1).output("-", f="null", t=seconds)) as run:
            run.finish()

    return max(_seconds(partial(decode, _DECODED)) - _seconds(partial(decode, 0)), 0) / _DECODED

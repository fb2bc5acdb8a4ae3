"""Silero's pretrained voice activity detector, from the file in its makers' package. It is under the MIT licence."""

import importlib.util
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tickerasr.errors import TickerAsrError
from tickerasr.filters import moving_mean
from tickerasr.runtime import open_session

STEP = 512  # samples at 16 kHz for each of its answers
_CONTEXT = 64  # samples before a step that it hears too
_STATE = (1, 1, 128)
_FILE = "silero_vad_16k_sequence.onnx"
_LEVEL = 0.1  # of full scale, to which the loudest step of each second is brought
_LEVELLED_STEPS = 31
_MOST_GAIN = 100.0  # or the last bit's noise would be all that it heard of silence


class Detector:
    """Hears one recording, block after block."""

    def __init__(self) -> None:
        self._before = np.zeros(_CONTEXT, np.float32)
        self._state: Iterable[np.ndarray] = np.zeros((2, *_STATE), np.float32)

    def __call__(self, samples: np.ndarray) -> np.ndarray:
        """The probability of speech in each step. Every block but the last must be of whole steps."""
        sound = np.concatenate([self._before, samples / 32768, np.zeros(-len(samples) % STEP)], dtype=np.float32)
        self._before = sound[-_CONTEXT:]
        steps = sliding_window_view(sound, _CONTEXT + STEP)[::STEP]
        hidden, cell = self._state
        inputs = {"input": _levelled(steps), "h": hidden, "c": cell}
        chances, *self._state = _session().run(["speech_probs", "hn", "cn"], inputs)
        return np.asarray(chances).ravel()


def _levelled(steps: np.ndarray) -> np.ndarray:
    """Left as it is, it misses up to a tenth of a voice that is 30 dB under the one before."""
    deviations = np.pad(steps.std(axis=1), _LEVELLED_STEPS // 2, "edge")
    peaks = moving_mean(sliding_window_view(deviations, _LEVELLED_STEPS).max(axis=1), _LEVELLED_STEPS // 2)
    return np.asarray(steps * (_LEVEL / np.maximum(peaks, _LEVEL / _MOST_GAIN))[:, None], np.float32)


@cache
def _session() -> Any:
    """The package can't be imported or depended on, as it asks for PyTorch. So our wheel carries the file."""
    package = importlib.util.find_spec("silero_vad")
    places = [Path(__file__).parent, *([Path(package.origin).parent / "data"] if package and package.origin else [])]
    for path in (place / _FILE for place in places):
        if path.is_file():
            return open_session(path)
    raise TickerAsrError(
        f"The speech detector, {_FILE}, is missing. In a checkout, run tools/setup.sh. "
        "Elsewhere: pip install --no-deps 'silero-vad==6.3'"
    )

"""Synthetic speech, from the espeak-ng library."""

import ctypes
from typing import Any, NamedTuple

import numpy as np
import scipy

from tickerasr.media.audio import RATE
from tickerasr.media.espeak import UTF8, espeak

_BY_CHARACTER = 1
_SPEED, _PITCH = 1, 3
_Callback = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.POINTER(ctypes.c_short), ctypes.c_int, ctypes.c_void_p)
_heard: list[np.ndarray] = []


class Voice(NamedTuple):
    variant: str
    speed: int = 160  # words a minute
    pitch: int = 50


TRAINING_VOICES = (
    Voice("m1", 155, 45), Voice("f1", 160, 55), Voice("m3", 170, 50), Voice("f3", 150, 50),
    Voice("m7", 165, 40), Voice("f4", 165, 60), Voice("m4", 150, 55), Voice("m6", 175, 35),
)  # fmt: skip
TEST_VOICES = (Voice("m2", 162, 48), Voice("f2", 158, 52))


@_Callback
def _collect(samples: Any, count: int, events: int) -> int:
    if count > 0:
        _heard.append(np.ctypeslib.as_array(samples, (count,)).copy())
    return 0


def speak(text: str, language: str, voice: Voice, seed: int = 0) -> np.ndarray:
    """Samples at RATE, with no silence at either end. `language` is espeak-ng's name for it."""
    library, rate, _ = espeak(f"{language}+{voice.variant}")
    library.espeak_SetSynthCallback(_collect)
    rng = np.random.default_rng(seed)
    library.espeak_ng_SetRandSeed(seed)
    library.espeak_SetParameter(_SPEED, round(voice.speed * rng.uniform(0.94, 1.06)), 0)
    library.espeak_SetParameter(_PITCH, voice.pitch + int(rng.integers(-5, 6)), 0)
    _heard.clear()
    data = text.encode()
    library.espeak_Synth(data, ctypes.c_size_t(len(data) + 1), 0, _BY_CHARACTER, 0, UTF8, None, None)
    samples = np.trim_zeros(np.concatenate([np.zeros(0, np.int16), *_heard])).astype(np.float32)
    return np.asarray(0.6 * scipy.signal.resample_poly(samples, RATE, rate)) if len(samples) else samples


def with_noise(samples: np.ndarray, level: float, seed: int, lead: float = 0.0) -> np.ndarray:
    """Room noise of RMS `level` under the samples, and `lead` seconds of it either side."""
    padded = np.pad(samples, round(lead * RATE))
    noise = scipy.signal.lfilter([1.0], [1.0, -0.7], np.random.default_rng(seed).standard_normal(len(padded)))
    return np.asarray(padded + level * 0.7 * noise)

"""Synthetic speech, from the espeak-ng library."""

from typing import NamedTuple

import numpy as np
import scipy

from tickerasr.media.audio import RATE
from tickerasr.media.espeak import restart, synthesise


class Voice(NamedTuple):
    variant: str
    speed: int = 160  # words a minute
    pitch: int = 50


TRAINING_VOICES = (
    Voice("m1", 155, 45), Voice("f1", 160, 55), Voice("m3", 170, 50), Voice("f3", 150, 50),
    Voice("m7", 165, 40), Voice("f4", 165, 60), Voice("m4", 150, 55), Voice("m6", 175, 35),
)  # fmt: skip
TEST_VOICES = (Voice("m2", 162, 48), Voice("f2", 158, 52))


def speak(text: str, language: str, voice: Voice, random_seed: int = 0) -> np.ndarray:
    """Samples at RATE, with no silence at either end. `language` is espeak-ng's name for it."""
    restart()  # so that the sound depends on the arguments alone
    rng = np.random.default_rng(random_seed)
    speed = round(voice.speed * rng.uniform(0.94, 1.06))
    pitch = voice.pitch + int(rng.integers(-5, 6))
    return 0.6 * synthesise(text, f"{language}+{voice.variant}", speed, pitch, random_seed).samples


def with_noise(samples: np.ndarray, level: float, random_seed: int, lead: float = 0.0) -> np.ndarray:
    """Room noise of RMS `level` under the samples, and `lead` seconds of it either side."""
    padded = np.pad(samples, round(lead * RATE))
    noise = scipy.signal.lfilter([1.0], [1.0, -0.7], np.random.default_rng(random_seed).standard_normal(len(padded)))
    return np.asarray(padded + level * 0.7 * noise)

"""A bed of music to lay under speech."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from tickerasr.media.audio import RATE, read_audio

_BEAT = 0.5  # seconds
_BEATS_IN_BAR = 4
_SCALE = (0, 2, 4, 5, 7, 9, 11)  # semitones of a major scale
_LOWEST_NOTE = 110.0  # Hz
_HARMONICS = 8


def music_bed(length: int, rms: float, random_seed: int, files: Sequence[Path] = ()) -> np.ndarray:
    """`length` samples from one of the `files`, or of a made-up tune if there are none."""
    tune = read_audio(files[random_seed % len(files)]).astype(np.float32) if files else _made_up_tune(random_seed)
    bed = np.resize(tune, length)
    return np.asarray(bed * rms / max(float(bed.std()), 1e-6))


def _made_up_tune(random_seed: int, bars: int = 24) -> np.ndarray:
    """A chord a bar, a melody note a beat, and a cymbal between the beats."""
    rng = np.random.default_rng(random_seed)
    beat = round(_BEAT * RATE)
    cymbal_decay = np.roll(np.exp(-np.arange(beat) / (0.02 * RATE)), beat // 2)
    parts = []
    for root in rng.integers(0, len(_SCALE), bars):
        chord = sum(_note(root + step, _BEATS_IN_BAR * beat) for step in (0, 2, 4))
        melody = np.concatenate([_note(degree, beat) for degree in rng.integers(7, 19, _BEATS_IN_BAR)])
        cymbals = np.tile(cymbal_decay, _BEATS_IN_BAR) * rng.standard_normal(len(melody))
        parts.append(0.6 * chord + melody + 0.3 * cymbals)
    return np.concatenate(parts).astype(np.float32)


def _note(degree: int, length: int) -> np.ndarray:
    octave, step = divmod(int(degree), len(_SCALE))
    pitch = _LOWEST_NOTE * 2 ** (octave + _SCALE[step] / 12)
    time = np.arange(length) / RATE
    tone = sum(np.sin(2 * np.pi * pitch * harmonic * time) / harmonic for harmonic in range(1, _HARMONICS + 1))
    return np.asarray(tone * np.exp(-2 * time / time[-1]) * np.minimum(time / 0.01, 1))

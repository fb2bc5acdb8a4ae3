"""What a stretch of speech shows of its voice: its mean cepstra, weighed against how they vary within one voice.

The recording itself shows that variation, since a stretch between two pauses is nearly always one person's.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
import scipy

from tickerasr.media.audio import RATE, read_audio
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.audio.spectra import Spectra
from tickerasr.timed.spans import Span

FRAME_SHIFT = 0.02  # seconds
BLOCK = 8  # frames, about a syllable. Its mean varies with what is said
SIZE = 40  # cepstra
_OPTIONS = MfccOptions(frame_shift=1000 * FRAME_SHIFT)
_BANDS = 60
_QUIETEST = 20  # percent of a stretch's frames, which say more about the room than about the voice
_FEWEST_BLOCKS = 3
_PRIOR_BLOCKS = 10.0  # of even variation, so that a few seconds have some too
_EVEN = 15.0  # its variance
_LIFTER = np.sqrt(np.arange(1, SIZE + 1), dtype=np.float32)  # which brings them to about one scale


@dataclass(frozen=True, eq=False)
class Frames:
    """The louder frames of one stretch."""

    times: np.ndarray
    cepstra: np.ndarray

    @classmethod
    def of(cls, sound: Path, span: Span, rate: int = RATE) -> Self:
        samples = read_audio(sound, rate, *span)
        if rate != RATE and len(samples):
            samples = scipy.signal.resample_poly(samples.astype(float), RATE, rate)
        banks = Spectra.of(samples, _OPTIONS).log_mel(_BANDS)
        if not len(banks):
            return cls(np.zeros(0), np.zeros((0, SIZE), np.float32))
        loudness = banks.mean(axis=1)
        loud = np.flatnonzero(loudness >= np.percentile(loudness, _QUIETEST))
        cepstra = scipy.fft.dct(banks[loud], norm="ortho", axis=1)[:, 1 : SIZE + 1] * _LIFTER
        return cls(span.start + (loud + 0.5) * FRAME_SHIFT, cepstra.astype(np.float32))

    @property
    def blocks(self) -> float:
        return len(self.cepstra) / BLOCK


def variation_in(stretches: Sequence[Frames]) -> np.ndarray:
    """The covariance of a block's mean around that of its stretch."""
    scatter, count = _PRIOR_BLOCKS * _EVEN * np.eye(SIZE), _PRIOR_BLOCKS
    for stretch in stretches:
        blocks = int(stretch.blocks)
        if blocks >= _FEWEST_BLOCKS:
            means = stretch.cepstra[: blocks * BLOCK].reshape(blocks, BLOCK, SIZE).mean(axis=1)
            scatter += (means - means.mean(axis=0)).T @ (means - means.mean(axis=0))
            count += blocks - 1
    return np.asarray(scatter / count)


def whitening(variation: np.ndarray) -> np.ndarray:
    """After it, a block lies at a mean squared distance of 1 from its voice."""
    return np.asarray(np.linalg.inv(np.linalg.cholesky(variation)).T / np.sqrt(SIZE))

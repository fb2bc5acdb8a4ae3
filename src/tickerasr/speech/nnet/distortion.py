"""Making one speaker sound like another elsewhere: speed, vocal tract, room, and noise, music or voices behind."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from tickerasr.media.audio import RATE
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.audio.music import music_bed
from tickerasr.speech.audio.spectra import Spectra

_SPEEDS = (0.87, 1.15)
_WARPS = np.linspace(0.88, 1.12, 13).tolist()
_ECHO_SHARE = 0.2  # of the speakers
_BACKGROUND_SHARE = 0.5  # of the speakers
_ECHO_DECAYS = (0.6, 0.85)  # of the power, from one frame to the next
_ECHO_LEVELS = (0.02, 0.3)  # of the speech's power
_ECHO_FRAMES = 24
_SNRS = (8.0, 28.0)  # dB
_NOISE_SLOPES = (-2.0, 1.0)  # powers of the frequency
_TUNES = 4
_TUNE_SECONDS = 16
_BABBLERS = 4


@dataclass(frozen=True)
class Distortion:
    speed: float = 1.0
    warp: float = 1.0
    echo: np.ndarray | None = None  # the power that a frame gives to each later one
    background: str = ""
    snr: float = 0.0
    slope: float = 0.0

    @classmethod
    def random(cls, rng: np.random.Generator) -> Self:
        tail = rng.uniform(*_ECHO_DECAYS) ** np.arange(_ECHO_FRAMES)
        echo = (rng.uniform(*_ECHO_LEVELS) * tail / tail.sum()).astype(np.float32)
        return cls(
            speed=rng.uniform(*_SPEEDS),
            warp=float(rng.choice(_WARPS)),
            echo=echo if rng.random() < _ECHO_SHARE else None,
            background=str(rng.choice(["noise", "music", "voices"])) if rng.random() < _BACKGROUND_SHARE else "",
            snr=rng.uniform(*_SNRS),
            slope=rng.uniform(*_NOISE_SLOPES),
        )

    def rows(self, num_frames: int) -> np.ndarray:
        """The original frame that each new one is taken from."""
        return np.arange(0, num_frames - 1e-6, self.speed).astype(int)

    def __call__(self, spectra: Spectra, voices: Sequence[Spectra], rng: np.random.Generator) -> Spectra:
        rows = self.rows(len(spectra.power))
        dry = spectra.power[rows]
        power = dry.copy()
        for delay, share in enumerate(() if self.echo is None else self.echo[: len(dry) - 1], 1):
            power[delay:] += share * dry[:-delay]
        if self.background:
            behind = self._behind(spectra.options, dry.shape, voices, rng)
            power += behind * np.float32(dry.mean() / max(behind.mean(), 1e-9) * 10 ** (-self.snr / 10))
        gain = np.log((power.sum(axis=1) + 1e-9) / (dry.sum(axis=1) + 1e-9))
        return Spectra(power, spectra.log_energy[rows] + gain, spectra.options)

    def _behind(
        self, options: MfccOptions, shape: tuple[int, ...], voices: Sequence[Spectra], rng: np.random.Generator
    ) -> np.ndarray:
        def looped(power: np.ndarray) -> np.ndarray:
            return np.asarray(power[(rng.integers(len(power)) + np.arange(shape[0])) % len(power)])

        if self.background == "voices":  # backwards, so that no words are in it
            return np.sum([looped(voices[at].power[::-1]) for at in rng.integers(len(voices), size=_BABBLERS)], axis=0)
        if self.background == "music":
            return looped(_tune(int(rng.integers(_TUNES)), options))
        colour = (np.arange(shape[1], dtype=np.float32) + 4) ** np.float32(self.slope)
        return np.asarray(rng.standard_exponential(shape, np.float32) * colour)


@cache
def _tune(number: int, options: MfccOptions) -> np.ndarray:
    # Rendered bulletins take their tunes from the lowest seeds, and a test on those must not have been heard here.
    return Spectra.of(music_bed(_TUNE_SECONDS * RATE, 1000.0, 10_000 + number), options).power

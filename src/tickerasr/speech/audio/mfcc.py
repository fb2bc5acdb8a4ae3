"""Kaldi's MFCCs, by kaldi-native-fbank."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import kaldi_native_fbank as knf
import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.settings import Settings, setting


@dataclass(frozen=True)
class MfccOptions(Settings):
    conf = "mfcc"
    sample_frequency: int = setting(16000, 4000, 96000)
    frame_length: float = setting(25.0, 5, 100)
    frame_shift: float = setting(10.0, 1, 100)
    window_type: str = setting("povey", choices=("povey", "hamming", "hanning"))
    num_mel_bins: int = setting(23, 3, 128)
    num_ceps: int = setting(13, 1, 128)
    low_freq: float = 20.0
    high_freq: float = setting(-400.0, None)
    use_energy: bool = False
    dither: float = 1.0

    def __post_init__(self) -> None:
        nyquist = self.sample_frequency / 2
        if not self.low_freq < (self.high_freq if self.high_freq > 0 else nyquist + self.high_freq) <= nyquist:
            raise TickerAsrError(
                "mfcc.conf: --low-freq must be below --high-freq, and that within half the sample rate."
            )
        if self.num_ceps > self.num_mel_bins:
            raise TickerAsrError("mfcc.conf: --num-ceps may not exceed --num-mel-bins.")

    @classmethod
    def of_data(cls, folder: Path) -> "MfccOptions":
        """The settings of a data directory's features. If Kaldi made them, they are taken to be the usual ones."""
        return cls.read(folder / "mfcc.conf") if (folder / "mfcc.conf").exists() else cls.load()

    @property
    def seconds_per_frame(self) -> float:
        return self.frame_shift / 1000

    def native(self) -> Any:
        options = knf.MfccOptions()
        frames = options.frame_opts
        banks = options.mel_opts
        frames.samp_freq = self.sample_frequency
        frames.dither = 0.0
        frames.window_type = self.window_type
        frames.frame_length_ms = self.frame_length
        frames.frame_shift_ms = self.frame_shift
        banks.num_bins = self.num_mel_bins
        banks.low_freq = self.low_freq
        banks.high_freq = self.high_freq
        options.num_ceps = self.num_ceps
        options.use_energy = self.use_energy
        return options


def dithered(samples: np.ndarray, options: MfccOptions) -> np.ndarray:
    """Seeded noise in place of the library's own, so that a rerun gives the same features."""
    noise = np.random.default_rng(len(samples)).standard_normal(len(samples), np.float32)
    return samples.astype(np.float32) + np.float32(options.dither) * noise


def mfcc(samples: np.ndarray, options: MfccOptions) -> np.ndarray:
    """A row for each frame of 16-bit `samples`. None for less than a frame's worth."""
    computer = knf.OnlineMfcc(options.native())
    computer.accept_waveform(options.sample_frequency, dithered(samples, options))
    computer.input_finished()
    frames = [computer.get_frame(at) for at in range(computer.num_frames_ready)]
    return np.array(frames, np.float32).reshape(-1, options.num_ceps)


def cmvn_stats(features: np.ndarray) -> np.ndarray:
    """Kaldi's layout: sums and then the count, over sums of squares. The statistics of several matrices add up."""
    wide = features.astype(np.float64)
    return np.array([[*wide.sum(axis=0), len(wide)], [*(wide**2).sum(axis=0), 0]])

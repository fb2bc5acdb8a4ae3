"""Power spectra, and Kaldi's features from them on a frequency axis that may be warped."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

import kaldi_native_fbank as knf
import numpy as np

from tickerasr.speech.audio.mfcc import MfccOptions, dithered

_LEAST_POWER = np.finfo(np.float32).eps


@dataclass(frozen=True)
class Spectra:
    """An utterance's frames, computed once for all the warps and distortions that are tried on them."""

    power: np.ndarray
    log_energy: np.ndarray
    options: MfccOptions

    @classmethod
    def of(cls, samples: np.ndarray, options: MfccOptions) -> Self:
        native = options.native().frame_opts
        length = int(options.sample_frequency * options.frame_length / 1000)
        shift = int(options.sample_frequency * options.frame_shift / 1000)
        padded = np.pad(dithered(samples, options), (0, length))
        frames = np.lib.stride_tricks.sliding_window_view(padded, length)[: max(len(samples) - length + 1, 0) : shift]
        frames = frames - frames.mean(axis=1, keepdims=True)
        log_energy = np.log(np.maximum(np.einsum("ij,ij->i", frames, frames), _LEAST_POWER))
        frames = frames - np.float32(native.preemph_coeff) * np.hstack([frames[:, :1], frames[:, :-1]])
        window = np.array(knf.FeatureWindowFunction(native).window, np.float32)
        spectra = np.fft.rfft(frames * window, 1 << (length - 1).bit_length())
        return cls(spectra.real**2 + spectra.imag**2, log_energy, options)

    def log_mel(self, num_bins: int, warp: float = 1.0) -> np.ndarray:
        banks = _mel_banks(replace(self.options, num_mel_bins=num_bins, num_ceps=1), warp)
        return np.asarray(np.log(np.maximum(self.power[:, : banks.shape[1]] @ banks.T, _LEAST_POWER)))

    def mfcc(self, warp: float = 1.0) -> np.ndarray:
        cepstra = self.log_mel(self.options.num_mel_bins, warp) @ _cepstral_basis(self.options)
        if self.options.use_energy:
            cepstra[:, 0] = self.log_energy
        return np.asarray(cepstra)


@lru_cache
def _cepstral_basis(options: MfccOptions) -> np.ndarray:
    """The discrete cosine transform, with Kaldi's lifter."""
    size = options.num_mel_bins
    orders = np.arange(options.num_ceps)
    basis = np.cos(np.pi / size * np.outer(np.arange(size) + 0.5, orders)) * np.sqrt(np.where(orders, 2, 1) / size)
    lifter = options.native().cepstral_lifter
    return np.asarray(basis * (1 + lifter / 2 * np.sin(np.pi * orders / lifter)), np.float32)


@lru_cache(maxsize=128)
def _mel_banks(options: MfccOptions, warp: float) -> np.ndarray:
    """Kaldi's piecewise linear warp, which leaves both ends of the band where they are."""
    native = options.native()
    nyquist = options.sample_frequency / 2
    top = options.high_freq if options.high_freq > 0 else nyquist + options.high_freq
    native.mel_opts.vtln_low = options.low_freq + 80
    native.mel_opts.vtln_high = top - nyquist / 16
    return np.array(knf.MelBanks(native.mel_opts, native.frame_opts, warp).get_matrix(), np.float32)

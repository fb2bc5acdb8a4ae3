"""MFCCs on a warped frequency axis, for vocal tract length normalisation."""

from functools import lru_cache

import kaldi_native_fbank as knf
import numpy as np
import scipy

from tickerasr.audio.mfcc import MfccOptions, dithered


class Spectra:
    """An utterance's power spectra, computed once for all the warps that a search tries."""

    def __init__(self, samples: np.ndarray, options: MfccOptions) -> None:
        self._options, native = options, options.native().frame_opts
        length, shift = (
            int(options.sample_frequency * ms / 1000) for ms in (options.frame_length, options.frame_shift)
        )
        padded = np.pad(dithered(samples, options), (0, length))
        frames = np.lib.stride_tricks.sliding_window_view(padded, length)[: max(len(samples) - length + 1, 0) : shift]
        frames = frames - frames.mean(axis=1, keepdims=True)
        self._energy = np.log(np.maximum((frames**2).sum(axis=1), np.finfo(np.float32).eps))
        frames = frames - np.float32(native.preemph_coeff) * np.hstack([frames[:, :1], frames[:, :-1]])
        window = np.array(knf.FeatureWindowFunction(native).window, np.float32)
        self._power = np.abs(scipy.fft.rfft(frames * window, 1 << (length - 1).bit_length())) ** 2

    def mfcc(self, warp: float) -> np.ndarray:
        options = self._options
        banks = _mel_banks(options, warp)
        energies = np.log(np.maximum(self._power[:, : banks.shape[1]] @ banks.T, np.finfo(np.float32).eps))
        lifter = options.native().cepstral_lifter
        cepstra = scipy.fft.dct(energies, norm="ortho")[:, : options.num_ceps]
        cepstra *= 1 + lifter / 2 * np.sin(np.pi * np.arange(options.num_ceps) / lifter)
        if options.use_energy:
            cepstra[:, 0] = self._energy
        return np.asarray(cepstra)


@lru_cache(maxsize=64)
def _mel_banks(options: MfccOptions, warp: float) -> np.ndarray:
    """Kaldi's piecewise linear warp, which leaves both ends of the band where they are."""
    native = options.native()
    nyquist = options.sample_frequency / 2
    top = options.high_freq if options.high_freq > 0 else nyquist + options.high_freq
    native.mel_opts.vtln_low, native.mel_opts.vtln_high = options.low_freq + 80, top - nyquist / 16
    return np.array(knf.MelBanks(native.mel_opts, native.frame_opts, warp).get_matrix(), np.float32)

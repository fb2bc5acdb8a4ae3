"""A fingerprint of sound that outlasts codecs and changes of loudness (Haitsma and Kalker 2002).

Each frame has 32 bits. A bit says whether the difference between two neighbouring bands has grown.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from tickerasr.filters import moving_mean
from tickerasr.media.audio import RATE

FRAME_SHIFT = 0.016  # seconds
_HALF_RATE = RATE // 2
_HOP = round(FRAME_SHIFT * _HALF_RATE)
_WINDOW = 2048  # samples at half the rate. It is long, so that it hardly matters where it starts
_LOW_PASS = np.array([1, 4, 6, 4, 1], np.float32) / 16
_LAG = 6  # frames over which growth is measured
_EDGES = np.rint(np.geomspace(320, 3000, 34) * _WINDOW / _HALF_RATE).astype(int)  # what a telephone leaves
_SILENT = 62.0  # dB: about that of noise of one 16-bit step
_AROUND = 500  # frames, against whose level a frame is quiet
_QUIET = 18.0  # dB under that
FIRST_TIME = (_WINDOW / 2 + _LAG * _HOP / 2) / _HALF_RATE  # seconds at the middle of the first frame


class Fingerprint(NamedTuple):
    bits: np.ndarray
    is_loud: np.ndarray  # the bits of a pause are those of its noise, which no codec keeps

    def write(self, folder: Path) -> None:
        np.save(folder / "bits.npy", self.bits)
        np.save(folder / "loud.npy", self.is_loud)

    @classmethod
    def read(cls, folder: Path) -> Self:
        return cls(np.load(folder / "bits.npy"), np.load(folder / "loud.npy"))


def fingerprint(blocks: Iterable[np.ndarray]) -> Fingerprint:
    window = np.hanning(_WINDOW).astype(np.float32)
    rest = np.zeros(0, np.float32)
    earlier = np.zeros((0, len(_EDGES) - 1), np.float32)  # the bands of the last frames
    bits = [np.zeros(0, np.uint32)]
    powers = [np.zeros(0, np.float32)]
    for block in blocks:
        rest = np.concatenate([rest, block.astype(np.float32)])
        if len(rest) < 2 * _WINDOW + len(_LOW_PASS):
            continue
        smooth = np.convolve(rest, _LOW_PASS, "valid")[::2]
        frames = np.lib.stride_tricks.sliding_window_view(smooth, _WINDOW)[::_HOP]
        rest = rest[2 * _HOP * len(frames) :]
        spectra = np.fft.rfft(frames * window)[:, : _EDGES[-1]]
        bands = np.vstack([earlier, np.add.reduceat(spectra.real**2 + spectra.imag**2, _EDGES[:-1], axis=1)])
        earlier = bands[-_LAG:]
        slopes = np.diff(np.log(bands + 1), axis=1)
        bits.append(np.packbits(slopes[_LAG:] > slopes[:-_LAG], axis=1).reshape(-1).view(np.uint32))
        totals = bands.sum(axis=1)
        powers.append(np.minimum(totals[_LAG:], totals[:-_LAG]))
    power = np.concatenate(powers).astype(float) + 1
    level, usual = (10 * np.log10(np.maximum(each, 1)) for each in (power, moving_mean(power, _AROUND)))
    return Fingerprint(np.concatenate(bits), level > np.maximum(usual - _QUIET, _SILENT))

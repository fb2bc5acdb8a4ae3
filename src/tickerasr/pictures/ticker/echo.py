"""Text that every frame shows twice, as when fields or frames have been blended. No view is sharp, so it is undone.

An echo at some distance makes a peak there in the rows' cepstrum, whatever the text.
"""

import cv2
import numpy as np

from tickerasr.pictures.ticker.motion import peak

_WINDOW = 256  # columns
_SLOWEST, _FASTEST = 22, 65  # frames or fields a second, between which the copies were made
_NEAREST = 2  # pixels. A nearer echo is only a blur
_LEAST_PEAK = 0.18  # two equal copies give about 0.3, and text alone under 0.1
_NOISE = 0.01  # keeps the inverse finite at the frequencies where the copies cancel


def find_echo(brightness: np.ndarray, speed: float) -> float | None:
    """The distance between the copies, in a strip of text that moved at `speed` pixels a second."""
    count = brightness.shape[1] // _WINDOW
    nearest = max(int(speed / _FASTEST), _NEAREST)
    farthest = min(int(speed / _SLOWEST) + 1, _WINDOW // 4)
    if not count or farthest <= nearest:
        return None
    edges = np.diff(brightness, append=brightness[:, -1:])[:, : count * _WINDOW].reshape(-1, _WINDOW)
    power = (np.abs(np.fft.rfft(edges * np.hanning(_WINDOW))) ** 2).mean(axis=0)
    cepstrum = np.fft.irfft(np.log(power + 0.01 * power.mean() + 1e-9) / 2)
    peaks = [at for at in range(nearest, farthest + 1) if cepstrum[at - 1] < cepstrum[at] >= cepstrum[at + 1]]
    at = max(peaks, key=lambda at: cepstrum[at], default=0)
    return at - 1 + peak(cepstrum[at - 1 : at + 2])[0] if at and cepstrum[at] > _LEAST_PEAK else None


def without_echo(planes: np.ndarray, distance: float) -> np.ndarray:
    """By Wiener's filter along the rows."""
    margin = _WINDOW // 2
    extra = cv2.getOptimalDFTSize(planes.shape[-1] + 2 * margin) - planes.shape[-1] - margin
    padded = np.pad(planes, ((0, 0), (0, 0), (margin, extra)), mode="edge")
    response = np.cos(np.pi * np.fft.rfftfreq(padded.shape[-1]) * distance).astype(np.float32)
    inverse = (1 + _NOISE) * response / (response**2 + _NOISE)
    return np.asarray(np.fft.irfft(np.fft.rfft(padded) * inverse, padded.shape[-1])[:, :, margin:-extra], np.float32)

"""Measuring sideways motion between pictures."""

from typing import NamedTuple

import cv2
import numpy as np

_MIN_QUALITY = 0.35
_BAND_SHAPE = 4  # a picture this many times as wide as it is tall is no whole scene
_TEXT_ENERGY = 12.0  # a row's mean squared change of gradient, in grey levels
_SCENERY_ENERGY = 4.0


class MovingRows(NamedTuple):
    top: int
    bottom: int
    shift: float  # pixels; negative is leftwards


def gradient(pixels: np.ndarray) -> np.ndarray:
    """Horizontal edges only: shading, and the band's own outline, vanish."""
    return np.asarray(cv2.Sobel(pixels, cv2.CV_32F, 1, 0, ksize=1, borderType=cv2.BORDER_REPLICATE))


def shifted(pixels: np.ndarray, shift: float) -> np.ndarray:
    """The picture moved right by any fraction of a pixel, with Lanczos interpolation."""
    whole = int(np.floor(shift))
    taps = np.arange(-3, 3) + (shift - whole)
    kernel = (np.sinc(taps) * np.sinc(taps / 3)).astype(np.float32)
    moved = cv2.filter2D(
        pixels, cv2.CV_32F, kernel[None] / kernel.sum(), anchor=(3, 0), borderType=cv2.BORDER_REPLICATE
    )
    if not whole:
        return np.asarray(moved)
    return np.asarray(moved[:, np.clip(np.arange(pixels.shape[1]) - whole, 0, pixels.shape[1] - 1)])


def peak(values: np.ndarray) -> tuple[float, float]:
    """The place of the maximum, refined by a parabola, and its height."""
    at = int(np.argmax(values))
    if not 0 < at < len(values) - 1:
        return float(at), float(values[at])
    left, middle, right = values[at - 1 : at + 2].tolist()
    offset = 0.5 * (left - right) / min(left - 2 * middle + right, -1e-9)
    return at + offset, middle - 0.25 * (left - right) * offset


def correlation(before: np.ndarray, after: np.ndarray, low: int, high: int) -> np.ndarray:
    """Normalised correlation of the overlap when `before` moves left by each of low, low + 1, ... high pixels."""
    rows, width = before.shape
    stride = width + max(high, -low, 0)
    # Rows laid end to end, with zeros between them, make this one correlation of two vectors.
    first = np.zeros((rows + 2, stride), np.float32)
    second = np.zeros((rows, stride), np.float32)
    first[1:-1, :width] = before
    second[:, :width] = after
    products = np.correlate(first.ravel()[stride + low : stride * (rows + 1) + high], second.ravel())
    lags = np.clip(np.arange(low, high + 1), -width, width)
    ahead = np.maximum(lags, 0)
    behind = np.maximum(-lags, 0)
    sums = [np.concatenate([[0], np.einsum("ij,ij->j", part, part).cumsum()]) for part in (before, after)]
    energy = (sums[0][width - behind] - sums[0][ahead]) * (sums[1][width - ahead] - sums[1][behind])
    return np.asarray(products / np.sqrt(energy + 1.0))


def directed_correlation(before: np.ndarray, after: np.ndarray, reach: int) -> np.ndarray:
    """For each row, the correlation at each shift from -reach to reach, less that at the opposite shift.

    Whatever stands still correlates equally in both directions, so only what moves is left.
    """
    size = cv2.getOptimalDFTSize(before.shape[1] + reach)
    cross = np.conj(np.fft.rfft(before, size)) * np.fft.rfft(after, size)
    cross.real = 0
    result = 2 * np.fft.irfft(cross, size)
    return np.hstack([result[:, -reach:], result[:, : reach + 1]])


def is_only_a_band(picture: np.ndarray) -> bool:
    """Whether the picture has been cropped to its ticker."""
    height, width = picture.shape
    return bool(width >= _BAND_SHAPE * height)


def moving_rows(before: np.ndarray, after: np.ndarray, reach: int) -> list[MovingRows]:
    """The thin groups of rows that slid sideways together, unless much of the picture slid with them."""
    height, width = before.shape
    first = gradient(before)
    second = gradient(after)
    change = second - first
    energy = np.einsum("ij,ij->i", change, change) / 2
    busy = np.flatnonzero(energy > _SCENERY_ENERGY * width)
    if not len(busy):
        return []
    scores = np.zeros((height, 2 * reach + 1), np.float32)
    scores[busy] = directed_correlation(first[busy], second[busy], reach)
    smooth = cv2.blur(scores, (1, 3))
    shifts = smooth.argmax(axis=1)
    in_both = np.maximum(1 - np.abs(shifts - reach) / width, 0.5)
    quality = scores[np.arange(height), shifts] / np.maximum(energy, 1) / in_both
    sliding = (quality > _MIN_QUALITY) & (np.abs(shifts - reach) >= 2)
    groups: list[list[int]] = []
    for row in np.flatnonzero(sliding & (energy > _TEXT_ENERGY * width)).tolist():
        if groups and row - groups[-1][-1] <= 2 and abs(shifts[row] - shifts[groups[-1][-1]]) <= 1:
            groups[-1].append(row)
        else:
            groups.append([row])
    found = []
    for rows in groups:
        place, _ = peak(scores[rows].sum(axis=0))
        along = (sliding & (np.abs(shifts - place) <= 1.5)).sum()
        is_thin = len(rows) <= max(0.25 * height, 0.08 * width) and along <= max(0.35 * height, 0.1 * width)
        if len(rows) >= 4 and (is_thin or is_only_a_band(before)):
            found.append(MovingRows(rows[0], rows[-1] + 1, place - reach))
    return found

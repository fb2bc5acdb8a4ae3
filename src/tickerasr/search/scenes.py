"""Key frames: one for each scene, where a scene ends when the picture's histograms change."""

from collections.abc import Iterable, Iterator

import cv2
import numpy as np

from tickerasr.media.video import Frame

INTERVAL = 0.99  # seconds between the frames looked at
_WIDTH = 240  # pixels of a key frame
_CUT = 0.25  # of the pixels, changed since the last frame
_DRIFT = 0.45  # of the pixels, changed since the key frame


def key_frames(frames: Iterable[Frame]) -> Iterator[tuple[float, bytes]]:
    """The time at which each scene starts, and a JPEG of it."""
    previous = key = None
    for time, pixels, _ in frames:
        size = _WIDTH, max(_WIDTH * pixels.shape[0] // pixels.shape[1], 2)
        small = cv2.resize(pixels, size, interpolation=cv2.INTER_AREA)
        current = _histograms(small)
        if key is None or _distance(current, previous) > _CUT or _distance(current, key) > _DRIFT:
            key = current
            yield round(time, 2), cv2.imencode(".jpg", small, [cv2.IMWRITE_JPEG_QUALITY, 70])[1].tobytes()
        previous = current


def _histograms(picture: np.ndarray) -> np.ndarray:
    """One for each quarter, smoothed so that a slight change of brightness moves little."""
    quarters = [part for half in np.array_split(picture, 2) for part in np.array_split(half, 2, axis=1)]
    return np.array(
        [np.convolve(np.bincount(part.ravel() // 8, minlength=32) / part.size, [0.25, 0.5, 0.25]) for part in quarters]
    )


def _distance(a: np.ndarray, b: np.ndarray | None) -> float:
    return 1.0 if b is None else float(np.abs(a - b).sum(axis=1).mean() / 2)

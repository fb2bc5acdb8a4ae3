"""Finding a video's slides by counting changed pixels (Martinez-Villaronga 2013, section 4.2.1).

Only the pixels of the slide's own ink are counted, so a bullet that appears on the background changes nothing.
Places that keep changing, such as the speaker, are left out.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import cv2
import numpy as np

from tickerasr.media.video import Frame

INTERVAL = 1.0  # seconds between the frames looked at
_WIDTH = 480  # pixels, for comparing
_EDGE = 48  # grey levels
_CHANGED = 40  # grey levels
_MEMORY = 5  # steps
_RESTLESS = 3  # a place that changed in this many of them is moving
_LEAST_INK = 150  # pixels
_LOST_SHARE = 0.06  # the share of a slide's ink that goes when the next slide comes


class SlidePicture(NamedTuple):
    start: float
    end: float
    picture: np.ndarray  # as it was last seen at rest, with all its bullets


def slide_pictures(frames: Iterable[Frame]) -> Iterator[SlidePicture]:
    """Each picture that has sharp detail and stays for two steps or more."""
    steps: deque[np.ndarray] = deque(maxlen=_MEMORY)
    current: SlidePicture | None = None
    previous: np.ndarray = np.zeros(0, np.uint8)
    reference = ink = previous
    for time, pixels, _ in frames:
        size = (_WIDTH, max(round(_WIDTH * pixels.shape[0] / pixels.shape[1]), 1))
        small = cv2.resize(pixels, size, interpolation=cv2.INTER_AREA)
        previous, before = small, previous if previous.size else 255 - small
        has_changed = cv2.absdiff(small, before) > _CHANGED / 2
        steps.append(cv2.dilate(has_changed.astype(np.uint8), np.ones((15, 15), np.uint8)))
        calm = np.sum(steps, axis=0) < _RESTLESS
        if current:
            watched = ink & calm
            lost = (watched & (cv2.absdiff(small, reference) > _CHANGED)).sum()
            if lost > max(_LEAST_INK, _LOST_SHARE * watched.sum()) or watched.sum() < 0.2 * ink.sum():
                yield current._replace(end=time)
                current = None
        edges = cv2.morphologyEx(small, cv2.MORPH_GRADIENT, np.ones((3, 3), np.uint8)) > _EDGE
        # Ink is the minority around an edge, so that text which is added beside it doesn't count as its loss.
        settled = edges & (cv2.absdiff(small, cv2.medianBlur(small, 15)) > _CHANGED) & calm & (steps[-1] == 0)
        if settled.sum() > _LEAST_INK:
            start = current.start if current else max(time - INTERVAL, 0.0)
            current = SlidePicture(start, time + INTERVAL, pixels)
            reference = small
            ink = settled
    if current:
        yield current

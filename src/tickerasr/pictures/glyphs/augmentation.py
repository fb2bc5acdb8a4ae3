"""What design and broadcasting do to a line's ink before the reader sees it."""

import random
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from tickerasr.media.encode import write_video
from tickerasr.media.video import Video
from tickerasr.pictures.ticker.ink import Body
from tickerasr.pictures.ticker.motion import shifted

_CODECS: tuple[tuple[Mapping[str, Any], str, int, int], ...] = (  # each with the range of its quality setting
    ({"vcodec": "libx264", "preset": "veryfast"}, "qp", 26, 40),
    ({"vcodec": "mpeg2video"}, "q:v", 4, 20),
    ({"vcodec": "mpeg4"}, "q:v", 4, 20),
)
_GROUND = 60  # the grey level behind the text, which leaves room for a codec's ringing
_FRAMES = 3  # that are encoded
_SLIDE = 5  # pixels a frame


def decorated(ink: np.ndarray, height: float, rng: random.Random) -> np.ndarray:
    """With a shadow or an outline. Those on the far side of the band's colour count as less than no ink."""
    kind = rng.random()
    if kind < 0.08:
        offset = max(round(height * rng.uniform(0.05, 0.18)), 1)
        shadow = cv2.GaussianBlur(np.roll(ink, (offset, offset), (0, 1)), (0, 0), rng.uniform(0.3, 1.5))
        return np.asarray(ink + (1 - ink) * shadow * rng.uniform(-0.9, 0.45))
    if kind < 0.16:
        return np.asarray(ink + _rim(ink, height, rng) * rng.uniform(-0.9, 0.4))
    return ink


def reshaped(ink: np.ndarray, height: float, rng: random.Random) -> np.ndarray:
    """With its letters' proportions changed a little, as a designer of another font might have."""
    noise = np.random.default_rng(rng.getrandbits(32))
    rows, columns = ink.shape
    cell = height * rng.uniform(0.4, 0.9)
    grid = round(rows / cell) + 1, round(columns / cell) + 1
    across, down = noise.standard_normal((2, *grid)) * height * rng.uniform(0, 0.035)
    across = across + noise.standard_normal(grid[1]) * height * rng.uniform(0, 0.05)
    down = down + noise.standard_normal((grid[0], 1)) * height * rng.uniform(0, 0.05)
    ys, xs = np.indices(ink.shape, np.float32)
    return np.asarray(cv2.remap(ink, xs + _drift(across, ink), ys + _drift(down, ink), cv2.INTER_CUBIC).clip(0, 1))


def with_other_dots(ink: np.ndarray, body: Body, rng: random.Random) -> np.ndarray:
    """Fainter, flatter and nearer to their letters, as fonts for a shallow band have them. Two may be one dash."""
    _, labels, sizes, middles = cv2.connectedComponentsWithStats((ink > 0.4).astype(np.uint8))
    is_dot = (sizes[:, cv2.CC_STAT_HEIGHT] < 0.34 * body.height) & (sizes[:, cv2.CC_STAT_WIDTH] < 0.6 * body.height)
    is_above = middles[:, 1] < body.top + 0.45 * body.height
    is_below = middles[:, 1] > body.baseline - 0.1 * body.height
    nearer = body.height * rng.uniform(0, 0.11)
    strength = rng.uniform(0.55, 1)
    dash = np.ones((1, rng.choice((1, round(0.25 * body.height) | 1))), np.uint8)
    flatness = rng.choice((0, rng.uniform(0.3, 1)))
    letters = cv2.dilate((~is_dot[labels] & (labels > 0)).astype(np.uint8), None)  # type: ignore[call-overload]
    result = ink.copy()
    for side, step in ((is_above, nearer), (is_below, -nearer)):
        around = cv2.dilate((is_dot & side)[labels].astype(np.uint8), None)  # type: ignore[call-overload]
        dots = ink * (around & ~letters)
        shaped = cv2.morphologyEx(dots, cv2.MORPH_CLOSE, dash)
        far_side_off = np.minimum(shaped, np.roll(shaped, 1 if side is is_above else -1, axis=0))
        shaped = shaped + flatness * (far_side_off - shaped)
        moved = cv2.warpAffine(shaped, np.array([[1, 0, 0], [0, 1, step]]), ink.shape[::-1])
        result = np.maximum(result - dots, strength * moved)
    return result


def hollow(ink: np.ndarray, height: float, rng: random.Random) -> np.ndarray:
    """Outlined letters that are about the band's colour."""
    return np.asarray(_rim(ink, height, rng) - rng.uniform(-0.1, 0.3) * ink)


def _rim(ink: np.ndarray, height: float, rng: random.Random) -> np.ndarray:
    return np.asarray(np.minimum(4 * cv2.GaussianBlur(ink, (0, 0), height * rng.uniform(0.04, 0.11)), 1) * (1 - ink))


def broadcast(ink: np.ndarray, height: float, rng: random.Random) -> np.ndarray:
    """Blurred, sharpened, and with the ghosts that blending frames leaves. `height` is a capital's."""
    if rng.random() < 0.15:
        distance = height * rng.uniform(0.12, 0.7)
        behind = rng.uniform(0, 0.25)
        ahead = rng.choice((behind, rng.uniform(0, 0.25)))
        ink = (1 - behind - ahead) * ink + behind * shifted(ink, distance) + ahead * shifted(ink, -distance)
    if rng.random() < 0.06 and height > 12:  # text that shows in colour alone has half the resolution
        ink = cv2.resize(cv2.resize(ink, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA), ink.shape[::-1])
    smear = rng.uniform(0.5, 0.5 + 0.07 * height) if rng.random() < 0.15 else rng.uniform(0.2, 0.75)
    ink = cv2.GaussianBlur(ink, (0, 0), smear, sigmaY=rng.uniform(0.1, 0.7))
    if rng.random() < 0.15:  # scaled down and compressed by whoever passed it on, and thickened by that
        ink = rng.uniform(1, 1.5) * cv2.GaussianBlur(ink, (0, 0), height * rng.uniform(0.04, 0.085))
        ink = np.minimum(ink, np.percentile(ink.max(axis=0), rng.uniform(50, 90)) + 0.05)
    if rng.random() < 0.12:
        ink = ink + rng.uniform(0.3, 1.2) * (ink - cv2.GaussianBlur(ink, (0, 0), 1.2))
    return ink


def through_codec(inks: Sequence[np.ndarray], rng: random.Random) -> list[np.ndarray]:
    """The lines slide over a few frames of one video, and come back as the mean of some of those."""
    width = -(-(max(ink.shape[1] for ink in inks) + _FRAMES * _SLIDE) // 16) * 16
    tops = np.cumsum([0, *map(len, inks)])
    height = -(-tops[-1] // 16) * 16
    contrasts = [rng.uniform(90, 190) for _ in inks]
    sheet = np.full((height * 3 // 2, width), 128, np.uint8)
    sheet[:height] = _GROUND
    for top, ink, contrast in zip(tops, inks, contrasts, strict=False):
        sheet[top : top + len(ink), : ink.shape[1]] = np.clip(_GROUND + contrast * ink, 16, 235)
    codec, setting, finest, coarsest = rng.choice(_CODECS)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "lines.mkv")
        frames = (np.roll(sheet, number * _SLIDE, axis=1) for number in range(_FRAMES))
        write_video(path, frames, (width, int(height)), 25, {**codec, setting: rng.randint(finest, coarsest)})
        views = [np.roll(frame.pixels, -at * _SLIDE, axis=1) for at, frame in enumerate(Video(path).frames(0))]
    seen = np.array(views[rng.randrange(len(views)) :], np.float32).mean(axis=0)
    seen -= np.median(seen[:, -1])
    return [seen[top : top + len(ink), : ink.shape[1]] for top, ink in zip(tops, inks, strict=False)]


def as_found(ink: np.ndarray, body: Body, rng: random.Random) -> np.ndarray:
    """From 0 to 1, with the errors of telling ink from band: noise, uneven levels, and the band's edges."""
    noise = np.random.default_rng(rng.getrandbits(32))
    peaks = ink.max(axis=0)
    ink = ink / max(float(np.percentile(peaks[peaks >= 0.35 * peaks.max()], 70)), 1e-6)
    ink += noise.standard_normal(ink.shape, np.float32) * rng.choice((0.005, 0.02, 0.02, rng.uniform(0.02, 0.09)))
    if rng.random() < 0.25:
        ink *= _drift(noise.uniform(0.65, 1.25, (rng.choice((1, 3)), rng.randint(2, 12))), ink)
    if rng.random() < 0.2:
        ink += _drift(noise.uniform(-0.1, 0.2, (rng.randint(1, 5), rng.randint(2, 40))), ink)
    if rng.random() < 0.04:
        ink[rng.choice((rng.randint(0, 2), -rng.randint(1, 3)))] += rng.uniform(0.2, 0.8)
    if rng.random() < 0.15:
        ink = _between_lines(ink, body, rng)
    if rng.random() < 0.3:
        ink[: max(round(body.top - rng.uniform(0.15, 0.6) * body.height), 0)] = 0
        depth = rng.uniform(0.05, 0.2) if rng.random() < 0.12 else rng.uniform(0.2, 0.5)
        ink[round(body.baseline + depth * body.height) :] = 0
    return np.asarray(np.clip(ink, 0, 1) ** np.float32(rng.uniform(0.75, 1.3)))


def _between_lines(ink: np.ndarray, body: Body, rng: random.Random) -> np.ndarray:
    """With the tails of a line above, or the tops of one below, as far as they reach past the cut between them."""
    pitch = round(body.height * rng.uniform(1.35, 1.9))
    reach = round((pitch - body.height) * rng.uniform(0.4, 0.9))
    result = ink.copy()
    other = np.roll(ink, rng.randrange(ink.shape[1]), axis=1)
    if rng.random() < 0.6:
        first = max(round(body.top) - reach, 0)
        result[first:-pitch] = np.maximum(ink[first:-pitch], other[first + pitch :])
    if rng.random() < 0.6:
        last = max(min(round(body.baseline) + reach, len(ink)), pitch)
        result[pitch:last] = np.maximum(result[pitch:last], other[: last - pitch])
    return result


def _drift(levels: np.ndarray, like: np.ndarray) -> np.ndarray:
    return np.asarray(cv2.resize(levels.astype(np.float32), like.shape[::-1]))

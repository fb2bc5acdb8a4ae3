"""What design and broadcasting do to a line's ink before the reader sees it."""

import random

import cv2
import numpy as np

from tickerasr.pictures.ticker.ink import Body
from tickerasr.pictures.ticker.motion import shifted

# MPEG-2 and MPEG-4 spoil a frame much as JPEG does, and H.264 as WebP does. Each has the range of its quality.
_CODECS = (
    (".jpg", cv2.IMWRITE_JPEG_QUALITY, 12, 70),
    (".jpg", cv2.IMWRITE_JPEG_QUALITY, 12, 70),
    (".webp", cv2.IMWRITE_WEBP_QUALITY, 1, 50),
)
_GROUND = 60  # the grey level behind the text, which leaves room for a codec's ringing
_BLOCK = 8  # pixels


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


def through_codec(ink: np.ndarray, rng: random.Random) -> np.ndarray:
    """The mean of a frame or two, in each of which the line lies otherwise among the codec's blocks."""
    suffix, setting, coarsest, finest = rng.choice(_CODECS)
    quality = [setting, rng.randint(coarsest, finest)]
    grey = np.clip(_GROUND + rng.uniform(90, 190) * ink, 16, 235).astype(np.uint8)
    top = rng.randrange(_BLOCK)
    views = []
    for left in rng.sample(range(_BLOCK), rng.choice((1, 2))):
        frame = cv2.copyMakeBorder(grey, top, 0, left, 0, cv2.BORDER_REPLICATE)
        views.append(
            np.asarray(cv2.imdecode(cv2.imencode(suffix, frame, quality)[1], cv2.IMREAD_GRAYSCALE))[top:, left:]
        )
    return np.asarray(np.mean(views, axis=0, dtype=np.float32) - _GROUND)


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
    if rng.random() < 0.25:
        ink[: max(round(body.top - rng.uniform(0.2, 0.7) * body.height), 0)] = 0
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

"""Made-up ink of what tickers show beside text: bullets, logos, flags, crests and arrows."""

import random
import string

import cv2
import numpy as np

from tickerasr.pictures.glyphs.alphabet import ARROWS

_SIDE = 48  # pixels, before a picture is reduced
_MIDDLE = _SIDE // 2
_SHIELD = ((0.1, 0), (0.9, 0), (0.9, 0.6), (0.5, 1), (0.1, 0.6))
_POINTER = ((0, 0), (1, 0.5), (0, 1))
_TRIANGLE = ((0.5, 0), (1, 1), (0, 1))
_ARROW = ((0.5, 0), (0.95, 0.5), (0.65, 0.5), (0.65, 1), (0.35, 1), (0.35, 0.5), (0.05, 0.5))


def picture(height: float, rng: random.Random) -> np.ndarray:
    """For text whose capitals are this many pixels tall."""
    if rng.random() < 0.45:
        side = height * rng.uniform(0.25, 1.1)
        return _reduced(_outline(rng, plain=True) * rng.uniform(0.5, 1), side, side)
    tall = height * rng.uniform(0.9, 2.0)
    wide = tall * rng.choice((1, 1, rng.uniform(0.8, 1.7), rng.uniform(1, 2.5)))
    return _reduced(_outline(rng, plain=False) * _pattern(rng), wide, tall)


def arrow(character: str, height: float, rng: random.Random) -> np.ndarray:
    side = height * rng.uniform(0.55, 1.15)
    upwards = _polygon(np.array(rng.choice((_TRIANGLE, _TRIANGLE, _ARROW)))) * rng.uniform(0.6, 1)
    return _reduced(upwards if character == ARROWS[0] else upwards[::-1], side * rng.uniform(0.9, 1.3), side)


def _reduced(drawing: np.ndarray, wide: float, tall: float) -> np.ndarray:
    size = max(round(wide), 2), max(round(tall), 2)
    small = cv2.resize(np.clip(drawing, 0, 1).astype(np.float32), size, interpolation=cv2.INTER_AREA)
    return np.pad(small, ((0, 0), (1, 1)))


def _polygon(corners: np.ndarray) -> np.ndarray:
    drawing = np.zeros((_SIDE, _SIDE), np.float32)
    cv2.fillPoly(drawing, [np.rint(corners * (_SIDE - 1)).astype(np.int32)], (1,))
    return drawing


def _outline(rng: random.Random, plain: bool) -> np.ndarray:
    kind = rng.choice(("disc", "disc", "disc", "square", "square", "diamond", "star", "other"))
    if kind == "square":
        return np.ones((_SIDE, _SIDE), np.float32)
    if kind == "other":
        return _polygon(np.array(_POINTER))[:, :: rng.choice((1, 1, -1))] if plain else _polygon(np.array(_SHIELD))
    count = {"disc": 24, "diamond": 4, "star": 10}[kind]
    angles = np.arange(count) * 2 * np.pi / count
    radii = 0.5 - (0.28 if kind == "star" else 0.0) * (np.arange(count) % 2)
    return _polygon(0.5 + np.column_stack([radii * np.sin(angles), -radii * np.cos(angles)]))


def _pattern(rng: random.Random) -> np.ndarray:
    """Stripes, a mosaic or blotches, perhaps with rings, lines and initials on them."""
    cells = rng.choice(((1, 1), (1, 1), (1, 3), (3, 1), (2, 1), (7, 1), (rng.randint(2, 8), rng.randint(2, 8)), (4, 4)))
    levels = np.random.default_rng(rng.getrandbits(32)).uniform(-0.2, 1.3, cells).astype(np.float32)
    levels.flat[rng.randrange(levels.size)] = rng.choice((rng.uniform(0.6, 1), rng.uniform(0.15, 1)))
    pattern = cv2.resize(levels, (_SIDE, _SIDE), interpolation=rng.choice((cv2.INTER_NEAREST, cv2.INTER_CUBIC)))
    for _ in range(rng.choice((0, 1, 1, 2, 4))):
        shade = (float(pattern[_MIDDLE, _MIDDLE] < 0.5),)
        kind = rng.randrange(4)
        if kind == 0:
            cv2.circle(pattern, (_MIDDLE, _MIDDLE), rng.randint(5, _MIDDLE - 5), shade, rng.choice((-1, 2, 4)))
        elif kind == 1:
            ends = [(rng.randrange(_SIDE), rng.randrange(_SIDE)) for _ in range(2)]
            cv2.line(pattern, ends[0], ends[1], shade, rng.randint(2, 7))
        else:
            initials = "".join(rng.choices(string.ascii_uppercase + string.digits, k=rng.randint(1, 3)))
            mask = np.zeros((_SIDE, _SIDE), np.uint8)
            size = 1.4 / len(initials) ** 0.8
            cv2.putText(mask, initials, (9, _MIDDLE + round(10 * size)), cv2.FONT_HERSHEY_SIMPLEX, size, (255,), 3)
            pattern[mask > 127] = shade[0]
    return pattern

"""Made-up pictures to put text over, in YUV."""

import random

import cv2
import numpy as np

_SHAPES = 2600  # in a million pixels


def any_colour(rng: random.Random, brightness: float | None = None) -> np.ndarray:
    red, green, blue = (rng.uniform(0, 255) for _ in range(3))
    luma = 0.299 * red + 0.587 * green + 0.114 * blue
    vividness = rng.choice((0, 0.2, 0.5, 1, 1))
    level = 16 + 0.86 * luma if brightness is None else brightness
    return np.array([level, 128 + 0.5 * vividness * (blue - luma), 128 + 0.63 * vividness * (red - luma)], np.float32)


def scene(size: int, rng: random.Random) -> np.ndarray:
    """Shapes of all sizes that hide each other, which has the statistics of photographs (Lee, Mumford and Huang 2001).

    Lines and gratings are added, since those are what is taken for letters.
    """
    picture = np.full((size, size, 3), 128, np.uint8)
    for _ in range(round(_SHAPES * size**2 / 1e6)):
        x, y = rng.randrange(size), rng.randrange(size)
        reach = round(3 * 40 ** (rng.random() ** 2))
        colour = any_colour(rng, rng.choice((16, 235, rng.uniform(16, 235), rng.uniform(16, 235)))).tolist()
        kind = rng.random()
        other = round(reach * rng.uniform(0.1, 1)) + 1
        if kind < 0.45:
            cv2.ellipse(picture, (x, y), (reach, other), rng.uniform(0, 180), 0, 360, colour, -1, cv2.LINE_AA)
        elif kind < 0.7:
            wide, tall = rng.sample((2 * reach, other), 2)
            cv2.rectangle(picture, (x, y), (x + wide, y + tall), colour, -1)
        elif kind < 0.88:
            arc = rng.uniform(0, 180), 0, rng.uniform(60, 360)
            cv2.ellipse(picture, (x, y), (3 * reach, 3 * other), *arc, colour, rng.randint(1, 4), cv2.LINE_AA)
        else:
            across, down = rng.choice(((0, 1), (0, 1), (0, 1), (1, 0), (rng.uniform(-1, 1), 1)))
            pitch = rng.uniform(5, 18)
            for at in range(rng.randint(3, 9)):
                start = np.array([x + at * pitch * down, y + at * pitch * across])
                end = start + np.array([across, down]) * (reach + rng.uniform(8, 50))
                thickness = round(pitch * rng.uniform(0.15, 0.45))
                cv2.line(picture, start.astype(int).tolist(), end.astype(int).tolist(), colour, thickness, cv2.LINE_AA)
    noise = np.random.default_rng(rng.getrandbits(32))
    clouds = sum(
        cv2.resize(noise.standard_normal((cells, cells), np.float32), (size, size), interpolation=cv2.INTER_CUBIC)
        for cells in (size // 90, size // 30, size // 8)
    )
    return np.asarray(picture + np.multiply.outer(clouds, np.array([9, 1, 1], np.float32)))


def behind_text(whole: np.ndarray, shape: tuple[int, int], rng: random.Random) -> np.ndarray:
    """A part of a scene, in some light and focus. Often it is plain."""
    top, left = (rng.randrange(len(whole) - size) for size in shape)
    part = whole[top : top + shape[0], left : left + shape[1]]
    part = cv2.GaussianBlur(part, (0, 0), rng.choice((0.3, 0.6, 1, rng.uniform(1, 5))))
    if rng.random() < 0.2:  # grass, gravel, leaves or a crowd
        noise = np.random.default_rng(rng.getrandbits(32)).standard_normal(shape, np.float32)
        grain = cv2.GaussianBlur(noise, (0, 0), rng.uniform(0.5, 2.5), sigmaY=rng.uniform(0.5, 2.5))
        part = part + np.multiply.outer(grain / grain.std(), np.array([rng.uniform(8, 50), 3, 3], np.float32))
    contrast = rng.choice((0, 0.15, 0.4, 0.7, 1, 1, 1))
    ground = any_colour(rng, rng.choice((None, None, 20, 232, 215, rng.uniform(16, 235))))
    contrasts = contrast * np.array([1, *[rng.choice((0, 0.3, 1))] * 2], np.float32)
    return np.asarray(np.clip(ground + contrasts * (part - part.mean(axis=(0, 1))), 16, 235))

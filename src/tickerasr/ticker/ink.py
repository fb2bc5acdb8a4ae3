"""From a raw strip to ink: 0 for background and 255 for text, at a standard size, whatever the colours were."""

from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from tickerasr.ticker.strip import Strip

# The body is the height of most letters: capitals in a line of capitals, and x otherwise.
ABOVE, BODY, BELOW = 16, 16, 10  # rows of a standard strip
ROWS = ABOVE + BODY + BELOW
_SAMPLE = 24_000  # columns


class Body(NamedTuple):
    top: float
    baseline: float

    @property
    def height(self) -> float:
        return self.baseline - self.top


@dataclass(frozen=True)
class Palette:
    """How one strip's text differs from its background."""

    sign: int  # 1 for light text
    background: np.ndarray  # by row
    contrast: float

    @classmethod
    def of(cls, pixels: np.ndarray) -> "Palette":
        background = _background(pixels, np.zeros(len(pixels), np.float32))
        difference = pixels - _background(pixels, background)[:, None]
        sign = 1 if (difference**3).sum() >= 0 else -1
        peaks = (sign * difference).max(axis=0)
        return cls(sign, background, max(float(np.median(peaks[peaks >= 0.5 * np.percentile(peaks, 98)])), 1.0))

    def ink(self, pixels: np.ndarray) -> np.ndarray:
        """Values from 0 to 1. Background and contrast are measured afresh every few words."""
        height, width = pixels.shape
        hop = 3 * height
        count = max(round(width / hop), 1)
        backgrounds, contrasts = [], []
        for middle in (np.arange(count) + 0.5) * width / count:
            near = pixels[:, max(int(middle) - 2 * hop, 0) : int(middle) + 2 * hop]
            backgrounds.append(_background(near, self.background))
            peaks = (self.sign * (near - backgrounds[-1][:, None])).max(axis=0)
            strokes = np.sort(peaks[peaks > 0.35 * self.contrast])
            contrasts.append(strokes[len(strokes) * 7 // 10] if len(strokes) > height else self.contrast)
        background = cv2.resize(np.array(backgrounds, np.float32).T, (width, height))
        contrast = cv2.resize(np.array([contrasts], np.float32), (width, 1))
        return np.asarray(np.clip(self.sign * (pixels - background) / contrast, 0, 1))


def _background(pixels: np.ndarray, guess: np.ndarray) -> np.ndarray:
    """Each row's level in the flattest columns, which are the gaps between letters."""
    roughness = (pixels - guess[:, None]).var(axis=0)
    count = max(pixels.shape[1] // 10, 1)
    flattest = np.sort(pixels[:, np.argpartition(roughness, count - 1)[:count]], axis=1)
    return flattest[:, count // 2]


def find_body(ink: np.ndarray) -> Body:
    """Where the row profile passes half of its level inside the letters, to a fraction of a row."""
    profile = np.concatenate([[0], ink.mean(axis=1), [0]])
    level = 0.55 * np.median(profile[profile >= 0.5 * profile.max()])
    rows = np.flatnonzero(profile >= level)
    first, last = max(rows[0], 1), min(rows[-1], len(ink))
    top = first - (profile[first] - level) / max(profile[first] - profile[first - 1], 1e-9)
    baseline = last + (profile[last] - level) / max(profile[last] - profile[last + 1], 1e-9)
    return Body(float(top) - 0.5, float(baseline) - 0.5)


def looks_like_text(pixels: np.ndarray, ink: np.ndarray) -> bool:
    """Strokes in any script, with plain gaps between words and clear rows above and below. Scenery has neither."""
    profile, inked = ink.mean(axis=1), ink.max(axis=0) > 0.5
    if inked.sum() < 2 * len(ink):
        return False
    strokes = (np.diff((ink > 0.5).astype(np.int8), axis=1) > 0).sum(axis=1).max() * len(ink) / inked.sum()
    clear_margins = max(profile[:2].min(), profile[-2:].min()) < 0.35 * profile.max()
    body = profile > 0.25 * profile.max()
    roughness = (pixels[body] - _background(pixels, np.zeros(len(pixels)))[body, None]).var(axis=0) + 1e-6
    windows = np.array_split(roughness, max(len(roughness) // (10 * len(ink)), 1))
    plain_gaps = np.median([w.min() / w.mean() for w in windows if w.mean() >= 0.5 * roughness.mean()]) < 0.04
    return bool(clear_margins and plain_gaps and strokes > 1)


def resampled(ink: np.ndarray, body: Body, rows: tuple[float, float, float], stretch: float) -> np.ndarray:
    """Ink with (above, body, below) `rows`, and `stretch` times as many columns."""
    scale, width = rows[1] / body.height, max(round(ink.shape[1] * stretch), 1)
    # Blur by what averaging over the wider pixels would add, so that thin strokes can't fall between samples.
    sigmas = [np.sqrt(max(1 / factor**2 - 1, 0) / 12) + 1e-3 for factor in (stretch, scale)]
    smooth = cv2.GaussianBlur(ink.astype(np.float32), (0, 0), sigmas[0], sigmaY=sigmas[1])
    step = ink.shape[1] / width
    matrix = np.array([[step, 0, step / 2 - 0.5], [0, 1 / scale, body.top + (0.5 - rows[0]) / scale - 0.5]])
    flags = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
    return np.asarray(cv2.warpAffine(smooth, matrix, (width, round(sum(rows))), flags=flags))


def standardise(strips: list[Strip], pixel_aspect: float, *, trusted: bool = False) -> list[Strip]:
    """One band's strips as ink with square pixels and a body of BODY rows.

    Those that don't look like text are left out, unless the band is `trusted`.
    """
    texts = []
    for strip in strips:
        palette = Palette.of(sample := strip.sample(_SAMPLE))
        ink = palette.ink(sample)
        if looks_like_text(sample, ink) or (trusted and ink.any()):
            texts.append((strip, palette, find_body(ink), ink.sum()))
    if not texts:
        return []
    usual = max(texts, key=lambda text: text[3])[2]
    result = []
    for strip, palette, body, _ in texts:
        # A few words give an unreliable profile, so they borrow that of the band's longest strip.
        borrow = strip.length < 150 * body.height and abs(body.baseline - usual.baseline) < 0.1 * usual.height
        result.append(_standard(strip, palette, usual if borrow else body, pixel_aspect))
    return result


def _standard(strip: Strip, palette: Palette, body: Body, pixel_aspect: float) -> Strip:
    block = 4096
    stretch = round(block * pixel_aspect * BODY / body.height / 8) * 8 / block  # whole columns in a block or margin
    result = Strip(strip.spool, ROWS, round(strip.window * stretch), strip.mirrored)
    result.places, result.times = [place * stretch for place in strip.places], strip.times
    for start in range(0, strip.length, block):
        first, last = max(start - block // 8, 0), min(start + block + block // 8, strip.length)
        ink = resampled(palette.ink(strip.read(first, last)), body, (ABOVE, BODY, BELOW), stretch)
        skip = round((start - first) * stretch)
        result.append(255 * ink[:, skip : skip + round(block * stretch)])
    return result

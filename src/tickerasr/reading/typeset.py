"""Training pictures: lines of text in many faces, worn as video wears them, with each glyph's place known."""

import random
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import cv2
import numpy as np
from PIL import Image, ImageDraw

from tickerasr.reading.alphabet import PICTURE
from tickerasr.reading.geometry import Geometry, usual_stretch
from tickerasr.ticker.fonts import Face
from tickerasr.ticker.ink import Body, find_body

_SIZE, _ROWS, _BASELINE = 56, 100, 70  # pixels, before a line is reduced to the size of video


class Line(NamedTuple):
    text: str  # with a space for the blank at either end
    frames: np.ndarray
    widths: np.ndarray  # of each character, in frames


class Typesetter:
    """Sets glyph by glyph from cached bitmaps, which is quick and gives the boundaries."""

    def __init__(self, face: Face, rng: random.Random) -> None:
        self._font, self._rng = face.font(_SIZE, shaping=False), rng
        self._glyphs: dict[str, tuple[np.ndarray, int, float]] = {}

    def _glyph(self, character: str) -> tuple[np.ndarray, int, float]:
        """Ink, the column of its origin, and its advance."""
        if character == PICTURE:
            return self._picture()
        if character not in self._glyphs:
            advance, origin = self._font.getlength(character), _SIZE // 4
            image = Image.new("L", (int(advance) + 2 * origin, _ROWS))
            ImageDraw.Draw(image).text((origin, _BASELINE), character, 255, self._font, anchor="ls")
            self._glyphs[character] = np.asarray(image), origin, advance
        return self._glyphs[character]

    def _picture(self) -> tuple[np.ndarray, int, float]:
        """A dot, square, diamond, triangle or star."""
        rng = self._rng
        radius, corners = rng.uniform(0.1, 0.36) * _SIZE, rng.choice((24, 24, 24, 4, 4, 4, 3, 10))
        angles = np.arange(corners) * 2 * np.pi / corners + rng.choice((0, np.pi / 4)) * (corners == 4)
        radii = radius * (1 - 0.55 * (np.arange(corners) % 2) * (corners == 10))
        width, middle = int(2 * radius) + 6, _BASELINE - rng.uniform(0.27, 0.38) * _SIZE
        points = np.column_stack([width / 2 + radii * np.cos(angles), middle + radii * np.sin(angles)])
        ink = np.zeros((_ROWS, width), np.uint8)
        cv2.fillPoly(ink, [points.round().astype(np.int32)], (rng.randint(150, 255),), cv2.LINE_AA)
        return ink, 0, width

    def set(self, text: str, tracking: float = 0.0, spacing: float = 1.0) -> tuple[np.ndarray, np.ndarray]:
        """Ink from 0 to 1, and the boundaries between its characters. `tracking` is in ems."""
        glyphs = [self._glyph(character) for character in text]
        kerned = self._rng.random() < 0.7
        advances = []
        for at, (_, _, advance) in enumerate(glyphs):
            pair = text[at : at + 2]
            if kerned and len(pair) == 2 and PICTURE not in pair:
                advance = self._font.getlength(pair) - glyphs[at + 1][2]
            advances.append(advance * (spacing if text[at] == " " else 1) + tracking * _SIZE)
        margin = round(0.35 * _SIZE)
        edges = margin + np.cumsum([0, *advances])
        ink = np.zeros((_ROWS, int(edges[-1]) + 2 * _SIZE), np.uint8)
        for (bitmap, origin, _), edge in zip(glyphs, edges, strict=False):
            left = round(edge + tracking * _SIZE / 2) - origin
            area = ink[:, left : left + bitmap.shape[1]]
            np.maximum(area, bitmap[:, : area.shape[1]], out=area)
        return ink[:, : int(edges[-1]) + margin].astype(np.float32) / 255, edges

    def measure(self, texts: Sequence[str]) -> tuple[Body, float]:
        """The body and the stretch that a reader would find for this face, from ordinary text."""
        ink = np.hstack([self.set(text)[0] for text in texts])
        body = find_body(ink)
        return body, usual_stretch(ink, body)


def worn_lines(face: Face, words: Sequence[str], others: Sequence[str], capitals: bool, seed: int) -> Iterator[Line]:
    """Pictures of the `words` lines, which are ordinary text, and of `others`, which needn't be."""
    rng, noise = random.Random(seed), np.random.default_rng(seed)
    typesetter = Typesetter(face, rng)
    body, stretch = typesetter.measure(words)
    for text in (*words, *others):
        tracking = rng.choice((0, 0, rng.uniform(-0.025, 0.02), rng.uniform(0, 0.07)))
        ink, edges = typesetter.set(text, tracking, rng.uniform(0.85, 1.35))
        scale = rng.choice((rng.uniform(9, 14), rng.uniform(12, 26))) * (1 if capitals else 0.8) / body.height
        small = cv2.resize(ink, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA) ** rng.uniform(0.7, 1.3)
        small = cv2.GaussianBlur(small, (0, 0), rng.uniform(0.2, 0.75), sigmaY=rng.uniform(0.1, 0.55))
        small += noise.normal(0, rng.uniform(0.005, 0.04), small.shape).astype(np.float32)
        peaks = small.max(axis=0)
        small = np.clip(small / np.percentile(peaks[peaks > 0.35 * peaks.max()], 70), 0, 1)
        seen = Body(*((edge + rng.gauss(0, 0.018 * body.height)) * scale for edge in body))
        frames = Geometry(capitals, stretch / scale * rng.uniform(0.9, 1.1) / (1 + 1.7 * tracking)).frames(small, seen)
        bounds = np.round(edges * len(frames) / ink.shape[1]).astype(int)
        bounds = np.maximum.accumulate(bounds - np.arange(len(bounds))) + np.arange(len(bounds))  # at least one frame each
        if bounds[-1] < len(frames):
            yield Line(f" {text} ", frames, np.diff([0, *bounds, len(frames)]))

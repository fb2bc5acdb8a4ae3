"""Training pictures: lines of text in many faces, worn as video wears them, with each glyph's place known."""

import random
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import cv2
import numpy as np
from PIL import Image, ImageDraw

from tickerasr.pictures.glyphs.alphabet import PICTURE
from tickerasr.pictures.glyphs.geometry import Geometry, usual_stretch
from tickerasr.pictures.ticker.fonts import Face
from tickerasr.pictures.ticker.ink import Body, find_body

_SIZE = 56  # pixels, before a line is reduced to the size of video
_ROWS = 100
_BASELINE = 70
_LIGATURES = {"fi": "\ufb01", "fl": "\ufb02"}
_UNITS = re.compile("fi|fl|.")
# Pairs that fonts pull together, with the most that they do so, in ems.
_TIGHT = (
    (re.compile("[.,]['’\"”“]|['’\"”“][.,]|[TVYFPГТУР7][.,]"), 0.18),
    (re.compile("[AАL]['’\"”]|['’\"“][AА]"), 0.14),
    (re.compile("[TVWYFPГТУРrvwyfг][AАЛДaeoаео.,]|[AАL][TVWYТУЧ]"), 0.09),
    (re.compile(" [TVWYAТУАjv]|[TVWYALГТУАf.,] "), 0.05),
)


class Style(NamedTuple):
    tracking: float = 0.0  # ems
    spacing: float = 1.0
    unevenness: float = 0.0
    kerned: bool = False
    ligatures: bool = False
    old_figures: bool = False


class TypesetLine(NamedTuple):
    text: str  # with a space for the blank at either end
    frames: np.ndarray
    widths: np.ndarray  # of each character, in frames


class Typesetter:
    """Sets glyph by glyph from cached bitmaps, which is quick and gives the boundaries."""

    def __init__(self, face: Face, rng: random.Random) -> None:
        self._font = face.font(_SIZE, shaping=False)
        self._rng = rng
        self._glyphs: dict[str, tuple[np.ndarray, int, float]] = {}
        self._kerns: dict[str, float] = {}
        self._has_ligatures = all(map(face.has, _LIGATURES.values()))

    def _glyph(self, character: str) -> tuple[np.ndarray, int, float]:
        """Ink, the column of its origin, and its advance."""
        if character == PICTURE:
            return self._picture()
        if character not in self._glyphs:
            advance = self._font.getlength(character)
            origin = _SIZE // 4
            image = Image.new("L", (int(advance) + 2 * origin, _ROWS))
            ImageDraw.Draw(image).text((origin, _BASELINE), character, 255, self._font, anchor="ls")
            self._glyphs[character] = np.asarray(image), origin, advance
        return self._glyphs[character]

    def _picture(self) -> tuple[np.ndarray, int, float]:
        """A dot, square, diamond, triangle or star."""
        rng = self._rng
        radius = rng.uniform(0.1, 0.36) * _SIZE
        corners = rng.choice((24, 24, 24, 4, 4, 4, 3, 10))
        angles = np.arange(corners) * 2 * np.pi / corners + rng.choice((0, np.pi / 4)) * (corners == 4)
        radii = radius * (1 - 0.55 * (np.arange(corners) % 2) * (corners == 10))
        width = int(2 * radius) + 6
        middle = _BASELINE - rng.uniform(0.27, 0.38) * _SIZE
        points = np.column_stack([width / 2 + radii * np.cos(angles), middle + radii * np.sin(angles)])
        ink = np.zeros((_ROWS, width), np.uint8)
        cv2.fillPoly(ink, [points.round().astype(np.int32)], (rng.randint(150, 255),), cv2.LINE_AA)
        return ink, 0, width

    def _varied(self, character: str, style: Style) -> tuple[np.ndarray, int, float]:
        """A glyph as another font might draw it: a little wider or narrower, or as an old-style figure."""
        bitmap, origin, advance = self._glyph(character)
        if character == " ":
            return bitmap, origin, advance * style.spacing
        wide = 1 + self._rng.uniform(-1, 1) * style.unevenness
        tall = 1.0
        drop = 0.0
        if style.old_figures and character in "012":
            tall = 0.78
        elif style.old_figures and character in "34579":
            drop = 0.15 * _SIZE
        elif character in ",;" and self._rng.random() < 0.3:  # some fonts' commas barely pass the baseline
            tall = self._rng.uniform(0.75, 1)
            drop = -self._rng.uniform(0, 0.05) * _SIZE
        elif not character.isalpha():  # signs vary most between fonts
            tall = 1 + self._rng.uniform(-1, 1) * style.unevenness
            drop = self._rng.uniform(-0.15, 0.15) * style.unevenness * _SIZE
        matrix = np.array([[wide, 0, origin * (1 - wide)], [0, tall, _BASELINE * (1 - tall) + drop]])
        return cv2.warpAffine(bitmap, matrix, (int(advance * wide) + 2 * origin + 1, _ROWS)), origin, advance * wide

    def set(self, text: str, style: Style) -> tuple[np.ndarray, np.ndarray]:
        """Ink from 0 to 1, and the boundaries between its characters."""
        margin = round(0.35 * _SIZE)
        ink = np.zeros((_ROWS, 2 * _SIZE * (len(text) + 2)), np.uint8)
        edges = [float(margin)]
        units = (_UNITS if style.ligatures and self._has_ligatures else re.compile(".")).findall(text)
        for unit, following in zip(units, [*units[1:], ""], strict=True):
            bitmap, origin, advance = self._varied(_LIGATURES.get(unit, unit), style)
            left = round(edges[-1] + style.tracking * _SIZE / 2) - origin
            area = ink[:, left : left + bitmap.shape[1]]
            np.maximum(area, bitmap[:, : area.shape[1]], out=area)
            advance += style.tracking * _SIZE + (self._kerning(unit[-1] + following[:1]) if style.kerned else 0)
            edges += [edges[-1] + share * advance for share in ((1,) if len(unit) == 1 else (0.52, 1))]
        return ink[:, : int(edges[-1]) + margin].astype(np.float32) / 255, np.array(edges)

    def _kerning(self, pair: str) -> float:
        if len(pair) < 2 or PICTURE in pair:
            return 0.0
        if pair not in self._kerns:
            self._kerns[pair] = self._font.getlength(pair) - sum(self._glyph(character)[2] for character in pair)
        # Most fonts keep their kerning where only a shaping library finds it, so the usual pairs are tightened here.
        most = next((ems for pattern, ems in _TIGHT if pattern.fullmatch(pair)), 0.0)
        return self._kerns[pair] or -self._rng.uniform(0, most) * _SIZE

    def measure(self, texts: Sequence[str]) -> tuple[Body, float]:
        """The body and the stretch that a reader would find for this face, from ordinary text."""
        ink = np.hstack([self.set(text, Style())[0] for text in texts[:6]])
        body = find_body(ink)
        return body, usual_stretch(ink, body)


def _reproportioned(ink: np.ndarray, body: Body, waist: float, ascent: float) -> np.ndarray:
    """Move the middle of the letters by `waist` of the body, and scale what rises above it: fonts differ in both."""
    rows = np.arange(_ROWS) + 0.5
    within = np.clip((rows - body.top) / body.height, 0, 1)
    sources = rows + waist * body.height * np.sin(np.pi * within) + np.minimum(rows - body.top, 0) * (1 / ascent - 1)
    return ink[np.clip(sources.astype(int), 0, _ROWS - 1)]


def worn_lines(
    face: Face, words: Sequence[str], others: Sequence[str], capitals: bool, random_seed: int
) -> Iterator[TypesetLine]:
    """Pictures of the `words` lines, which are ordinary text, and of `others`, which needn't be."""
    rng = random.Random(random_seed)
    noise = np.random.default_rng(random_seed)
    typesetter = Typesetter(face, rng)
    body, stretch = typesetter.measure(words)
    for text in (*words, *others):
        tracking = rng.choice((0, 0, 0, rng.uniform(-0.025, 0.01), rng.uniform(-0.025, 0.01), rng.uniform(0, 0.05)))
        style = Style(
            tracking, rng.uniform(0.6, 1.2), rng.choice((0.04, 0.14)), *(rng.random() < p for p in (0.6, 0.5, 0.08))
        )
        ink, edges = typesetter.set(text, style)
        waist = rng.gauss(0, 0.05)
        ink = _reproportioned(ink, body, waist, rng.uniform(0.65, 1.15) if capitals else rng.uniform(0.85, 1.2))
        scale = rng.choice((rng.uniform(9, 14), rng.uniform(12, 26))) * (1 if capitals else 0.8) / body.height
        small: np.ndarray = cv2.resize(ink, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        small = small ** rng.uniform(0.7, 1.3)
        small = cv2.GaussianBlur(small, (0, 0), rng.uniform(0.2, 0.75), sigmaY=rng.uniform(0.1, 0.55))
        small += noise.normal(0, rng.uniform(0.005, 0.04), small.shape).astype(np.float32)
        peaks = small.max(axis=0)
        small = np.clip(small / np.percentile(peaks[peaks > 0.35 * peaks.max()], 70), 0, 1)
        seen = Body(*((edge + rng.gauss(0, 0.018 * body.height)) * scale for edge in body))
        frames = Geometry(capitals, stretch / scale * rng.uniform(0.9, 1.1) / (1 + 1.7 * tracking)).frames(small, seen)
        bounds = np.round(edges * len(frames) / ink.shape[1]).astype(int)
        least = np.arange(len(bounds))  # one frame each
        bounds = np.maximum.accumulate(bounds - least) + least
        if bounds[-1] < len(frames):
            yield TypesetLine(f" {text} ", frames, np.diff([0, *bounds, len(frames)]))

"""Setting a line of text with HarfBuzz, in a way chosen at random among those that channels use."""

import itertools
import random
from pathlib import Path
from typing import NamedTuple

import numpy as np
import uharfbuzz as hb

from tickerasr.errors import TickerAsrError
from tickerasr.glyphs.alphabet import ARROWS, PICTURE
from tickerasr.glyphs.pictures import arrow, picture
from tickerasr.ticker.ink import Body

_UNITS = 1000  # to the em
_ABOVE, _BELOW = 1.6, 0.6  # the room around the baseline, in heights of a capital
_AXES = {"wght": (280, 850), "wdth": (65, 115), "opsz": (10, 40)}
_FEATURES = {"liga": 0.7, "kern": 0.8, "onum": 0.04, "tnum": 0.15, "zero": 0.03, "calt": 0.3}  # the chance of each
_ALTERNATES = ("ss01", "ss02", "ss03", "ss04", "salt", "cv01", "cv11")
_FAMILY_NAME, _TYPOGRAPHIC_FAMILY_NAME = 1, 16


class Font:
    def __init__(self, path: Path) -> None:
        if not path.is_file():
            raise TickerAsrError(f"{path}: no such file. Check the path.")
        self.face = hb.Face(hb.Blob(path.read_bytes()))
        if not self.face.glyph_count:
            raise TickerAsrError(f"{path}: is not a usable font. Give a .ttf or .otf file.")
        self.family = self.face.get_name(_TYPOGRAPHIC_FAMILY_NAME) or self.face.get_name(_FAMILY_NAME) or path.stem
        self.characters = frozenset(map(chr, self.face.unicodes)) | {PICTURE, *ARROWS}
        usual = hb.Font(self.face)
        self.is_italic = bool(
            usual.get_style_value(hb.StyleTag.ITALIC) or usual.get_style_value(hb.StyleTag.SLANT_RATIO)
        )
        self.has_only_capitals = _height(usual, "x") > 0.92 * _height(usual, "H") > 0

    def instance(self, rng: random.Random) -> hb.Font:
        """At some weight and width, if it is variable."""
        font = hb.Font(self.face)
        font.scale = _UNITS, _UNITS
        for axis in self.face.axis_infos:
            if axis.tag in _AXES:
                font.set_variation(axis.tag, min(max(rng.uniform(*_AXES[axis.tag]), axis.min_value), axis.max_value))
        return font


class Style(NamedTuple):
    height: float  # of a capital, in pixels
    width: float = 1.0
    slant: float = 0.0
    tracking: float = 0.0  # ems
    spacing: float = 1.0  # multiplies a space
    unevenness: float = 0.0  # by how much each glyph's size may differ, as it does between fonts
    emboldening: float = 0.0  # ems
    small_capitals: float = 0.0  # their height against a capital's, or 0 for small letters


class SetLine(NamedTuple):
    text: str
    ink: np.ndarray  # from 0 to 1
    spans: np.ndarray  # each character's first and last column
    bodies: tuple[Body, Body]  # of capitals, and of small letters


def set_line(text: str, font: Font, style: Style, rng: random.Random) -> SetLine:
    shaper = font.instance(rng)
    shaper.synthetic_bold = style.emboldening, style.emboldening, False
    capital = _height(shaper, "H") or 0.7 * _UNITS
    small = style.small_capitals * capital or _height(shaper, "x") or 0.5 * _UNITS
    scale = style.height / capital  # pixels a unit
    baseline = _ABOVE * style.height + rng.random()
    sizes = [style.small_capitals if style.small_capitals and c.islower() else 1.0 for c in text]
    if style.small_capitals:
        text = "".join(c.upper()[0] for c in text)

    raster = hb.RasterDraw()
    pen = rng.uniform(0.1, 1.2) * style.height
    spans = np.zeros((len(text), 2))
    drawings = []
    for cluster, glyphs in _clusters(text, shaper, rng):
        start = pen
        character = text[cluster.start]
        if character == PICTURE or character in ARROWS:
            drawing = picture(style.height, rng) if character == PICTURE else arrow(character, style.height, rng)
            drawings.append((round(pen), drawing))
            pen += drawing.shape[1]
        elif character == " ":
            pen += glyphs[0][1].x_advance * scale * style.width * style.spacing * rng.choice((1,) * 30 + (2, 3))
        else:
            wide, tall, rise = _unevenness(character, style, rng)
            across = scale * sizes[cluster.start] * style.width * wide
            up = scale * sizes[cluster.start] * tall
            for glyph, place in glyphs:
                x = pen + place.x_offset * across - style.slant * style.height / 2
                raster.transform = across, 0, style.slant * up, -up, x, baseline - rise - place.y_offset * up
                raster.draw_glyph(shaper, glyph)
                pen += place.x_advance * across
        pen = max(pen + style.tracking * _UNITS * scale, start + 0.1)
        spans[cluster] = start, pen

    rows, columns = round((_ABOVE + _BELOW) * style.height) + 1, int(pen + style.height)
    raster.extents = hb.RasterExtents(0, 0, columns, rows, 0)
    image = raster.render()
    ink = np.frombuffer(image.buffer, np.uint8).reshape(rows, -1)[:, :columns] / np.float32(255)
    for left, drawing in drawings:
        top = max(round(baseline - style.height * rng.uniform(0.38, 0.52) - len(drawing) / 2), 0)
        ink[top : top + len(drawing), left : left + drawing.shape[1]] += drawing[: rows - top]
    bodies = Body(baseline - style.height, baseline), Body(baseline - small * scale, baseline)
    return SetLine(text, np.minimum(ink, 1), spans, bodies)


def _height(font: hb.Font, character: str) -> int:
    glyph = font.get_nominal_glyph(ord(character))
    return int(font.get_glyph_extents(glyph).y_bearing) if glyph else 0


def _clusters(text: str, font: hb.Font, rng: random.Random) -> list[tuple[slice, list]]:
    """Each run of characters that is drawn as one, with its glyphs and their places."""
    features = {name: rng.random() < chance for name, chance in _FEATURES.items()}
    features |= dict.fromkeys(rng.sample(_ALTERNATES, rng.choice((0, 0, 0, 0, 1, 3))), True)
    buffer = hb.Buffer()
    buffer.add_codepoints(list(map(ord, text)))
    buffer.guess_segment_properties()
    hb.shape(font, buffer, features)
    found: dict[int, list] = {}
    for info, place in zip(buffer.glyph_infos, buffer.glyph_positions, strict=True):
        found.setdefault(info.cluster, []).append((info.codepoint, place))
    ends = dict(itertools.pairwise([*sorted(found), len(text)]))
    return [(slice(start, ends[start]), glyphs) for start, glyphs in found.items()]


def _unevenness(character: str, style: Style, rng: random.Random) -> tuple[float, float, float]:
    """Factors of width and height, and a rise in pixels. Signs vary most between fonts."""
    wide = 1 + rng.uniform(-1, 1) * style.unevenness
    if character == "J" and rng.random() < 0.25:  # as in the fonts where it hangs below the line
        return wide * rng.uniform(0.6, 0.9), 1.25, -0.25 * style.height
    if character in "«»" and rng.random() < 0.2:
        return wide, 1.0, rng.uniform(0, 0.35) * style.height
    if character in ".,:;'\"" and rng.random() < 0.2:  # some fonts' are barely there
        return wide * rng.uniform(0.7, 1), 1.0 if character in "'\":;" else rng.uniform(0.7, 1), 0.0
    if character.isalnum():
        return wide, 1 + rng.uniform(-0.2, 0.2) * style.unevenness, 0.0
    return wide, 1 + rng.uniform(-1, 1) * style.unevenness, rng.uniform(-0.3, 0.3) * style.unevenness * style.height

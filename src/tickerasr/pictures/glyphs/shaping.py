"""Setting a line of text with HarfBuzz, in a way chosen at random among those that channels use."""

import itertools
import random
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import uharfbuzz as hb

from tickerasr.errors import TickerAsrError
from tickerasr.pictures.glyphs.alphabet import ARROWS, PICTURE
from tickerasr.pictures.glyphs.direction import levels_of, turned
from tickerasr.pictures.glyphs.marks import with_their_marks
from tickerasr.pictures.glyphs.pictures import arrow, picture
from tickerasr.pictures.glyphs.writing import Writing, is_letter
from tickerasr.pictures.ticker.ink import Body

_UNITS = 1000  # to the em
_ROOM = (1.75, 0.65)  # above and below the baseline, in heights of the text
_SCRIPT_ROOM = (2.0, 1.1)  # the same, in a shaped script
_FIRST_OF_SCRIPTS = "\u0590"  # Hebrew is the first without capitals
_ALPHABETS = (None, "Latn", "Cyrl", "Grek")
_AXES = {"wght": (250, 850), "wdth": (65, 115), "opsz": (10, 40)}
_FEATURES = {"liga": 0.7, "kern": 0.8, "onum": 0.04, "tnum": 0.15, "zero": 0.03, "calt": 0.3}  # the chance of each
_ALTERNATES = ("ss01", "ss02", "ss03", "ss04", "salt", "cv01", "cv11")
_LOCAL_FORMS = {"und": 0.6, "bg": 0.35, "sr": 0.05}  # some fonts draw Cyrillic as those countries do in any language
_PLAIN_LAM_ALEF = 0.15  # the chance of its two letters side by side, as geometric fonts draw that ligature
_WEIGHT_NAME = re.compile(" (Light|Medium|SemiBold|ExtraBold|Black)$")
_FAMILY_NAME = 1
_TYPOGRAPHIC_FAMILY_NAME = 16
# Files of symbols, key caps, initials, handwriting and small capitals, and weights too thin for television.
_UNSUITABLE = re.compile(
    "D050000L|Symbols|Z003|tirekv|_[KI][.]|Smallcaps|Thin|Hairline|ExtraLight|-[12]00-|MplusCode|cmunu|cmunb?sl|^Noto.*(Semi|Extra)"
)


class Font:
    def __init__(self, path: Path) -> None:
        if not path.is_file():
            raise TickerAsrError(f"{path}: no such file. Check the path.")
        self.face = hb.Face(hb.Blob(path.read_bytes()))
        if not self.face.glyph_count:
            raise TickerAsrError(f"{path}: is not a usable font. Give a .ttf or .otf file.")
        name = self.face.get_name(_TYPOGRAPHIC_FAMILY_NAME) or self.face.get_name(_FAMILY_NAME) or path.stem
        self.family = _WEIGHT_NAME.sub("", name)
        self.characters = frozenset(map(chr, self.face.unicodes)) | {PICTURE, *ARROWS}
        usual = hb.Font(self.face)
        self.is_italic = bool(
            usual.get_style_value(hb.StyleTag.ITALIC) or usual.get_style_value(hb.StyleTag.SLANT_RATIO)
        )
        self.places_marks = self.face.has_layout_positioning and not self.family.startswith("Kacst")  # theirs fly off
        self.weight = usual.get_style_value(hb.StyleTag.WEIGHT)
        self.has_only_capitals = _height(usual, "x") > 0.92 * _height(usual, "H") > 0

    def has(self, glyph: str) -> bool:
        """Whole, or as a letter and its marks."""
        return self.characters.issuperset(glyph) or self.characters.issuperset(unicodedata.normalize("NFD", glyph))

    def instance(self, rng: random.Random) -> hb.Font:
        """At some weight and width, if it is variable."""
        font = hb.Font(self.face)
        font.scale = _UNITS, _UNITS
        for axis in self.face.axis_infos:
            if axis.tag in _AXES:
                font.set_variation(axis.tag, min(max(rng.uniform(*_AXES[axis.tag]), axis.min_value), axis.max_value))
        return font


def font_files(folder: Path) -> list[Path]:
    """Those under a folder that are fit to train on."""
    paths = sorted(path for path in folder.rglob("*.[ot]t[fc]") if not _UNSUITABLE.search(path.name))
    if not paths:
        raise TickerAsrError(f"{folder}: holds no fonts. It should have .ttf or .otf files.")
    return paths


class Style(NamedTuple):
    height: float  # of a capital, or of the strokes in a script without capitals, in pixels
    width: float = 1.0
    slant: float = 0.0
    tracking: float = 0.0  # ems
    spacing: float = 1.0  # multiplies a space
    unevenness: float = 0.0  # by how much each glyph's size may differ, as it does between fonts
    emboldening: float = 0.0  # ems
    small_capitals: float = 0.0  # their height against a capital's, or 0 for small letters
    mark_shift: tuple[float, float] = (0.0, 0.0)  # ems to the right and up, for marks that are glyphs of their own


class SetLine(NamedTuple):
    glyphs: list[str]  # their names, from left to right
    ink: np.ndarray  # from 0 to 1
    spans: np.ndarray  # each glyph's first and last column, or its syllable's
    bodies: tuple[Body, Body]  # of capitals, and of small letters

    @property
    def mean_width(self) -> float:
        return float(self.spans.max() - self.spans.min()) / len(self.glyphs)


class Sized(NamedTuple):
    """A font at one weight and width."""

    shaper: hb.Font
    characters: frozenset[str]
    scale: float  # pixels a unit


class Run(NamedTuple):
    """Characters that are shaped together."""

    span: range
    font: Sized
    is_right_to_left: bool


def set_line(text: str, font: Font, style: Style, rng: random.Random, spare: Font | None = None) -> SetLine:
    """In an alphabet with capitals. As on screen, a `spare` font fills in the letters that the first lacks."""
    glyphs = with_their_marks(text)
    sizes = [style.small_capitals if style.small_capitals and glyph.islower() else 1.0 for glyph in glyphs]
    if style.small_capitals:
        glyphs = [with_their_marks(glyph.upper())[0] for glyph in glyphs]
    shapers = {each: each.instance(rng) for each in (font, spare or font)}
    for shaper in shapers.values():
        shaper.synthetic_bold = style.emboldening, style.emboldening, False
    capital = _height(shapers[font], "H") or 0.7 * _UNITS
    small = style.small_capitals * capital or _height(shapers[font], "x") or 0.5 * _UNITS
    canvas = _Canvas("".join(glyphs), style, _ROOM, rng)
    lengths = list(map(len, glyphs))
    starts = [0, *itertools.accumulate(lengths)]
    for each, run in itertools.groupby(range(len(glyphs)), lambda at: font if font.has(glyphs[at]) else spare or font):
        places = list(run)
        sized = Sized(shapers[each], each.characters, style.height / capital)
        canvas.draw(
            Run(range(starts[places[0]], starts[places[-1] + 1]), sized, False), np.repeat(sizes, lengths).tolist()
        )
    bodies = (
        Body(canvas.baseline - height, canvas.baseline) for height in (style.height, small * style.height / capital)
    )
    return SetLine(glyphs, canvas.ink(), canvas.spans[starts[:-1]], (next(bodies), next(bodies)))


def set_script(
    text: str, fonts: tuple[Font, Font], body: Body, style: Style, writing: Writing, rng: random.Random
) -> SetLine:
    """In a script without capitals. The second font has what the first lacks.

    `body` is that of the first font's strokes, in ems under the baseline. It comes out `style.height` tall.
    """
    own, spare = (font.instance(rng) for font in fonts)
    own.synthetic_bold = style.emboldening, style.emboldening, True
    main = Sized(own, fonts[0].characters, style.height / body.height / _UNITS)
    fallback = Sized(spare, fonts[1].characters, style.height * rng.uniform(0.95, 1.3) / _height(spare, "H"))
    canvas = _Canvas(text, style, _SCRIPT_ROOM, rng)
    for run in _runs(text, main, fallback, writing):
        canvas.draw(run, [1.0] * len(text))
    glyphs = writing.glyphs(text, canvas.lefts)
    spans = [canvas.spans[glyph.syllable.start : glyph.syllable.stop] for glyph in glyphs]
    top, baseline = (canvas.baseline + edge * style.height / body.height for edge in body)
    with_signs = Body(top - 0.3 * style.height, baseline + 0.4 * style.height)
    widest = np.array([(each.min(), each.max()) for each in spans])
    return SetLine([glyph.name for glyph in glyphs], canvas.ink(), widest, (with_signs, Body(top, baseline)))


def _runs(text: str, main: Sized, fallback: Sized, writing: Writing) -> list[Run]:
    """From left to right. Each has one direction, one font and one script."""
    levels = levels_of(text, writing.letter) if writing.is_right_to_left else [0] * len(text)
    kinds = [
        (level, c in main.characters or not c.isprintable(), c < _FIRST_OF_SCRIPTS)
        for c, level in zip(text, levels, strict=True)
    ]
    runs = []
    run_levels = []
    for (level, is_own, _), group in itertools.groupby(range(len(text)), kinds.__getitem__):
        places = list(group)
        runs.append(Run(range(places[0], places[-1] + 1), main if is_own else fallback, level % 2 == 1))
        run_levels.append(level)
    return [runs[at] for at in turned(run_levels)] if writing.is_right_to_left else runs


class _Canvas:
    def __init__(self, text: str, style: Style, room: tuple[float, float], rng: random.Random) -> None:
        self._text = text
        self._style = style
        self._rng = rng
        self._rows = round(sum(room) * style.height) + 1
        self._raster = hb.RasterDraw()
        self._pen = rng.uniform(0.1, 1.2) * style.height
        self._drawings: list[tuple[int, np.ndarray]] = []
        self._features = {name: rng.random() < chance for name, chance in _FEATURES.items()}
        self._features |= dict.fromkeys(rng.sample(_ALTERNATES, rng.choice((0, 0, 0, 0, 1, 3))), True)
        self._language = rng.choices(list(_LOCAL_FORMS), list(_LOCAL_FORMS.values()))[0]
        self.baseline = room[0] * style.height + rng.random()
        self.spans = np.zeros((len(text), 2))  # of each character, or of the ligature that it is part of
        self.lefts: list[float | None] = [None] * len(text)  # of each that opens a glyph

    def draw(self, run: Run, sizes: Sequence[float]) -> None:
        style = self._style
        rng = self._rng
        for cluster, glyphs in self._clusters(run):
            start = self._pen
            character = self._text[cluster.start]
            if character == PICTURE or character in ARROWS:
                drawing = picture(style.height, rng) if character == PICTURE else arrow(character, style.height, rng)
                self._drawings.append((round(start), drawing))
                self._pen += drawing.shape[1]
            elif character == " ":
                space = glyphs[0][1].x_advance * run.font.scale * style.width * style.spacing
                self._pen += space * rng.choice((1,) * 30 + (2, 3))
            else:
                self._draw_glyphs(glyphs, run.font, sizes[cluster.start], _unevenness(character, style, rng))
            self._pen = max(self._pen + style.tracking * _UNITS * run.font.scale, start + 0.1)
            if self.lefts[cluster.start] is None:
                self.lefts[cluster.start] = start
            self.spans[cluster] = self.lefts[cluster.start], self._pen

    def _draw_glyphs(self, glyphs: Sequence[Any], font: Sized, size: float, unevenness: tuple[float, ...]) -> None:
        style = self._style
        wide, tall, rise = unevenness
        across = font.scale * size * style.width * wide
        up = font.scale * size * tall
        for glyph, place in glyphs:
            right, above = (0, 0) if place.x_advance else style.mark_shift
            height = (place.y_offset + above * _UNITS) * up
            x = self._pen + (place.x_offset + right * _UNITS) * across + style.slant * (height - style.height / 2)
            self._raster.transform = across, 0, style.slant * up, -up, x, self.baseline - rise - height
            self._raster.draw_glyph(font.shaper, glyph)
            self._pen += place.x_advance * across

    def _clusters(self, run: Run) -> list[tuple[slice, list]]:
        """From left to right, each stretch of characters that is drawn as one, with its glyphs and their places."""
        buffer = hb.Buffer()
        buffer.add_codepoints(list(map(ord, self._text)), run.span.start, len(run.span))
        buffer.language = self._language
        buffer.direction = "rtl" if run.is_right_to_left else "ltr"
        buffer.guess_segment_properties()
        features = self._features
        if self._text[run.span.start] >= _FIRST_OF_SCRIPTS and buffer.script not in _ALPHABETS:
            buffer.cluster_level = hb.BufferClusterLevel.CHARACTERS  # so that a sign that is moved can be followed
            features = {"liga": features["liga"]}
            if buffer.script == "Arab" and self._rng.random() < _PLAIN_LAM_ALEF:
                features = dict.fromkeys(("liga", "rlig"), False)
        hb.shape(run.font.shaper, buffer, features)
        starts = sorted({run.span.start, *(info.cluster for info in buffer.glyph_infos)})
        ends = dict(itertools.pairwise([*starts, run.span.stop]))
        groups = itertools.groupby(zip(buffer.glyph_infos, buffer.glyph_positions, strict=True), lambda g: g[0].cluster)
        return [(slice(at, ends[at]), [(info.codepoint, place) for info, place in group]) for at, group in groups]

    def ink(self) -> np.ndarray:
        rows, columns = self._rows, int(self._pen + self._style.height)
        self._raster.extents = hb.RasterExtents(0, 0, columns, rows, 0)
        image = self._raster.render()
        ink = np.frombuffer(image.buffer, np.uint8).reshape(rows, -1)[:, :columns] / np.float32(255)
        for left, drawing in self._drawings:
            top = max(round(self.baseline - self._style.height * self._rng.uniform(0.38, 0.52) - len(drawing) / 2), 0)
            ink[top : top + len(drawing), left : left + drawing.shape[1]] += drawing[: rows - top]
        return np.asarray(np.minimum(ink, 1))


def _height(font: hb.Font, character: str) -> int:
    glyph = font.get_nominal_glyph(ord(character))
    return int(font.get_glyph_extents(glyph).y_bearing) if glyph else 0


def _unevenness(character: str, style: Style, rng: random.Random) -> tuple[float, float, float]:
    """Factors of width and height, and a rise in pixels. Signs vary most between fonts."""
    if character >= _FIRST_OF_SCRIPTS and is_letter(character) and not character.upper().isupper():
        return 1.0, 1.0, 0.0  # or its joints and its marks would be out of place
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

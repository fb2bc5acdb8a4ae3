"""Training examples for the glyph network: lines of one width, each with its glyphs and their places."""

import random
import string
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.pictures.glyphs.alphabet import PUNCTUATION
from tickerasr.pictures.glyphs.augmentation import as_found, through_codec
from tickerasr.pictures.glyphs.geometry import rescaled
from tickerasr.pictures.glyphs.rendering import LineRenderer, Rendering
from tickerasr.pictures.glyphs.scripts import Scripts
from tickerasr.pictures.glyphs.shaping import Font
from tickerasr.pictures.glyphs.training_text import TrainingText
from tickerasr.pictures.glyphs.training_words import WordList
from tickerasr.pictures.ticker.fonts import is_among
from tickerasr.pictures.ticker.ink import Body

COLUMNS = 384
MOST_GLYPHS = 38
_CODEC_SHARE = 0.35
_FALLBACK_SHARE = 0.2  # of lines, whose font is not chosen for having their letters
_WRONG_SCALE_SHARE = 0.08  # of lines, as when a band mixes sizes, or capitals with small letters
_FONT_TRIES = 30
_FIRST_LETTERS = 22  # of an alphabet, which a font for it must have
_MEASURED_LINES = 8
_MOST_FACES = 6
_FACES_POWER = 0.85
_USES = 2  # of a worn line, each at another scale and with other noise


class Example(NamedTuple):
    glyphs: list[str]
    frames: np.ndarray  # [COLUMNS, rows]
    spans: np.ndarray  # each glyph's first and last column


class Examples:
    def __init__(
        self, scripts: Scripts, fonts: Sequence[Font], lists: Sequence[WordList], names: Sequence[str]
    ) -> None:
        """`names` are foreign words. A writing system's font needs its letters, and others lend it Latin ones."""
        self._scripts = scripts
        self._rng = random.Random(0)
        self._text = TrainingText(scripts, lists, names, self._rng)
        self.families = families_for(scripts, fonts)
        # Most fonts of other scripts are old and have one face. Those with many are more like television's.
        self._shares = [1 if scripts.writing.is_plain else _faces(each) ** _FACES_POWER for each in self.families]
        spares = [font for font in fonts if font.characters.issuperset(string.ascii_letters + PUNCTUATION)]
        self._renderer = LineRenderer(scripts, spares, " ".join(self._text.news() for _ in range(_MEASURED_LINES)))

    def __call__(self, count: int, random_seed: int) -> list[Example]:
        rng = self._rng
        rng.seed(random_seed)
        examples = []
        for rendering in (self._render() for _ in range(count // _USES)):
            ink = through_codec(rendering.line.ink, rng) if rng.random() < _CODEC_SHARE else rendering.line.ink
            examples += [finished(rendering, ink, self._scripts, rng) for _ in range(_USES)]
        return examples

    def _render(self) -> Rendering:
        rng = self._rng
        text = "" if self._text.wants_random() else self._text.news()
        is_any_font = self._scripts.writing.is_plain and rng.random() < _FALLBACK_SHARE
        for family in rng.choices(self.families, self._shares, k=_FONT_TRIES):
            font = _upright_mostly(family, rng)
            if self._renderer.can_set("".join(filter(_is_basic, text)) if is_any_font else text, font):
                break
        return self._renderer(text or self._text.random_words(font.characters), font, rng)


def _is_basic(letter: str) -> bool:
    return letter.isascii() or "а" <= letter <= "я" or "α" <= letter <= "ω"


def families_for(scripts: Scripts, fonts: Sequence[Font]) -> list[list[Font]]:
    families = defaultdict(list)
    for font in fonts:
        has_letters = font.characters.issuperset(scripts.alphabets[0][:_FIRST_LETTERS])
        if has_letters and not is_among(font.family, scripts.without_fonts):
            families[font.family].append(font)
    if not families:
        raise TickerAsrError(f"{scripts.path}: none of the fonts has its letters. Give others.")
    return list(families.values())


def _faces(family: Sequence[Font]) -> int:
    return min(sum(_MOST_FACES if font.face.axis_infos else 1 for font in family), _MOST_FACES)


def _upright_mostly(family: Sequence[Font], rng: random.Random) -> Font:
    return rng.choices(family, [0.3 if font.is_italic else 1 for font in family])[0]


def finished(rendering: Rendering, ink: np.ndarray, scripts: Scripts, rng: random.Random) -> Example:
    """The line's `ink` at about the scale that the reader would choose, cut after the last glyph that fits."""
    line = rendering.line
    kind = 0 if rendering.capitals else 1
    ink = as_found(ink, line.bodies[0], rng)
    top, baseline = (edge + rng.gauss(0, rendering.doubt * line.bodies[kind].height) for edge in line.bodies[kind])
    stretch = scripts.columns / line.mean_width * rng.uniform(0.87, 1.15)
    if rng.random() < _WRONG_SCALE_SHARE:
        top = baseline - (baseline - top) * rng.uniform(0.75, 1.35)
    if rng.random() < _WRONG_SCALE_SHARE:
        stretch *= rng.uniform(0.75, 1.45)
    frames = rescaled(ink, Body(top, baseline), scripts.rows[kind], stretch)
    spans = line.spans * len(frames) / ink.shape[1]
    count = int((spans[:, 1] < COLUMNS - 3).sum())
    while count > MOST_GLYPHS or (count and line.glyphs[count - 1] == " "):
        count = min(int((spans[:, 1] < spans[count - 1, 1]).sum()), count - 1)
    end = int(np.ceil(spans[count - 1, 1])) if count < len(line.glyphs) else COLUMNS
    frames = frames[: min(end, COLUMNS)]
    return Example(line.glyphs[:count], np.pad(frames, ((0, COLUMNS - len(frames)), (0, 0))), spans[:count])

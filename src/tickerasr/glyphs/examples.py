"""Training examples for the glyph network: lines of one width, each with its glyphs and their places."""

import random
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from tickerasr.glyphs.geometry import Rows, rescaled
from tickerasr.glyphs.network import COLUMNS_A_GLYPH
from tickerasr.glyphs.scripts import Scripts
from tickerasr.glyphs.shaping import Font, SetLine, Style, set_line
from tickerasr.glyphs.training_text import TrainingText, in_capitals
from tickerasr.glyphs.wear import as_found, broadcast, decorated, hollow, through_codec
from tickerasr.ticker.ink import Body

COLUMNS, MOST_GLYPHS = 384, 38
_CAPITALS_SHARE, _SMALL_CAPITALS_SHARE, _CODEC_SHARE = 0.33, 0.03, 0.35
_WRONG_SCALE_SHARE = 0.08  # of lines, as when a band mixes sizes, or capitals with small letters
_LINES_A_VIDEO = 70
_HOLLOW_SHARE, _LEAST_HOLLOW = 0.05, 13  # of lines whose capitals are so many pixels tall
_FONT_TRIES = 30
_NARROWEST = 6.0  # pixels a character; less is not legible
_USES = 2  # of a worn line, each at another scale and with other noise


class Example(NamedTuple):
    text: str
    frames: np.ndarray  # [COLUMNS, rows]
    spans: np.ndarray  # each character's first and last column


class Draft(NamedTuple):
    line: SetLine
    capitals: bool


class Examples:
    """Every family is drawn equally often, however many files it has."""

    def __init__(self, scripts: Scripts, fonts: Sequence[Font], seed: int) -> None:
        self._scripts = scripts
        self._rng = random.Random(seed)
        self._text = TrainingText(scripts, self._rng)
        families = defaultdict(list)
        for font in fonts:
            families[font.family].append(font)
        self._families = list(families.values())

    def __call__(self, count: int) -> list[Example]:
        rng = self._rng
        drafts = [self._draft() for _ in range(count // _USES)]
        inks = [draft.line.ink for draft in drafts]
        for start in range(0, round(len(drafts) * _CODEC_SHARE), _LINES_A_VIDEO):
            inks[start : start + _LINES_A_VIDEO] = through_codec(inks[start : start + _LINES_A_VIDEO], rng)
        worn = list(zip(drafts, inks, strict=True)) * _USES
        return [finished(draft, ink, self._scripts.rows, rng) for draft, ink in rng.sample(worn, len(worn))]

    def _draft(self) -> Draft:
        rng = self._rng
        text = "" if self._text.wants_random() else self._text.news()
        for _ in range(_FONT_TRIES):
            font = _upright_mostly(rng.choice(self._families), rng)
            if font.characters.issuperset(text):
                break
        return drafted(text or self._text.random_words(font.characters), font, self._scripts.knows, rng)


def _upright_mostly(family: Sequence[Font], rng: random.Random) -> Font:
    return rng.choices(family, [0.3 if font.is_italic else 1 for font in family])[0]


def drafted(text: str, font: Font, is_known: Callable[[str], bool], rng: random.Random) -> Draft:
    """The text set in some style, less the characters that can't be, and worn up to where a codec would take it."""
    style = _style(font, rng)
    capitals = font.has_only_capitals or bool(style.small_capitals) or rng.random() < _CAPITALS_SHARE
    if capitals and not style.small_capitals:
        text = in_capitals(text, rng)
    usable = [c for c in text if c in font.characters and is_known(c + c.upper() * bool(style.small_capitals))]
    text = " ".join("".join(usable).split()) or "0"
    line = set_line(text, font, style, rng)
    if _mean_width(line) < _NARROWEST:
        style = style._replace(height=style.height * _NARROWEST * rng.uniform(1, 1.5) / _mean_width(line))
        line = set_line(text, font, style, rng)
    if style.small_capitals:
        line = line._replace(bodies=(line.bodies[1], line.bodies[1]))
    if style.height > _LEAST_HOLLOW and rng.random() < _HOLLOW_SHARE:
        rim = rng.uniform(0.03, 0.1) * style.height
        capital, small = (Body(body.top - rim, body.baseline + rim) for body in line.bodies)
        line = line._replace(ink=hollow(line.ink, style.height, rng), bodies=(capital, small))
    else:
        line = line._replace(ink=decorated(line.ink, style.height, rng))
    return Draft(line._replace(ink=broadcast(line.ink, style.height, rng)), capitals)


def _mean_width(line: SetLine) -> float:
    return float(line.spans.max() - line.spans.min()) / len(line.text)


def _style(font: Font, rng: random.Random) -> Style:
    has_small_capitals = rng.random() < _SMALL_CAPITALS_SHARE and not font.has_only_capitals
    return Style(
        height=rng.choice((rng.uniform(8, 13), rng.uniform(10, 16), rng.uniform(13, 22))),
        width=rng.choice((1, 1, rng.uniform(0.75, 1.2))),
        slant=rng.uniform(0.1, 0.27) if rng.random() < 0.07 and not font.is_italic else 0.0,
        tracking=rng.choice((0, 0, 0, 0, rng.uniform(-0.03, 0.01), rng.uniform(-0.02, 0.03), rng.uniform(0, 0.09))),
        spacing=rng.uniform(0.68, 1.25),
        unevenness=rng.choice((0.02, 0.06, 0.15)),
        emboldening=rng.choice((0, 0, 0, 0, rng.uniform(-0.008, 0.02))),
        small_capitals=rng.uniform(0.7, 0.85) * has_small_capitals,
    )


def finished(draft: Draft, ink: np.ndarray, rows: Sequence[Rows], rng: random.Random) -> Example:
    """The line's `ink` at about the scale that the reader would choose, cut after the last glyph that fits."""
    line = draft.line
    kind = 0 if draft.capitals else 1
    ink = as_found(ink, line.bodies[0], rng)
    top, baseline = (edge + rng.gauss(0, 0.025 * line.bodies[kind].height) for edge in line.bodies[kind])
    stretch = COLUMNS_A_GLYPH / _mean_width(line) * rng.uniform(0.87, 1.15)
    if rng.random() < _WRONG_SCALE_SHARE:
        top = baseline - (baseline - top) * rng.uniform(0.75, 1.35)
    if rng.random() < _WRONG_SCALE_SHARE:
        stretch *= rng.uniform(0.75, 1.45)
    frames = rescaled(ink, Body(top, baseline), rows[kind], stretch)
    spans = line.spans * len(frames) / ink.shape[1]
    text = line.text[: min(int((spans[:, 1] < COLUMNS - 3).sum()), MOST_GLYPHS)].rstrip()
    end = int(np.ceil(spans[len(text) - 1, 1])) if len(text) < len(line.text) else COLUMNS
    frames = frames[: min(end, COLUMNS)]
    return Example(text, np.pad(frames, ((0, COLUMNS - len(frames)), (0, 0))), spans[: len(text)])

"""A line of text in some style, worn up to where a codec would take it."""

import random
from collections.abc import Sequence
from typing import NamedTuple

import regex

from tickerasr.languages.language import OPTIONAL_MARKS
from tickerasr.pictures.glyphs.augmentation import broadcast, decorated, hollow, reshaped, with_other_dots
from tickerasr.pictures.glyphs.marks import with_their_marks
from tickerasr.pictures.glyphs.scripts import Scripts
from tickerasr.pictures.glyphs.shaping import Font, SetLine, Style, set_line, set_script
from tickerasr.pictures.glyphs.training_text import in_capitals
from tickerasr.pictures.glyphs.writing import is_letter
from tickerasr.pictures.ticker.ink import Body, stroke_body

_SMALL_CAPITALS_SHARE = 0.03
_HOLLOW_SHARE = 0.05  # of lines that are tall enough
_LEAST_HOLLOW = 13  # pixels of a capital, to be tall enough
_NARROWEST = 6.0  # pixels a glyph; less is not legible
_LARGER = 1.2  # these scripts have small signs above and below, and are set larger so as to be legible
_RESHAPED_SHARES = (0.55, 0.15)  # of the lines in a script that has few fonts, and in a European alphabet
_OTHER_DOTS_SHARES = (0.06, 0.4)  # of those from left to right, and of the others, whose dots vary most
_SPARE_TRIES = 30
_LOOSE_MARKS = regex.compile(r"(?<![\p{L}\p{M}\u200c\u200d])\p{M}+|\p{InSC=Invisible_Stacker}(?!\p{L})")
_MEASURING_EM = 24.0  # pixels
_BODY_DOUBT = 0.025  # how well the reader finds the body's edges, as a share of its height
_STROKES_DOUBT = 0.035  # the same, for the strokes


class Rendering(NamedTuple):
    line: SetLine
    capitals: bool
    doubt: float


class LineRenderer:
    def __init__(self, scripts: Scripts, spares: Sequence[Font], sample: str) -> None:
        """`spares` have the Latin letters and signs that a script's fonts may lack. Fonts are measured on `sample`."""
        self._scripts = scripts
        self._writing = scripts.writing
        self._spares = spares
        self._sample = scripts.writing.prepared(sample)
        self._bodies: dict[tuple[Font, bool], Body] = {}

    def can_set(self, text: str, font: Font) -> bool:
        if self._writing.is_plain:
            return all(map(font.has, set(text)))
        return font.characters.issuperset(c for c in text if c.isprintable() and not c.isascii() and c not in "«»“”’–—")

    def __call__(self, text: str, font: Font, rng: random.Random) -> Rendering:
        """It leaves out the characters that can't be set."""
        style = self._style(font, rng)
        is_plain = self._writing.is_plain
        capitals = rng.random() < self._scripts.capitals and (is_plain or self.can_set(text.upper(), font))
        capitals |= is_plain and (font.has_only_capitals or bool(style.small_capitals))
        if capitals and not style.small_capitals:
            text = in_capitals(text, rng)
        glyphs = with_their_marks(text) if is_plain else self._writing.prepared(text)
        text = "".join(g for g in glyphs if self._scripts.knows([g, g.upper()] if style.small_capitals else [g]))
        line = self._set(text, font, style, capitals, rng)
        if line.mean_width < _NARROWEST:
            style = style._replace(height=style.height * _NARROWEST * rng.uniform(1, 1.5) / line.mean_width)
            line = self._set(text, font, style, capitals, rng)
        if style.small_capitals:
            line = line._replace(bodies=(line.bodies[1], line.bodies[1]))
        if rng.random() < _OTHER_DOTS_SHARES[self._writing.is_right_to_left]:
            line = line._replace(ink=with_other_dots(line.ink, line.bodies[1], rng))
        if rng.random() < _RESHAPED_SHARES[is_plain]:
            line = line._replace(ink=reshaped(line.ink, style.height, rng))
        if is_plain and style.height > _LEAST_HOLLOW and rng.random() < _HOLLOW_SHARE:
            rim = rng.uniform(0.03, 0.1) * style.height
            capital, small = (Body(body.top - rim, body.baseline + rim) for body in line.bodies)
            line = line._replace(ink=hollow(line.ink, style.height, rng), bodies=(capital, small))
        else:
            line = line._replace(ink=decorated(line.ink, style.height, rng))
        line = line._replace(ink=broadcast(line.ink, style.height, rng))
        return Rendering(line, capitals and is_plain, _BODY_DOUBT if is_plain else _STROKES_DOUBT)

    def _set(self, text: str, font: Font, style: Style, capitals: bool, rng: random.Random) -> SetLine:
        if self._writing.is_plain:
            glyphs = with_their_marks(text.upper() if style.small_capitals else text)
            lacking = {glyph for glyph in glyphs if not font.has(glyph)}
            spares = rng.choices(self._spares, k=_SPARE_TRIES if lacking else 1)
            spare = max(spares, key=lambda each: sum(map(each.has, lacking)))
            shown = {glyph: glyph.upper() if style.small_capitals else glyph for glyph in with_their_marks(text)}
            text = "".join(each for each in with_their_marks(text) if font.has(shown[each]) or spare.has(shown[each]))
            return set_line(_tidied(text), font, style, rng, spare if lacking else None)
        spare = rng.choice(self._spares)
        if not font.places_marks:
            text = OPTIONAL_MARKS.sub("", text)
        signs = {c for c in spare.characters.intersection(text) if c.isascii() or not is_letter(c)}
        text = _within(text, font.characters | signs)
        return set_script(text, (font, spare), self._body(font, capitals), style, self._writing, rng)

    def _body(self, font: Font, capitals: bool) -> Body:
        """That of the font's strokes, in ems under the baseline."""
        if (font, capitals) not in self._bodies:
            text = _within(self._sample.upper() if capitals else self._sample, font.characters)
            em = Body(-1, 0)
            line = set_script(text, (font, self._spares[0]), em, Style(_MEASURING_EM), self._writing, random.Random(0))
            top, baseline = ((edge - line.bodies[1].baseline) / _MEASURING_EM for edge in stroke_body(line.ink))
            self._bodies[font, capitals] = Body(top, baseline)
        return self._bodies[font, capitals]

    def _style(self, font: Font, rng: random.Random) -> Style:
        has_small_capitals = rng.random() < _SMALL_CAPITALS_SHARE and not font.has_only_capitals
        style = Style(
            height=rng.choice((rng.uniform(8, 13), rng.uniform(10, 16), rng.uniform(13, 22))),
            width=rng.choice((1, 1, rng.uniform(0.75, 1.2))),
            slant=rng.uniform(0.1, 0.27) if rng.random() < 0.07 and not font.is_italic else 0.0,
            tracking=rng.choice((0, 0, 0, 0, rng.uniform(-0.03, 0.01), rng.uniform(-0.02, 0.03), rng.uniform(0, 0.09))),
            spacing=rng.uniform(0.68, 1.25),
            unevenness=rng.choice((0.02, 0.06, 0.15)),
            emboldening=rng.choice((0, 0, 0, 0, rng.uniform(-0.008, 0.02))),
            small_capitals=rng.uniform(0.7, 0.85) * has_small_capitals,
            mark_shift=rng.choice(((0, 0), (0, 0), (rng.uniform(-0.05, 0.08), rng.uniform(-0.025, 0.04)))),
        )
        if self._writing.is_plain:
            return style
        style = style._replace(height=style.height * _LARGER)
        emboldening = rng.choice((0, rng.uniform(-0.008, 0.018)))
        return style._replace(tracking=0, small_capitals=0, emboldening=emboldening, spacing=rng.uniform(0.8, 1.3))


def _within(text: str, characters: frozenset[str]) -> str:
    """Joiners need no glyph."""
    return _tidied("".join(c for c in text if c in characters or not c.isprintable()))


def _tidied(text: str) -> str:
    kept = " ".join(_LOOSE_MARKS.sub("", text).split())
    return kept if any(map(str.isalnum, kept.replace("ـ", ""))) else "0"

"""Choosing the size at which the network is shown a band's ink, or one piece's."""

from typing import NamedTuple

import cv2
import numpy as np

from tickerasr.pictures.glyphs.geometry import STANDARD_BODY, rescaled, usual_stretch
from tickerasr.pictures.glyphs.network import BOUNDARY, log_softmax
from tickerasr.pictures.glyphs.scripts import Scripts
from tickerasr.pictures.reading.glyph_model import GlyphNetworkModel
from tickerasr.pictures.ticker.ink import BODY, Body, stroke_body
from tickerasr.speech.nnet.tdnn import STRIDE

_STROKE_STRETCH = 1.5  # times the stretch that the strokes suggest, for a first look
_LEAST_STRETCH = 0.4  # at the standard body
_MOST_STRETCH = 2.8
_ROOMIER = 1.05  # than in training, which leaves narrow glyphs more steps
_MOSTLY_CAPITALS = 0.6
_OTHER_SIZES = (0.86, 1.16)  # to try, for a body that was measured between that of capitals and that of x
_USUAL_WIDENING = 1.25  # the body's height against a glyph's width, for a first look
_OTHER_EDGES = ((-0.15, 0), (0.15, 0), (0, -0.15), (0, 0.15))  # to try, in heights of the strokes' body
_CLEARLY_BETTER = 0.7  # times the doubt
_OTHER_TOPS = (-0.08, 0, 0.08)  # likewise
_BLUR = 1.5  # columns
_SHARPENING = 1.0
_NO_DOUBT = 0.02
_NO_DOUBT_OF_STROKES = 0.004  # whose body is harder to measure
_FEWEST_GLYPHS = 12  # to tell their mean width by


class Scale(NamedTuple):
    scripts: Scripts
    body: Body
    capitals: bool  # whether the body is the height of capitals, or of x
    stretch: float

    def frames(self, ink: np.ndarray) -> np.ndarray:
        return rescaled(ink, self.body, self.scripts.rows[0 if self.capitals else 1], self.stretch)

    def views(self, ink: np.ndarray) -> list[np.ndarray]:
        """The same columns a little larger and smaller, and sharpened. Worn text is read better from them all."""
        sharp = np.clip(ink + _SHARPENING * (ink - cv2.GaussianBlur(ink, (0, 0), _BLUR)), 0, 1)
        top, baseline = self.body
        bodies = (Body(top + up * self.body.height, baseline) for up in _OTHER_TOPS)
        return [self.frames(ink), *(self._replace(body=body).frames(sharp) for body in bodies)]


class Glance(NamedTuple):
    """What the network makes of some ink by itself, in any language."""

    scale: Scale
    glyphs: list[str]
    doubt: float  # nats a glyph
    columns_a_glyph: float


def choose_scale(model: GlyphNetworkModel, ink: np.ndarray, body: Body = STANDARD_BODY) -> Scale:
    return _by_letters(model, ink, body) if model.scripts.writing.is_plain else _by_strokes(model, ink)


def _by_letters(model: GlyphNetworkModel, ink: np.ndarray, body: Body) -> Scale:
    """Read it as mixed case, count the glyphs and the capitals, and then see whether another size leaves less doubt."""
    first = glance(model, ink, Scale(model.scripts, body, False, _STROKE_STRETCH * usual_stretch(ink, body)))
    capitals = sum(map(str.isupper, first.glyphs)) >= _MOSTLY_CAPITALS * sum(map(str.isalpha, first.glyphs))
    best = glance(model, ink, _at_usual_width(first)._replace(capitals=capitals))
    best = best._replace(scale=_at_usual_width(best))
    if best.doubt < _NO_DOUBT:
        return best.scale
    bodies = [Body(body.baseline - size * body.height, body.baseline) for size in _OTHER_SIZES]
    rivals = [best.scale._replace(capitals=not capitals), *(best.scale._replace(body=each) for each in bodies)]
    rival = min((glance(model, ink, scale) for scale in rivals), key=lambda each: each.doubt)
    return rival.scale if rival.doubt < _CLEARLY_BETTER * best.doubt else best.scale


def _by_strokes(model: GlyphNetworkModel, ink: np.ndarray) -> Scale:
    """For a script without capitals, whose size is that of its strokes' body."""
    body = stroke_body(ink)
    best = glance(model, ink, Scale(model.scripts, body, False, _USUAL_WIDENING * model.scripts.columns / body.height))
    best = glance(model, ink, _at_usual_width(best))
    best = best._replace(scale=_at_usual_width(best))
    if best.doubt < _NO_DOUBT_OF_STROKES:
        return best.scale
    bodies = [Body(body.top + up * body.height, body.baseline + down * body.height) for up, down in _OTHER_EDGES]
    rival = min((glance(model, ink, best.scale._replace(body=each)) for each in bodies), key=lambda each: each.doubt)
    return rival.scale if rival.doubt < _CLEARLY_BETTER * best.doubt else best.scale


def glance(model: GlyphNetworkModel, ink: np.ndarray, scale: Scale) -> Glance:
    network = model.network
    scores = log_softmax(network.bare_scores(network.describe(scale.frames(ink))))
    best = scores.argmax(axis=1)
    starts = np.flatnonzero((best != BOUNDARY) & (np.diff(best, prepend=BOUNDARY) != 0))
    glyphs = [network.layout.shapes[output - 1] for output in best[starts]]
    peaks = np.maximum.reduceat(np.where(best == BOUNDARY, -np.inf, scores.max(axis=1)), starts) if glyphs else [-10.0]
    steps = np.minimum(np.diff(starts), 3 * scale.scripts.columns / STRIDE)  # a wide gap says nothing of the glyphs
    width = STRIDE * float(steps.mean()) if len(glyphs) >= _FEWEST_GLYPHS else scale.scripts.columns
    return Glance(scale, glyphs, -float(np.mean(peaks)), width)


def _at_usual_width(seen: Glance) -> Scale:
    natural = BODY / seen.scale.body.height
    stretch = seen.scale.stretch * _ROOMIER * seen.scale.scripts.columns / seen.columns_a_glyph
    return seen.scale._replace(stretch=min(max(stretch, _LEAST_STRETCH * natural), _MOST_STRETCH * natural))

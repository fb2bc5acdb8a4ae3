"""From a band's raw strips to its lines of text, as ink at the standard size."""

import itertools
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tickerasr.filters import runs_of
from tickerasr.pictures.ticker.band import Band
from tickerasr.pictures.ticker.echo import find_echo, without_echo
from tickerasr.pictures.ticker.ink import ABOVE, BELOW, BODY, ROWS, Body, find_body, resampled, text_body
from tickerasr.pictures.ticker.palette import Palette
from tickerasr.pictures.ticker.strip import Strip

_SAMPLE = 8_000  # columns
_BLOCK = 4096  # columns
_BETWEEN_LINES = 0.3  # of the row profile's level in the weaker line: under this, two lines are apart
_THINNEST_LINE = 0.55  # of the thickest. Anything thinner is accents, a rule, or the rim of a neighbour
_FEW_WORDS = 150  # bodies
_PLAIN_GAP = 0.04  # of the mean roughness, that the gaps between words stay under


class Ticker(NamedTuple):
    band: Band
    strips: list[Strip]  # standard ink, in order of time


class _Text(NamedTuple):
    strip: Strip
    palette: Palette
    body: Body
    amount: float


def lines_of(band: Band, strips: list[Strip], pixel_aspect: float, *, trusted: bool = False) -> list[Ticker]:
    """A ticker for each line of text that slides in the band, with square pixels and a body of BODY rows.

    Strips that don't look like text are left out, unless the band is `trusted`.
    """
    samples = [band.planes(strip.sample(_SAMPLE)) for strip in strips]
    if not samples:
        return []
    echo = find_echo(max(samples, key=np.size)[0], abs(band.speed))
    if echo:
        samples = [without_echo(sample, echo) for sample in samples]

    def planes_of(columns: np.ndarray) -> np.ndarray:
        return without_echo(band.planes(columns), echo) if echo else band.planes(columns)

    found = []
    for rows in rows_of_lines(np.sum(list(map(_edges, samples)), axis=0)):
        measured = (_text(strip, sample[:, rows], trusted) for strip, sample in zip(strips, samples, strict=True))
        texts = [text for text in measured if text]
        if texts:
            usual = max(texts, key=lambda text: text.amount).body
            standard = [_standard(text, _steadied(text, usual), planes_of, rows, pixel_aspect) for text in texts]
            found.append(Ticker(replace(band, y=band.y + rows.start, height=rows.stop - rows.start), standard))
    return found


def _edges(planes: np.ndarray) -> np.ndarray:
    """Each row's amount of upright edges, which are mostly strokes, in any colours."""
    steps = np.diff(planes, axis=2)
    strength = np.sqrt(np.einsum("prc,prc->rc", steps, steps))
    return np.asarray(np.maximum(strength - 0.1 * np.percentile(strength[:, ::7], 97), 0).sum(axis=1))


def rows_of_lines(profile: np.ndarray, thinnest: float = _THINNEST_LINE, least: float = 0.45) -> list[slice]:
    """From each row's amount of edges. A line's have at `least` this share of the most."""
    cores = runs_of(profile > least * profile.max())
    if not len(cores):
        return []
    groups = [cores[0].tolist()]
    for first, last in cores[1:].tolist():
        if profile[groups[-1][1] : first].min() < _BETWEEN_LINES * profile[first:last].mean():
            groups.append([first, last])
        groups[-1][1] = last
    thickest = max(last - first for first, last in groups)
    lines = [(first, last) for first, last in groups if last - first >= thinnest * thickest]
    cuts = []
    for (_, above), (below, _) in itertools.pairwise(lines):
        between = profile[above:below]
        cuts.append(above + round(float(np.flatnonzero(between <= between.min() + 0.02 * profile.max()).mean())))
    return [slice(*pair) for pair in itertools.pairwise([0, *cuts, len(profile)])]


def _text(strip: Strip, sample: np.ndarray, trusted: bool) -> _Text | None:
    profile = _edges(sample)
    if not profile.any():
        return None
    palette = Palette.of(sample, find_body(profile[:, None]))
    ink = palette.ink(sample)
    if ink.any() and (trusted or looks_like_text(palette.roughness(sample), ink)):
        return _Text(strip, palette, text_body(ink), float(ink.sum()))
    return None


def looks_like_text(roughness: np.ndarray, ink: np.ndarray) -> bool:
    """Strokes in any script, with plain gaps between words and clear rows above and below. Scenery has neither."""
    profile = ink.mean(axis=1)
    inked = ink.max(axis=0) > 0.5
    if inked.sum() < 2 * len(ink):
        return False
    strokes = (np.diff((ink > 0.5).astype(np.int8), axis=1) > 0).sum(axis=1).max() * len(ink) / inked.sum()
    clear_margins = max(profile[:2].min(), profile[-2:].min()) < 0.35 * profile.max()
    windows = np.array_split(roughness + 1e-6, max(len(roughness) // (10 * len(ink)), 1))
    gaps = [window.min() / window.mean() for window in windows if window.mean() >= 0.5 * roughness.mean()]
    return bool(clear_margins and np.median(gaps) < _PLAIN_GAP and strokes > 1)


def _steadied(text: _Text, usual: Body) -> Body:
    """A few words give an unreliable profile, so they borrow that of the band's longest strip."""
    is_short = text.strip.length < _FEW_WORDS * text.body.height
    return usual if is_short and abs(text.body.baseline - usual.baseline) < 0.1 * usual.height else text.body


def _standard(
    text: _Text, body: Body, planes_of: Callable[[np.ndarray], np.ndarray], rows: slice, pixel_aspect: float
) -> Strip:
    strip = text.strip
    stretch = round(_BLOCK * pixel_aspect * BODY / body.height / 8) * 8 / _BLOCK  # whole columns in a block or margin
    result = Strip(strip.spool, ROWS, round(strip.window * stretch), strip.mirrored)
    result.places = [place * stretch for place in strip.places]
    result.times = strip.times
    for start in range(0, strip.length, _BLOCK):
        first, last = max(start - _BLOCK // 8, 0), min(start + _BLOCK + _BLOCK // 8, strip.length)
        ink = text.palette.ink(planes_of(strip.read(first, last))[:, rows])
        skip = round((start - first) * stretch)
        result.append(
            255 * resampled(ink, body, (ABOVE, BODY, BELOW), stretch)[:, skip : skip + round(_BLOCK * stretch)]
        )
    return result

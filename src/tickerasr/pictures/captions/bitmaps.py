"""The lines of picture subtitles, which have nothing behind them."""

from collections.abc import Iterable, Iterator
from typing import IO

import numpy as np

from tickerasr.media.subtitles.decoding import Picture
from tickerasr.pictures.captions.places import Place, Shown, stored
from tickerasr.pictures.captions.showing import Look, StandingLine
from tickerasr.pictures.ocr.boxes import Box
from tickerasr.pictures.ticker.lines import rows_of_lines

_OPAQUE = 128


def place_of(pictures: Iterable[Picture], spool: IO[bytes]) -> list[Place]:
    """All in one, since a track has one style. None at all if it shows nothing."""
    lines: list[Shown] = []
    for picture in pictures:
        lines += [shown for line in _lines(picture) for shown in stored(line, spool)]
    return [Place(sorted(lines, key=lambda line: -line.box.width))] if lines else []


def _lines(picture: Picture) -> Iterator[StandingLine]:
    is_opaque = picture.opacity >= min(_OPAQUE, picture.opacity.max())
    rows = np.flatnonzero(is_opaque.any(axis=1))
    top = max(int(rows[0]) - 2, 0)
    own = slice(top, int(rows[-1]) + 3)
    is_opaque = is_opaque[own]
    pixels = picture.brightness[own].astype(np.float32)
    # What borders on nothing is the outline or the box, if there is one.
    border = is_opaque & ~(np.roll(is_opaque, 1, axis=1) & np.roll(is_opaque, -1, axis=1))
    ground = float(np.median(pixels[border])) if border.any() else float(np.median(pixels))
    ink = np.abs(pixels - ground) * is_opaque
    if np.percentile(ink[is_opaque], 95) < 60:
        ink = picture.opacity[own].astype(np.float32)
    edges = np.abs(np.diff(ink, axis=1)).sum(axis=1)
    for part in rows_of_lines(edges, thinnest=0.4, least=0.12):
        if ink[part].any():
            box = Box(top + part.start, top + part.stop, 0, ink.shape[1])
            level = np.percentile(ink[part][ink[part] > 0.3 * ink[part].max()], 80)
            growth = [(picture.start, 0, ink.shape[1])]
            yield StandingLine(np.minimum(ink[part] / level, 1), box, Look(255, 0), picture.start, picture.end, growth)

"""A video's captions, in one pass over it, as pieces for the reader."""

import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from tickerasr.captions.places import Place, Shown, caption_places, places_of
from tickerasr.captions.showing import Line
from tickerasr.captions.strokes import Box
from tickerasr.captions.watch import Watch
from tickerasr.formats.archive import write_matrices
from tickerasr.media.video import Video
from tickerasr.progress import track
from tickerasr.ticker.band import Band
from tickerasr.ticker.ink import ABOVE, BELOW, BODY, resampled, text_body
from tickerasr.ticker.pieces import PAD, Piece
from tickerasr.ticker.scan import Window
from tickerasr.ticker.strip import Strip

_INTERVAL = 0.1  # seconds between the frames that are looked at
_CLOCK_POINTS = 64
_INKED = 0.3  # a level of ink
_LOWEST_BODY = 3.0  # pixels


class CaptionScan(NamedTuple):
    places: list[Place]
    pixel_aspect: float
    damage: str


class CaptionLine(NamedTuple):
    piece: Piece  # its band is the number of its place, and its clock says when each part came
    box: Box
    start: float
    end: float


@contextmanager
def scanning_captions(path: Path, box: Sequence[int] = (), crawls: Sequence[Band] = ()) -> Iterator[CaptionScan]:
    """Within `box`, if that is given. What stands in the band of one of the `crawls` is that crawl, pausing."""
    video = Video(path)
    window = Window(path, box)
    lines: list[Shown] = []
    with tempfile.TemporaryFile() as spool:
        watch = Watch(lambda line: lines.extend(stored(line, spool, box[:2])))
        expected = int(video.info.duration / (_INTERVAL + 0.02)) or None
        for frame in track(video.frames(_INTERVAL, sparing=True), f"{path.name}: looking for captions", expected):
            watch.see(window.crop(frame))
        watch.finish()
        places = places_of([line for line in lines if not any(_is_in(line, band) for band in crawls)])
        if not box:
            places = caption_places(places, frame.pixels.shape, watch.cuts, frame.time)
        yield CaptionScan(places, video.info.pixel_aspect, video.damage)


def stored(line: Line, spool: IO[bytes], origin: Sequence[int] = ()) -> list[Shown]:
    """The line without its blank ends, on disk. None at all if it is too small to be text."""
    inked = np.flatnonzero(line.ink.max(axis=0) > _INKED)
    if len(inked) < 2:
        return []
    first, last = max(int(inked[0]) - 1, 0), int(inked[-1]) + 2
    ink = line.ink[:, first:last]
    body = text_body(ink)
    if body.height < _LOWEST_BODY:
        return []
    strip = Strip(spool, len(ink), ink.shape[1])
    strip.append(255 * ink)
    x, y = origin or (0, 0)
    left = line.box.left + first + x
    box = Box(line.box.top + y, line.box.bottom + y, left, left + ink.shape[1])
    growth = [(time, start + x, end + x) for time, start, end in line.growth]
    return [Shown(strip, box, body, line.is_dark, line.start, line.end, growth)]


def _is_in(line: Shown, band: Band) -> bool:
    """Any part of it: a clock or a label beside the band joins the letters that pass."""
    is_level = band.y <= line.baseline <= band.y + band.height
    overlaps = line.box.left < band.x + band.width and band.x < line.box.right
    return is_level and overlaps and band.start <= line.end and line.start <= band.end


def write_lines_of(places: Sequence[Place], pixel_aspect: float, folder: Path) -> list[CaptionLine]:
    """Their columns go to an archive in this folder."""
    lines: list[CaptionLine] = []

    def matrices() -> Iterable[tuple[str, np.ndarray]]:
        for number, place in enumerate(places):
            for line in sorted(place.lines, key=lambda each: each.start):
                body = place.body_of(line)
                ink = line.strip.read(0, line.strip.length)
                standard = resampled(ink, body, (ABOVE, BODY, BELOW), pixel_aspect * BODY / body.height)
                columns = np.pad(np.clip(standard, 0, 255), ((0, 0), (PAD, PAD))).T.astype(np.uint8)
                piece = Piece(number, "", len(columns), _clock(line), False, False, False)
                lines.append(CaptionLine(piece, line.box, line.start, line.end))
                yield f"{len(lines):06d}", columns

    archive = (folder / "captions.ark").absolute()
    offsets = write_matrices(archive, matrices()).values()
    return [
        line._replace(piece=replace(line.piece, location=f"{archive}:{offset}"))
        for line, offset in zip(lines, offsets, strict=True)
    ]


def _clock(line: Shown) -> list[float]:
    columns = np.linspace(line.box.left, line.box.right, _CLOCK_POINTS if len(line.growth) > 1 else 2)
    times = np.full(len(columns), line.growth[-1][0])
    margin = line.body.height / 2
    for time, left, right in reversed(line.growth[:-1]):
        times[(columns >= left - margin) & (columns <= right + margin)] = time
    return list(times.round(3).tolist())

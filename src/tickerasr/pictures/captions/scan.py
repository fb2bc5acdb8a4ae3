"""A video's standing text: found in the frames that it is shown, and stored for the reader and the report."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import IO, Any, NamedTuple

import cv2
import numpy as np

from tickerasr.files import read_json, write_bytes, write_json
from tickerasr.kaldi.formats.archive import write_matrices
from tickerasr.media.video import Frame
from tickerasr.pictures.captions.kinds import sorted_out
from tickerasr.pictures.captions.places import TO_READ, Place, Shown, places_of, stored
from tickerasr.pictures.captions.tracking import LineTracker
from tickerasr.pictures.ocr.boxes import Box
from tickerasr.pictures.ticker.band import Band
from tickerasr.pictures.ticker.ink import ABOVE, BELOW, BODY, resampled
from tickerasr.pictures.ticker.pieces import PAD, Piece
from tickerasr.pictures.ticker.tracking import inked_columns, tracking_of

LISTING = "captions.json"
_CLOCK_POINTS = 64
_MEASURED = 20  # lines of a place, for the spacing of its letters
_PICTURED = 4  # places of each kind that isn't read, for the report
_PICTURE_ROWS = 36
_PICTURE_COLUMNS = 144  # at least, so that a small logo gets a picture like the others


class CaptionLine(NamedTuple):
    piece: Piece  # its band is the number of its place, and its clock says when each part came
    box: Box
    start: float
    end: float
    body_height: float  # in the picture


class Finder:
    """Takes every frame, cropped to the user's `box` if there is one. All that stands in such a box is read."""

    def __init__(self, spool: IO[bytes], box: Sequence[int] = ()) -> None:
        self._box = box
        self._lines: list[Shown] = []
        self._tracker = LineTracker(lambda line: self._lines.extend(stored(line, spool, box[:2])))

    def see(self, frame: Frame) -> None:
        self._tracker.see(frame)

    def places(self, crawls: Sequence[Band] = ()) -> list[Place]:
        """Those to read come first. What stands in the band of one of the `crawls` is that crawl, pausing."""
        tracker = self._tracker
        tracker.finish()
        lines = [line for line in self._lines if not any(_is_in(line, band) for band in crawls)]
        places = places_of(lines) if self._box else sorted_out(lines, tracker.shape, tracker.cuts, tracker.time)
        return sorted(places, key=lambda place: (place.kind not in TO_READ, not place.is_in_doubt))


def _is_in(line: Shown, band: Band) -> bool:
    """Any part of it: a clock or a label beside the band joins the letters that pass."""
    is_level = band.y <= line.baseline <= band.y + band.height
    overlaps = line.box.left < band.x + band.width and band.x < line.box.right
    return is_level and overlaps and band.start <= line.end and line.start <= band.end


def write_places(places: Sequence[Place], pixel_aspect: float, damage: str, folder: Path) -> None:
    """Write the lines to read, and a picture of each place. Of the others' kinds, only those shown longest get one."""
    lines = write_lines_of([place for place in places if place.is_to_be_read], pixel_aspect, folder)
    records: list[dict[str, Any]] = [place.summary() | {"time": round(place.lines[0].start, 2)} for place in places]
    counts: Counter[str] = Counter()
    for number, place in sorted(enumerate(places), key=lambda pair: -_exposure(pair[1])):
        counts[place.kind] += 1
        picture = place.lines[0].picture
        if picture and (place.is_to_be_read or counts[place.kind] <= _PICTURED):
            whole = picture.read()
            size = max(round(whole.shape[1] * pixel_aspect * _PICTURE_ROWS / len(whole)), 1), _PICTURE_ROWS
            records[number]["picture"] = f"place{number}.jpg"
            small = cv2.resize(whole, size, interpolation=cv2.INTER_AREA)
            small = np.pad(small, ((0, 0), (0, max(_PICTURE_COLUMNS - size[0], 0)), (0, 0)), constant_values=255)
            write_bytes(folder / records[number]["picture"], cv2.imencode(".jpg", small)[1].tobytes())
    listed = [line._asdict() | {"piece": asdict(_moved(line.piece, Path()))} for line in lines]
    write_json(folder / LISTING, {"damage": damage, "places": records, "lines": listed})


def _exposure(place: Place) -> float:
    return sum((line.end - line.start) * line.box.width for line in place.lines)


def _moved(piece: Piece, folder: Path) -> Piece:
    location, picture = (each and str(folder / Path(each).name) for each in (piece.location, piece.picture))
    return replace(piece, location=location, picture=picture)


def read_caption_lines(folder: Path) -> list[CaptionLine]:
    return [
        CaptionLine(**line | {"piece": _moved(Piece(**line["piece"]), folder.absolute()), "box": Box(*line["box"])})
        for line in read_json(folder / LISTING)["lines"]
    ]


def write_lines_of(places: Sequence[Place], pixel_aspect: float, folder: Path) -> list[CaptionLine]:
    """Their ink, and their pictures in grey, go to an archive in this folder."""
    found: list[CaptionLine] = []

    def matrices() -> Iterable[tuple[str, np.ndarray]]:
        for number, place in enumerate(places):
            tracking = tracking_of(
                inked_columns(_standard(line, place, pixel_aspect)) for line in place.lines[:_MEASURED]
            )
            for line in sorted(place.lines, key=lambda each: each.start):
                ink = _standard(line, place, pixel_aspect)
                ink = ink[:, tracking.kept(inked_columns(ink))] if tracking else ink
                columns = np.pad(ink, ((0, 0), (PAD, PAD))).T
                piece = Piece(number, "", len(columns), _clock(line), False, False, False)
                found.append(CaptionLine(piece, line.box, line.start, line.end, place.body_height))
                yield f"{len(found):06d}", columns
                if line.picture:
                    yield f"{len(found):06d}-picture", _grey(line, pixel_aspect).T

    def located(offsets: dict[str, int]) -> Iterator[CaptionLine]:
        for number, line in enumerate(found, 1):
            keys = f"{number:06d}", f"{number:06d}-picture"
            location, picture = (f"{archive}:{offsets[key]}" if key in offsets else "" for key in keys)
            yield line._replace(piece=replace(line.piece, location=location, picture=picture))

    archive = (folder / "captions.ark").absolute()
    return list(located(write_matrices(archive, matrices())))


def _standard(line: Shown, place: Place, pixel_aspect: float) -> np.ndarray:
    body = place.body_of(line)
    ink = resampled(line.ink.read(), body, (ABOVE, BODY, BELOW), pixel_aspect * BODY / body.height)
    return np.asarray(np.clip(ink, 0, 255), np.uint8)


def _grey(line: Shown, pixel_aspect: float) -> np.ndarray:
    """The rows of its letters, with a little around them."""
    assert line.picture
    grey = cv2.cvtColor(line.picture.read(), cv2.COLOR_BGR2GRAY)
    rows = np.flatnonzero(line.ink.read().max(axis=1) > 100)
    margin = round(0.25 * line.body_height * line.zoom)
    grey = grey[max(rows[0] - margin, 0) : rows[-1] + 1 + margin] if len(rows) else grey
    return np.asarray(cv2.resize(grey, (max(round(grey.shape[1] * pixel_aspect), 1), len(grey))))


def _clock(line: Shown) -> list[float]:
    columns = np.linspace(line.box.left, line.box.right, _CLOCK_POINTS if len(line.growth) > 1 else 2)
    times = np.full(len(columns), line.growth[-1][0])
    margin = line.body_height / 2
    for time, left, right in reversed(line.growth[:-1]):
        times[(columns >= left - margin) & (columns <= right + margin)] = time
    return list(times.round(3).tolist())

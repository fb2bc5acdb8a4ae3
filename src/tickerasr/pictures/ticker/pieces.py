"""Cutting strips at their wide gaps, and storing the pieces' columns as a Kaldi archive."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from tickerasr.files import read_json, write_json
from tickerasr.filters import runs_of
from tickerasr.kaldi.formats.archive import load_matrix, write_matrices
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.pictures.ticker.ink import BODY
from tickerasr.pictures.ticker.scan import Scan, TickerOptions
from tickerasr.pictures.ticker.strip import Strip
from tickerasr.pictures.ticker.tracking import closed_up, inked_columns_of, tracking_of

PAD = 8  # blank columns either side of a piece
_LONGEST = 3000  # columns; text with no wide gap is cut between words, to bound the search
_CLOCK_STEP = 32  # columns between stored times


@dataclass(frozen=True)
class Piece:
    """Text between wide gaps: usually a story. Its columns read left to right."""

    band: int
    location: str  # archive:offset
    width: int
    clock: list[float] = field(hash=False)  # times at evenly spaced columns, from the first to the last
    cut_left: bool  # by the edge of the screen, so the word there may be partial
    cut_right: bool
    continues: bool  # the next piece holds more of the same text
    picture: str = ""  # the location of a caption's columns in grey, as they were shown

    def columns(self) -> np.ndarray:
        """A row for each pixel column, from 0 to 1."""
        return load_matrix(self.location) / 255

    def time_at(self, share: float) -> float:
        return float(np.interp(share, np.linspace(0, 1, len(self.clock)), self.clock))


def write_pieces(scan: Scan, options: TickerOptions, folder: Path) -> None:
    """Write columns.ark, and pieces.json with the bands and each piece's times."""
    records = []

    def matrices() -> Iterator[tuple[str, np.ndarray]]:
        for number, ticker in enumerate(scan.tickers):
            tracking = tracking_of(map(inked_columns_of, ticker.strips))
            for strip in (closed_up(each, tracking) if tracking else each for each in ticker.strips):
                for first, last, cut_first, cut_last, continues in _cuts(strip, options):
                    step = -1 if strip.mirrored else 1
                    clock = strip.time_at(np.linspace(first - PAD, last + PAD, (last - first) // _CLOCK_STEP + 2))
                    cut_left, cut_right = (cut_first, cut_last)[::step]
                    times = np.clip(clock[::step], 0, scan.duration).round(3).tolist()
                    records.append(Piece(number, "", last - first + 2 * PAD, times, cut_left, cut_right, continues))
                    columns = np.pad(strip.read(first, last), ((0, 0), (PAD, PAD))).T[::step]
                    yield f"{len(records):05d}", columns.astype(np.uint8)

    offsets = write_matrices(folder / "columns.ark", matrices())
    pieces = [dataclasses.asdict(piece) | {"location": at} for piece, at in zip(records, offsets.values(), strict=True)]
    summary = {"bands": [ticker.band.summary() for ticker in scan.tickers], "duration": scan.duration}
    write_json(folder / "pieces.json", summary | {"damage": scan.damage, "pieces": pieces})


def read_pieces(folder: Path) -> list[Piece]:
    archive = (folder / "columns.ark").absolute()
    records = read_json(folder / "pieces.json")["pieces"]
    return [Piece(**record | {"location": f"{archive}:{record['location']}"}) for record in records]


def _cuts(strip: Strip, options: TickerOptions) -> list[tuple[int, int, bool, bool, bool]]:
    """(first, last, cut at first, cut at last, continues) for each piece, in reading order."""
    marks = runs_of(inked_columns_of(strip))
    if not len(marks):
        return []
    gaps = marks[1:, 0] - marks[:-1, 1]
    spaces = gaps[(gaps > 0.3 * BODY) & (gaps < 1.6 * BODY)]
    space = float(np.median(spaces)) if len(spaces) > 5 else 0.5 * BODY
    breaks = np.flatnonzero(gaps > max(options.story_gap * BODY, 2.4 * space)) + 1
    cuts = []
    for group in np.split(marks, breaks):
        if group[-1, 1] - group[0, 0] < options.min_story_width * BODY:
            continue
        parts = _shortened(group)[:: -1 if strip.mirrored else 1]
        for part in parts:
            first, last = max(int(part[0, 0]) - 1, 0), min(int(part[-1, 1]) + 1, strip.length)
            cuts.append((first, last, first < 1.3 * space, strip.length - last < 1.3 * space, part is not parts[-1]))
    return cuts


def _shortened(marks: np.ndarray) -> list[np.ndarray]:
    parts = []
    while marks[-1, 1] - marks[0, 0] > _LONGEST and len(marks) > 1:
        gaps = marks[1:, 0] - marks[:-1, 1]
        reach = marks[:-1, 1] - marks[0, 0]
        at = int(np.argmax(gaps * ((reach > _LONGEST / 3) & (reach < _LONGEST * 2 / 3)))) + 1
        parts.append(marks[:at])
        marks = marks[at:]
    return [*parts, marks]


def as_utterances(video: str, pieces: list[Piece]) -> list[Utterance]:
    """Pieces as a data directory has them: a column is a frame, and the video is the speaker."""
    return [
        Utterance(
            f"{video}-{number:05d}", video, video, min(piece.clock), max(max(piece.clock), min(piece.clock) + 0.01),
            features=piece.location, num_frames=piece.width,
        )
        for number, piece in enumerate(pieces, 1)
    ]  # fmt: skip


def strip_folders(data: DataDir) -> dict[str, Path]:
    """For each video of such a data directory, where its pieces are."""
    return {u.recording: Path(str(u.features).rpartition(":")[0]).parent for u in data}

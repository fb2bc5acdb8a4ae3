"""A run's tickers in its report: the band on a frame, and strips over their reading."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.media.video import Video
from tickerasr.pictures.ticker.pieces import Piece, read_pieces
from tickerasr.runs.report.page import Html, direction, embedded, tag
from tickerasr.timed.stories import Story
from tickerasr.timed.words import Word

_VIDEOS = 3  # the most that are shown
_EXCERPTS = 3  # the most that are shown
_DOUBTFUL = 0.9  # a lower confidence is marked
_COLUMNS = 640  # of an excerpt
_ZOOM = 1.5


def ticker_section(work: Path) -> Iterator[Html]:
    if not (work / "data" / "read" / "wav.scp").exists():
        return
    recordings = DataDir.read(work / "data" / "read").recordings
    videos = {
        name: path for name, path in recordings.items() if (work / "exp" / "readings" / name / "stories.json").exists()
    }
    if not videos:
        return
    yield tag("p", f"{min(len(videos), _VIDEOS)} of {len(videos)} videos. The least sure excerpts are shown. Words "
                   f"with a confidence under {_DOUBTFUL} are red and underlined.", class_="note")  # fmt: skip
    for name in list(videos)[:_VIDEOS]:
        strips = work / "exp" / "strips" / name
        pieces = read_pieces(strips)
        bands = read_json(strips / "pieces.json")["bands"]
        stories = list(map(Story.from_json, read_json(work / "exp" / "readings" / name / "stories.json")))
        yield tag("h3", Path(videos[name]).name)
        yield _frame(Path(videos[name]), bands, (stories[0].start + stories[0].end) / 2)
        for story in sorted(stories, key=lambda story: min(word.confidence for word in story.words))[:_EXCERPTS]:
            yield _excerpt(story, pieces)


def _frame(path: Path, bands: Sequence[Mapping[str, Any]], time: float) -> Html:
    try:
        with closing(Video(path).frames(1.0, time)) as frames:
            picture = cv2.cvtColor(next(frames).pixels, cv2.COLOR_GRAY2BGR)
    except (TickerAsrError, StopIteration):
        return tag("p", "The video can no longer be opened.", class_="note")
    for band in bands:
        corners = (band["x"], band["y"]), (band["x"] + band["width"] - 1, band["y"] + band["height"] - 1)
        cv2.rectangle(picture, *corners, (0, 200, 255), max(len(picture) // 150, 2))
    scale = min(480 / picture.shape[1], 1.0)
    small = cv2.resize(picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    source = embedded("image/jpeg", cv2.imencode(".jpg", small)[1].tobytes())
    caption = "; ".join(
        f"{b['width']} × {b['height']} at {b['x']}, {b['y']}, moving {b['speed']} pixels a second" for b in bands
    )
    return tag("figure", tag("img", src=source, alt="A frame with the band outlined"), tag("figcaption", caption))


def _excerpt(story: Story, pieces: Sequence[Piece]) -> Html:
    """Around the story's least sure word, with each word under its own columns. It wraps as text does."""
    worst = min(story.words, key=lambda word: word.confidence)
    own = [piece for piece in pieces if piece.band == story.band]
    piece = min(own, key=lambda each: max(min(each.clock) - _middle(worst), _middle(worst) - max(each.clock)))
    order = np.argsort(piece.clock)

    def column(time: float) -> float:
        return float(np.interp(time, np.array(piece.clock)[order], np.linspace(0, piece.width, len(order))[order]))

    first = int(np.clip(column(_middle(worst)) - _COLUMNS / 2, 0, max(piece.width - _COLUMNS, 0)))
    picture = (255 - 255 * piece.columns()[first : first + _COLUMNS].T).astype(np.uint8)
    seen = (word for word in story.marked() if min(piece.clock) <= _middle(word) <= max(piece.clock))
    placed = [(sorted(column(time) - first for time in (word.start, word.end)), word) for word in seen]
    placed = sorted((each for each in placed if 0 < sum(each[0]) / 2 < picture.shape[1]), key=lambda each: each[0])
    gaps = [round((before[1] + after[0]) / 2) for (before, _), (after, _) in itertools.pairwise(placed)]
    parts = []
    for (_, word), (left, right) in zip(placed, itertools.pairwise([0, *gaps, picture.shape[1]]), strict=False):
        part = picture[:, left : max(right, left + 1)]
        source = embedded("image/png", cv2.imencode(".png", part)[1].tobytes())
        image = tag("img", src=source, width=round(_ZOOM * part.shape[1]), alt="")
        doubt = "doubt" if word.confidence < _DOUBTFUL or word.cut_off else ""
        parts.append(tag("span", image, word.text, title=f"confidence {word.confidence:.2f}", class_=doubt))
    leftward = direction(story.text)
    return tag("div", parts[::-1] if leftward else parts, class_="strip", **leftward)


def _middle(word: Word) -> float:
    return (word.start + word.end) / 2

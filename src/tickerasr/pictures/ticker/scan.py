"""A video's tickers, in little more than one pass over it."""

import itertools
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, NamedTuple

import cv2
import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.media.video import Frame, Video
from tickerasr.pictures.ticker.band import Band
from tickerasr.pictures.ticker.ink import ABOVE, BODY
from tickerasr.pictures.ticker.lines import Ticker, lines_of
from tickerasr.pictures.ticker.motion import gradient, is_only_a_band
from tickerasr.pictures.ticker.stitch import Stitcher
from tickerasr.pictures.ticker.strip import Strip
from tickerasr.pictures.ticker.survey import Survey
from tickerasr.progress import track
from tickerasr.settings import Settings, setting

_LONGEST_JUMP = 3.0  # seconds off screen while a band moves elsewhere
_UNSEEN = 5.0  # seconds for which a band may show before a glance catches it
_OPENING = 10.0  # seconds. A video whose band comes sooner is decoded again from its start
_NEARLY = 0.9  # of an interval, since timestamps are rounded
_EVERY_FRAME = 0.015  # seconds
_WIDE_BAND = 900  # pixels
_SLOW_CROSSING = 3.0  # seconds for the text to cross them


@dataclass(frozen=True)
class TickerOptions(Settings):
    conf = "ticker"
    band: tuple[int, ...] = ()
    frame_interval: float = setting(0.075, 0, 0.3)
    story_gap: float = setting(1.1, 0.3)
    min_story_width: float = 2.5


class Scan(NamedTuple):
    tickers: list[Ticker]  # top to bottom
    duration: float
    damage: str


@contextmanager
def scanning(path: Path, options: TickerOptions, also: Callable[[Frame], None] | None = None) -> Iterator[Scan]:
    """Find and stitch every band. The strips live in a temporary file, until the block ends.

    The video is watched until a band is certain, and only the seconds since that band came are decoded again. So is the
    part that has any band that turns up later. `also` is shown each frame once, in order.
    """
    video = Video(path)
    survey = Survey(trusted=bool(options.band))
    window = Window(path, options.band)
    watched = -np.inf

    def watch(frame: Frame) -> None:
        nonlocal watched
        survey.see(frame)
        if also:
            also(frame)
        watched = frame.time

    with ExitStack() as stack:
        spool = stack.enter_context(tempfile.TemporaryFile())
        frames = stack.enter_context(closing(video.frames(options.frame_interval, colour=True)))
        for frame in track(frames, f"{path.name}: looking for text"):
            watch(window.crop(frame))
            if survey.settled:
                break
        stitchers = [Stitcher(band, spool) for band in survey.bands()]
        if stitchers:
            bands = [stitcher.band for stitcher in stitchers]
            interval = _interval(options, bands)
            start = min(band.start for band in bands) - _UNSEEN
            rest: Iterable[Frame]
            if start > _OPENING and interval >= options.frame_interval:
                again = stack.enter_context(closing(video.frames(options.frame_interval, start, colour=True)))
                rest = itertools.chain(_until(again, watched), frames)
            else:
                frames.close()
                decoded = min(interval, options.frame_interval) if also else interval
                rest = stack.enter_context(closing(video.frames(decoded, colour=True)))
            stitched = -np.inf
            for frame in track(rest, f"{path.name}: stitching"):
                cropped = window.crop(frame)
                if frame.time >= watched + _NEARLY * options.frame_interval:
                    watch(cropped)
                if frame.time >= stitched + _NEARLY * interval:
                    stitched = frame.time
                    for stitcher in stitchers:
                        stitcher.see(cropped)
        duration = frame.time
        damage = video.damage
        tickers = []
        for band, stitcher in _with_latecomers(video, window, options, survey.bands(), stitchers, spool):
            raw = stitcher.finish()
            trusted = bool(options.band) or is_only_a_band(frame.pixels)
            lines = lines_of(stitcher.band, raw, video.info.pixel_aspect, trusted=trusted)
            for line in lines:
                speed = float(np.copysign(max(raw, key=lambda strip: strip.length).speed, band.speed))
                placed = window.placed(band if len(lines) == 1 else line.band, is_alone=len(lines) == 1)
                tickers.append(Ticker(replace(placed, speed=speed), line.strips))
        _join_jumps(tickers)
        yield Scan(sorted(tickers, key=lambda ticker: ticker.band.y), duration, damage)


def _until(frames: Iterable[Frame], end: float) -> Iterator[Frame]:
    return itertools.takewhile(lambda frame: frame.time <= end, frames)


def _interval(options: TickerOptions, bands: Sequence[Band]) -> float:
    """Seconds between the frames that are stitched."""
    if any(band.is_blended for band in bands):
        return min(options.frame_interval, _EVERY_FRAME)  # since only some are sharp
    # Large text needs fewer views, and its frames cost most.
    is_easy = all(band.width >= max(_WIDE_BAND, _SLOW_CROSSING * abs(band.speed)) for band in bands)
    return options.frame_interval * (2 if is_easy else 1)


class Window:
    """The part of the picture that the user chose with --band, or all of it."""

    def __init__(self, path: Path, box: Sequence[int]) -> None:
        if box and (len(box) != 4 or min(box[2:]) < 8):
            raise TickerAsrError("--band takes X,Y,WIDTH,HEIGHT in pixels, at least 8 wide and high.")
        self._path = path
        self._box = tuple(box)

    def crop(self, frame: Frame) -> Frame:
        if not self._box:
            return frame
        x, y, width, height = self._box
        rows, columns = frame.pixels.shape
        if x + width > columns or y + height > rows:
            raise TickerAsrError(f"{self._path}: --band reaches outside its {columns}x{rows} picture. Correct it.")
        halves = slice(y // 2, y // 2 + (height + 1) // 2), slice(x // 2, x // 2 + (width + 1) // 2)
        chroma = None if frame.chroma is None else frame.chroma[:, *halves]
        return Frame(frame.time, frame.pixels[y : y + height, x : x + width], chroma)

    def placed(self, band: Band, *, is_alone: bool) -> Band:
        """In the whole picture. A line that is alone in the user's box is said to fill it."""
        if not self._box:
            return band
        x, y, width, height = self._box
        if is_alone:
            return replace(band, x=x, y=y, width=width, height=height)
        return replace(band, x=x, y=y + band.y, width=width)


def _with_latecomers(
    video: Video, window: Window, options: TickerOptions, bands: list[Band], done: list[Stitcher], spool: IO[bytes]
) -> list[tuple[Band, Stitcher]]:
    """Each band with its stitcher, after stitching those that the first look missed."""
    pairs: list[tuple[Band, Stitcher]] = []
    late = []
    for band in bands:
        stitcher = next((known for known in done if known.band.covers(band)), None)
        if stitcher is None:
            stitcher = Stitcher(band, spool)
            late.append(stitcher)
        if all(stitcher is not other for _, other in pairs):
            pairs.append((band, stitcher))
    if late:
        start, end = min(item.band.start for item in late) - _UNSEEN, max(item.band.end for item in late) + _UNSEEN
        with closing(video.frames(options.frame_interval, max(start, 0), colour=True)) as frames:
            for frame in frames:
                if frame.time > end:
                    break
                for stitcher in late:
                    if stitcher.band.start - _UNSEEN <= frame.time <= stitcher.band.end + _UNSEEN:
                        stitcher.see(window.crop(frame))
    return pairs


def _join_jumps(tickers: list[Ticker]) -> None:
    """Where text goes on in another band, as when a ticker jumps for breaking news, make one strip of the two."""
    strips = sorted(
        ((strip, ticker) for ticker in tickers for strip in ticker.strips), key=lambda pair: pair[0].times[0]
    )
    earlier: list[Strip] = []
    for strip, ticker in strips:
        for other in earlier:
            adjacent = -0.5 < strip.times[0] - other.times[-1] < _LONGEST_JUMP and strip.mirrored == other.mirrored
            offset = _overlap(other, strip) if adjacent else None
            if offset is not None:
                for start in range(other.length - offset, strip.length, 4096):
                    other.append(strip.read(start, min(start + 4096, strip.length)))
                later = [(place + offset, time) for place, time in zip(strip.places, strip.times, strict=True)]
                later = [(place, time) for place, time in later if place >= other.places[-1] and time > other.times[-1]]
                other.places, other.times = other.places + [p for p, _ in later], other.times + [t for _, t in later]
                ticker.strips.remove(strip)
                break
        else:
            earlier.append(strip)


def _overlap(first: Strip, second: Strip) -> int | None:
    """The column of `first` at which `second` begins, if the end of one shows the start of the other."""
    rows = slice(ABOVE, ABOVE + BODY)
    size = min(first.window, second.window) // 2
    head = second.read(0, size)[rows]
    tail = first.read(first.length - 2 * first.window, first.length)[rows]
    if (head.max(axis=0) > 127).sum() < 3 * BODY:
        return None
    scores = cv2.matchTemplate(gradient(tail), gradient(head), cv2.TM_CCORR_NORMED)[0]
    return first.length - 2 * first.window + int(scores.argmax()) if scores.max() > 0.7 else None

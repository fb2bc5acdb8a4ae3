"""Frames with their own timestamps, streamed."""

import math
import re
from collections.abc import Generator, Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.media.clock import JITTER, Clock, timed_source, with_all_streams
from tickerasr.media.probe import probe
from tickerasr.media.process import SHOWN_FRAME, Decoding
from tickerasr.progress import advance, say

_SIZE_AND_RATE = re.compile(r", \d+x(\d+).*, ([\d.]+) fps")
_HIGH_DEFINITION = 700  # rows
_FRAMES_AN_INTERVAL = 1.7  # with fewer, every frame may be needed
_LARGEST = 4096 * 2304  # pixels
_EARLY_END = 3.0  # seconds by which the picture may fall short of the length that the file claims
_SOUND_OUTLASTS = 10.0  # the same, if the file has sound and shows no damage
_RUN_UP = 10.0  # seconds; with no index, a seek may land after the key frame that it needs
_PROGRESS_STEP = 10.0  # seconds

_say_once = cache(say)  # a command opens a video several times


class Frame(NamedTuple):
    time: float  # seconds from the start of the file, as a player shows them
    pixels: np.ndarray  # brightness
    chroma: np.ndarray | None = None  # [U or V, row, column], at half the size


class Video:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.info = probe(path)
        self.damage = ""  # known once `frames` has gone from the start to the end
        if self.info.picture is None:
            remedy = "Choose another --programme." if len(self.info.programmes) > 1 else "Give a video file."
            raise TickerAsrError(f"{path}: has no picture. {remedy}")
        self._picture = self.info.picture
        self._reached = 0.0  # the latest time that has been counted as progress
        # A seek goes by timestamps, so where they may jump it waits until a whole pass has shown that they don't.
        self._seekable = not self.info.streamed
        for note in self.info.notes:
            _say_once(f"{path}: {note}")

    def frames(self, interval: float, start: float = 0.0, *, colour: bool = False) -> Generator[Frame, None, None]:
        """Frames about `interval` seconds apart or more, from `start` on.

        In `colour`, a large video's frames may be a little further apart, which saves decoding some.
        """
        seeking = start > (_RUN_UP if self.info.streamed else 0.0) and self._seekable
        clock = Clock(self.info, self._picture)
        latest = None
        graph = self._graph(interval, start if seeking else 0.0, colour)
        with Decoding(self.path, graph, clock.see_log, watch=SHOWN_FRAME) as run:
            run.widen_pipe()
            for stamp, pixels, chroma in self._decoded(run, colour):
                if stamp is None:
                    time = start if latest is None else latest + interval
                elif seeking:
                    time = stamp if self.info.streamed else start + stamp
                else:
                    time = clock.time(stamp, interval)
                if stamp is not None and latest is not None and time <= latest:
                    continue  # an overlap, which the sound leaves out too
                latest = time
                if time > self._reached + _PROGRESS_STEP:
                    advance(time - self._reached)
                    self._reached = time
                if not start or time >= start:
                    yield Frame(time, pixels, chroma)
            run.finish()
        if seeking:
            return
        if latest is None:
            raise run.undecodable()
        self._seekable = not clock.jumped and len(self.info.programmes) < 2
        self.damage = "; ".join(self._losses(latest, clock.duration, run.complaint) + clock.problems())

    def _graph(self, interval: float, seek: float, colour: bool) -> Any:
        options: dict[str, Any] = {}
        if seek:
            options = {"ss": seek - _RUN_UP, "noaccurate_seek": None} if self.info.streamed else {"ss": seek}
        if colour and self._has_frames_to_spare(interval):
            options["skip_frame:v"] = "noref"
        stream = timed_source(self.info, **options)
        # The first frame after a jump back must get through, so that the clock sees it.
        wanted = f"isnan(prev_selected_t)+gte(abs(t-prev_selected_t),{interval})+lt(t,prev_t-{JITTER})"
        picture = stream[str(self._picture.index)].filter("select", wanted)
        picture = picture.filter("format", "yuv420p" if colour else "gray").filter("showinfo", checksum=0)
        return with_all_streams(picture.output("pipe:", format="rawvideo", fps_mode="passthrough"), stream, self.info)

    def _has_frames_to_spare(self, interval: float) -> bool:
        """Whether it pays not to decode the frames that no other is predicted from, which are about half."""
        match = _SIZE_AND_RATE.search(self._picture.details)
        return bool(match and int(match[1]) >= _HIGH_DEFINITION and float(match[2]) * interval > _FRAMES_AN_INTERVAL)

    def _decoded(self, run: Decoding, colour: bool) -> Iterator[tuple[float | None, np.ndarray, np.ndarray | None]]:
        """Each frame's timestamp, if it has one, and its planes."""
        shape = None
        while match := run.next_match():
            shape = shape or (int(match[3]), int(match[2]))  # ffmpeg scales later frames to the first one's size
            if shape[0] * shape[1] > _LARGEST:
                raise TickerAsrError(f"{self.path}: its picture is larger than 4K. Scale it down first.")
            size = shape[0] * shape[1]
            halves = (2, -(-shape[0] // 2), -(-shape[1] // 2))
            planes = np.empty(size + math.prod(halves) if colour else size, np.uint8)
            if run.read_into(planes.data) < planes.size:
                return
            stamp = None if match[1] == "NOPTS" else float(match[1])
            yield stamp, planes[:size].reshape(shape), planes[size:].reshape(halves) if colour else None

    def _losses(self, end: float, duration: float, complaint: str) -> list[str]:
        allowed = _SOUND_OUTLASTS if self.info.has_audio and not complaint else _EARLY_END
        if end < duration - allowed:
            return [f"its picture stops at {end:.0f} s of {duration:.0f} s"]
        return [f"it has damaged frames ({complaint})"] if complaint else []

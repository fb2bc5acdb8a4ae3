"""Grey frames with their own timestamps, streamed."""

import queue
import re
from collections.abc import Generator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.media.process import STALL_SECONDS, Decoding, probe, source, with_common_clock

_FRAME = re.compile(r"\[Parsed_showinfo.* pts_time:(\S+).* s:(\d+)x(\d+) ")
_LARGEST = 4096 * 2304  # pixels


class Frame(NamedTuple):
    time: float  # seconds from the start of the file, as a player shows them
    pixels: np.ndarray


class Video:
    def __init__(self, path: Path) -> None:
        self.path, self.info = path, probe(path)
        self.damage = ""  # known once `frames` has reached the end
        if not self.info.has_video:
            raise TickerAsrError(f"{path}: has no picture. Give a video file.")

    def frames(self, interval: float, start: float = 0.0) -> Generator[Frame, None, None]:
        """Frames at least `interval` seconds apart."""
        stream = source(self.path, **({"ss": start} if start else {}))
        # The absolute value lets frames through again after a clock that jumps back.
        picture = stream["V:0"].filter("select", f"isnan(prev_selected_t)+gte(abs(t-prev_selected_t),{interval})")
        picture = picture.filter("format", "gray").filter("showinfo", checksum=0)
        output = picture.output("pipe:", format="rawvideo", fps_mode="passthrough")
        announced: queue.Queue[re.Match[str] | None] = queue.Queue()

        def on_line(line: str | None) -> None:
            if line is None or (match := _FRAME.search(line)):
                announced.put(None if line is None else match)

        with Decoding(self.path, with_common_clock(output, stream, self.info), on_line) as run:
            run.widen_pipe()
            shape, time = None, -np.inf
            while match := self._next(announced, run):
                shape = shape or (int(match[3]), int(match[2]))  # ffmpeg scales later frames to the first one's size
                if shape[0] * shape[1] > _LARGEST:
                    raise TickerAsrError(f"{self.path}: its picture is larger than 4K. Scale it down first.")
                pixels = np.empty(shape, np.uint8)
                if run.read_into(pixels.data.cast("B")) < pixels.size:
                    break
                stamp = start + float(match[1]) if match[1] != "NOPTS" else 0.0
                time = stamp if stamp > time else time + interval
                yield Frame(time, pixels)
            run.finish()
        if shape is None and not start:
            raise run.undecodable()
        if shape and time < self.info.duration - 3:
            self.damage = f"its picture stops at {time:.0f} s of {self.info.duration:.0f} s"
        elif run.complaint and not start:
            self.damage = f"it has damaged frames ({run.complaint})"

    @staticmethod
    def _next(announced: "queue.Queue[re.Match[str] | None]", run: Decoding) -> re.Match[str] | None:
        try:
            return announced.get(timeout=STALL_SECONDS)
        except queue.Empty:
            raise run.stalled() from None

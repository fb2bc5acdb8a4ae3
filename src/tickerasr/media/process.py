"""Running ffmpeg on a user's file: never as a URL or an option, never for ever, and with its complaints kept."""

import os
import re
import select
import subprocess
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from types import TracebackType
from typing import Any, Self

import ffmpeg
import imageio_ffmpeg

from tickerasr.errors import TickerAsrError
from tickerasr.jobs.child import widen_pipe

STALL_SECONDS = 300
_COMPLAINT = re.compile(r"\[(?:error|fatal|panic)\] *(.*)")
_DURATION = re.compile(r"\[info\] +Duration: (\d+):(\d+):([\d.]+)")
_STREAM = re.compile(r"\[info\] +Stream #0:\d+\S*: (Video|Audio): (.*)")


def command_line(graph: Any) -> list[str]:
    program = [imageio_ffmpeg.get_ffmpeg_exe(), "-nostdin", "-hide_banner", "-nostats", "-loglevel", "level+info"]
    return list(graph.compile(cmd=program))


def file_url(path: Path) -> str:
    return f"file:{path.absolute()}"


def source(path: Path, **options: Any) -> Any:
    if path.is_dir():
        raise TickerAsrError(f"{path}: is a folder. Name the files in it.")
    if not path.is_file():
        raise TickerAsrError(f"{path}: no such file. Check the path.")
    if os.environ.get("TICKERASR_NJ") == "1":
        options["threads"] = 1
    # A playlist posing as media may name other things to open. The whitelist keeps ffmpeg off the network.
    return ffmpeg.input(file_url(path), protocol_whitelist="file", **options)


def with_common_clock(output: Any, stream: Any, info: "MediaInfo") -> Any:
    """In transport streams ffmpeg counts time from the earliest stream in use, so use both sound and picture."""
    if not (info.transport_stream and info.has_audio and info.has_video):
        return output
    return ffmpeg.merge_outputs(output, ffmpeg.output(stream["V:0"], stream["a:0"], "-", format="null", codec="copy"))


class Decoding:
    """A running ffmpeg whose output is read piece by piece. `on_line` sees each line of its log, then None."""

    def __init__(self, path: Path, graph: Any, on_line: Callable[[str | None], None] = lambda line: None) -> None:
        self.path = path
        self.complaint = ""
        self._process = subprocess.Popen(command_line(graph), stdout=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0)
        self._listener = threading.Thread(target=self._listen, args=(on_line,), daemon=True)
        self._listener.start()

    def _listen(self, on_line: Callable[[str | None], None]) -> None:
        assert self._process.stderr is not None
        with open(self._process.stderr.fileno(), errors="replace", closefd=False) as lines:
            for line in lines:
                if not self.complaint and (match := _COMPLAINT.search(line)):
                    self.complaint = match[1].strip()
                on_line(line)
        on_line(None)

    def widen_pipe(self) -> None:
        widen_pipe(self._process.stdout)

    def read_into(self, buffer: memoryview) -> int:
        """Fill `buffer`, and return how much arrived. Less than all of it means the end."""
        stdout, filled = self._process.stdout, 0
        assert stdout is not None
        while filled < len(buffer):
            if not select.select([stdout], [], [], STALL_SECONDS)[0]:
                raise self.stalled()
            if not (count := os.readv(stdout.fileno(), [buffer[filled:]])):
                break
            filled += count
        return filled

    def stalled(self) -> TickerAsrError:
        return TickerAsrError(f"{self.path}: ffmpeg made no progress in {STALL_SECONDS} s. Check that the file plays.")

    def finish(self) -> int:
        """Wait for the end, and return the exit status."""
        try:
            status = self._process.wait(STALL_SECONDS)
        except subprocess.TimeoutExpired:
            raise self.stalled() from None
        self._listener.join()
        return status

    def undecodable(self) -> TickerAsrError:
        cause = self.complaint or "it holds nothing to decode"
        return TickerAsrError(f"{self.path}: cannot be decoded ({cause}). Check that the file plays.")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._process.kill()
        self.finish()
        self._process.__exit__(None, None, None)


@dataclass(frozen=True)
class MediaInfo:
    duration: float  # as the container claims it; 0 if it doesn't say
    has_video: bool
    has_audio: bool
    pixel_aspect: float
    transport_stream: bool


def probe(path: Path) -> MediaInfo:
    """What a file holds. This reads ffmpeg's log, because the ffmpeg wheel comes without ffprobe."""
    lines: list[str | None] = []
    with Decoding(path, source(path).output("-", format="null", t=0, codec="copy"), lines.append) as run:
        run.finish()
    log = "".join(filter(None, lines)).partition("[info] Stream mapping")[0]
    streams = [(kind, text) for kind, text in _STREAM.findall(log) if "(attached pic)" not in text]
    if not streams:
        raise run.undecodable()
    pictures = [text for kind, text in streams if kind == "Video"]
    aspects = re.findall(r"SAR ([1-9]\d*):([1-9]\d*)", pictures[0]) if pictures else []
    clock = _DURATION.search(log)
    return MediaInfo(
        duration=int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3]) if clock else 0.0,
        has_video=bool(pictures),
        has_audio=len(pictures) < len(streams),
        pixel_aspect=int(aspects[-1][0]) / int(aspects[-1][1]) if aspects else 1.0,
        transport_stream=bool(re.search(r"Input #0, mpeg(ts)?,", log)),
    )

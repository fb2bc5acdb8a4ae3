"""Running ffmpeg on a user's file: never as a URL or an option, never for ever, and with its complaints kept."""

import errno
import os
import queue
import re
import select
import subprocess
import threading
import time
from collections.abc import Callable
from pathlib import Path
from types import TracebackType
from typing import Any, Self
from urllib.parse import quote, unquote_to_bytes

import ffmpeg
import imageio_ffmpeg

from tickerasr.errors import TickerAsrError, WorkerError
from tickerasr.work.jobs.child import widen_pipe

STALL_SECONDS = 300
_COMPLAINT = re.compile(r"\[(?:error|fatal|panic)\] *(.*)")
SHOWN_FRAME = re.compile(r"n: *\d+ pts: *\S+ pts_time:(\S+).* s:(\d+)x(\d+) ")  # as the showinfo filter logs it
_HARMLESS = "non monotonically increasing dts"  # what is written for us has no timestamps
_LOG_PAUSE = 0.01  # seconds
_LOG_CHUNK = 1 << 20  # bytes


def command_line(graph: Any) -> list[str]:
    program = [imageio_ffmpeg.get_ffmpeg_exe(), "-nostdin", "-hide_banner", "-nostats", "-loglevel", "level+info"]
    words = graph.compile(cmd=program)
    return [os.fsdecode(unquote_to_bytes(word)) if word.startswith("file:") else word for word in words]


def file_url(path: Path) -> str:
    """Quoted until `command_line`, since ffmpeg-python fails on a name that isn't UTF-8."""
    return f"file:{quote(os.fsencode(path.absolute()))}"


def source(path: Path, **options: Any) -> Any:
    if path.is_dir():
        raise TickerAsrError(f"{path}: is a folder. Name the files in it.")
    if not path.is_file():
        raise TickerAsrError(f"{path}: no such file. Check the path.")
    if os.environ.get("TICKERASR_NJ") == "1":
        options["threads"] = 1
    # A playlist posing as media may name other things to open. The whitelist keeps ffmpeg off the network.
    return ffmpeg.input(file_url(path), protocol_whitelist="file", **options)


class Decoding:
    """A running ffmpeg whose output is read block by block. `on_line` sees each line of its log.

    The lines that match `watch` are kept for `next_match`.

    A `chatty` log has thousands of lines a second. It is read in batches, since waking for each is costly.
    """

    def __init__(
        self,
        path: Path,
        graph: Any,
        on_line: Callable[[str], None] = lambda line: None,
        *,
        watch: re.Pattern[str] | None = None,
        chatty: bool = False,
    ) -> None:
        self._watch = watch
        self._matches: queue.SimpleQueue[re.Match[str] | None] = queue.SimpleQueue()
        self.path = path
        self.complaint = ""
        self._process = subprocess.Popen(command_line(graph), stdout=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0)
        if chatty:
            widen_pipe(self._process.stderr)
        self._listener = threading.Thread(target=self._listen, args=(on_line, chatty), daemon=True)
        self._listener.start()

    def _listen(self, on_line: Callable[[str], None], chatty: bool) -> None:
        assert self._process.stderr is not None
        unfinished = b""
        while chunk := os.read(self._process.stderr.fileno(), _LOG_CHUNK):
            *lines, unfinished = (unfinished + chunk).split(b"\n")
            for encoded in lines:
                line = encoded.decode(errors="replace") + "\n"
                match = None if self.complaint else _COMPLAINT.search(line)
                if match and _HARMLESS not in line:
                    self.complaint = match[1].strip()
                on_line(line)
                if self._watch and (watched := self._watch.search(line)):
                    self._matches.put(watched)
            if chatty:
                time.sleep(_LOG_PAUSE)
        self._matches.put(None)

    def next_match(self) -> re.Match[str] | None:
        """None at the end of the log."""
        try:
            return self._matches.get(timeout=STALL_SECONDS)
        except queue.Empty:
            raise self.stalled() from None

    def widen_pipe(self) -> None:
        widen_pipe(self._process.stdout)

    def read_into(self, buffer: memoryview) -> int:
        """Fill `buffer`, and return how much arrived. Less than all of it means the end."""
        stdout = self._process.stdout
        filled = 0
        assert stdout is not None
        while filled < len(buffer):
            if not select.select([stdout], [], [], STALL_SECONDS)[0]:
                raise self.stalled()
            count = os.readv(stdout.fileno(), [buffer[filled:]])
            if not count:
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
        if os.strerror(errno.ESTALE) in cause:
            return WorkerError(f"{self.path}: cannot be read at the moment ({cause}). Run again.")
        return TickerAsrError(f"{self.path}: cannot be decoded ({cause}). Check that the file plays.")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._process.kill()
        self.finish()
        self._process.__exit__(None, None, None)

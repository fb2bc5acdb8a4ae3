"""Writing video and sound."""

import contextlib
import subprocess
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import ffmpeg
import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import replacing
from tickerasr.media.process import STALL_SECONDS, command_line, file_url


def write_video(
    path: Path,
    frames: Iterable[np.ndarray],
    size: tuple[int, int],
    fps: float,
    options: Mapping[str, Any],
    sound: Path | None = None,
) -> None:
    """Encode planar YUV 4:2:0 `frames` of (width, height) `size`, with ffmpeg's output `options`."""
    streams = [ffmpeg.input("pipe:", format="rawvideo", pix_fmt="yuv420p", s=f"{size[0]}x{size[1]}", framerate=fps)]
    streams += [ffmpeg.input(file_url(sound))] if sound else []
    with replacing(path) as draft, tempfile.TemporaryFile() as log:
        graph = ffmpeg.output(*streams, file_url(draft), fflags="+bitexact", threads=1, **options)
        process = subprocess.Popen(command_line(graph.overwrite_output()), stdin=subprocess.PIPE, stderr=log)
        assert process.stdin is not None
        try:
            with contextlib.suppress(BrokenPipeError), process.stdin:
                for frame in frames:
                    process.stdin.write(frame.data)
            status = process.wait(STALL_SECONDS)
        finally:
            process.kill()
        if status:
            log.seek(0)
            cause = " ".join(log.read().decode(errors="replace").splitlines()[-4:])
            raise TickerAsrError(f"{path}: ffmpeg could not write it ({cause}). Check the free disk space.")


def mp3_bytes(samples: np.ndarray, rate: int) -> bytes:
    """A small clip, for a web page."""
    sound = ffmpeg.input("pipe:", format="s16le", ar=rate, ac=1)
    command = command_line(sound.output("pipe:", format="mp3", audio_bitrate="32k", fflags="+bitexact"))
    try:
        return subprocess.run(
            command, input=samples.tobytes(), capture_output=True, timeout=STALL_SECONDS, check=True
        ).stdout
    except subprocess.SubprocessError:
        raise TickerAsrError("ffmpeg could not encode MP3. Use one that has libmp3lame.") from None

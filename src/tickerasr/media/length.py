"""The limit on a recording's length, which is checked by what the file says of itself, before any of it is decoded."""

import re
import wave
from pathlib import Path

from tickerasr.errors import TickerAsrError

_MOST_HOURS = 37  # what a WAV file holds at 16 kHz
_DURATION = re.compile(r"\[info\] +Duration: (\d+):(\d+):([\d.]+)")
# A program that streams a WAV file can't know its size, and writes one of these, or a little less.
_PLACEHOLDERS = (1 << 30, 1 << 31, 1 << 32)  # bytes
_PLACEHOLDER_SLACK = 1 << 16  # bytes


def duration_in(log: str) -> float:
    """The seconds that ffmpeg's log gives for its input, or 0."""
    match = _DURATION.search(log)
    return int(match[1]) * 3600 + int(match[2]) * 60 + float(match[3]) if match else 0.0


def check_length(path: Path, seconds: float = 0.0) -> None:
    """Refuse a recording if `seconds` is past the limit, or if its header is, in the case of a WAV file."""
    hours = max(seconds, _seconds_in_wav_header(path)) / 3600
    if hours > _MOST_HOURS:
        raise TickerAsrError(
            f"{path}: says that it is {round(hours, 2):g} hours long, and the limit is {_MOST_HOURS} hours. "
            "Cut it into parts, or convert it again if it is shorter."
        )


def _seconds_in_wav_header(path: Path) -> float:
    try:
        with open(path, "rb") as stream, wave.open(stream) as sound:
            channels, width, rate, frames, *_ = sound.getparams()
    except (OSError, EOFError, RuntimeError, wave.Error):
        return 0.0
    is_placeholder = any(0 <= size - frames * channels * width < _PLACEHOLDER_SLACK for size in _PLACEHOLDERS)
    return 0.0 if is_placeholder or not rate else frames / rate

"""Sound from any file, as mono 16-bit samples at a chosen rate."""

import wave
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import replacing
from tickerasr.languages.language import Language
from tickerasr.media.length import check_length
from tickerasr.media.sound import Remarks, regrouped, sound_blocks

RATE = 16000
_BLOCK = 1 << 19  # samples
_LONGEST_WAV = (1 << 31) - 64  # samples: 37 hours at 16 kHz


def audio_blocks(
    path: Path,
    rate: int = RATE,
    language: Language | None = None,
    remarks: Remarks | None = None,
    channel: int | None = None,
) -> Iterator[np.ndarray]:
    """Stream a file's sound on a player's clock. `language` helps to choose among several tracks.

    What the user should know is shown at the end, or else added to `remarks`.
    """
    length = wav_length(path, rate)
    if length:
        check_length(path, length / rate)
        for start in range(0, length, _BLOCK):
            yield _read_wav(path, start, start + _BLOCK)
        return
    found = remarks or Remarks()
    yield from regrouped(sound_blocks(path, rate, language, channel, found), _BLOCK)
    if remarks is None:
        found.show(path)


def read_audio(
    path: Path,
    rate: int = RATE,
    start: float = 0.0,
    end: float | None = None,
    remarks: Remarks | None = None,
    channel: int | None = None,
) -> np.ndarray:
    """Part of a recording. A WAV file that needs no conversion is read in place; any other is decoded whole."""
    first, last = round(start * rate), None if end is None else round(end * rate)
    length = wav_length(path, rate)
    if length:
        return _read_wav(path, first, length if last is None else last)
    return np.concatenate([np.zeros(0, np.int16), *audio_blocks(path, rate, None, remarks, channel)])[first:last]


def wav_length(path: Path, rate: int = RATE) -> int:
    """The number of samples, if this is a whole 16-bit mono WAV file at `rate`. Otherwise 0."""
    try:
        with open(path, "rb") as stream, wave.open(stream) as sound:
            plain = (sound.getnchannels(), sound.getsampwidth(), sound.getframerate()) == (1, 2, rate)
            return sound.getnframes() if plain and 2 * sound.getnframes() <= path.stat().st_size else 0
    except (OSError, EOFError, RuntimeError, wave.Error):
        return 0


def write_wav(path: Path, blocks: Iterable[np.ndarray], rate: int = RATE) -> float:
    """Write samples, and return their duration."""
    with replacing(path) as draft:
        return fill_wav(draft, blocks, rate, path.stem)


def fill_wav(path: Path, blocks: Iterable[np.ndarray], rate: int, name: str) -> float:
    """The same, in place. `name` is the recording's."""
    total = 0
    with open(path, "wb") as stream, wave.open(stream, "wb") as sound:
        sound.setparams((1, 2, rate, 0, "NONE", ""))
        for block in blocks:
            total = total + len(block)
            if total > _LONGEST_WAV:
                raise TickerAsrError(f"{name}: is over {total // rate // 3600} hours long. Cut it into parts.")
            sound.writeframesraw(np.clip(block, -32768, 32767).astype("<i2").tobytes())
    return total / rate


def _read_wav(path: Path, first: int, last: int) -> np.ndarray:
    with open(path, "rb") as stream, wave.open(stream) as sound:
        sound.setpos(min(first, sound.getnframes()))
        data = sound.readframes(max(last - first, 0))
        return np.frombuffer(data, "<i2", len(data) // 2)

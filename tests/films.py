"""Small recordings, made in the working directory, and what is heard and seen in them.

The test programme has a beep and a white frame at the same moments, so that each says what time the other should have.
"""

from pathlib import Path

import imageio_ffmpeg
import numpy as np
import pytest

from helpers import sh
from tickerasr.languages.language import load_language
from tickerasr.media.audio import RATE, audio_blocks, read_audio

H264 = "-c:v libx264 -preset ultrafast -bf 2 -g 10"


def ffmpeg(arguments: str) -> Path:
    """Make the file that the last argument names."""
    sh(imageio_ffmpeg.get_ffmpeg_exe(), "-nostdin", "-y", "-v", "error", *arguments.split(), timeout=60)
    return Path(arguments.split()[-1])


def beeps(seconds=20, rate=48000):
    """Half a second of tone at 2, 7, 12 ... s."""
    return f"-f lavfi -i sine=440:r={rate}:d={seconds},volume='4*between(mod(t,5),2,2.5)':eval=frame,asetnsamples=256"


def flashes(seconds=20):
    return f"-f lavfi -i color=black:32x32:r=10:d={seconds},negate=enable='between(mod(n,50),20,24)'"


def tone(pitch):
    return f"-f lavfi -i sine={pitch}:r=48000:d=8"


def film(name, options="", seconds=20):
    return ffmpeg(f"{flashes(seconds)} {beeps(seconds)} {options} {name}")


def joined(*parts):
    whole = Path(f"joined{parts[0].suffix}")
    whole.write_bytes(b"".join(part.read_bytes() for part in parts))
    return whole


def heard(path):
    """When each beep begins."""
    samples = read_audio(path)
    loud = np.flatnonzero(np.abs(samples.astype(int)) > 1500)
    return list(loud[np.diff(loud, prepend=-RATE) > RATE / 2] / RATE)


def seen(video, start=0.0, interval=0.05):
    """When each flash begins."""
    times = np.array([frame.time for frame in video.frames(interval, start) if frame.pixels.mean() > 128])
    return list(times[np.diff(times, prepend=-9) > 1])


def pitch_of(samples):
    return round(np.abs(np.fft.rfft(samples[-2 * RATE : -RATE])).argmax(), -1)


def pitch(path, lang=None):
    arguments = [RATE, load_language(lang)] if lang else []
    return pitch_of(np.concatenate(list(audio_blocks(path, *arguments))))


def about(*times):
    return pytest.approx(list(times), abs=0.16)


def every_five(count):
    return about(*range(2, 5 * count, 5))

"""A recording past the limit is refused by its header, before any of it is decoded."""

import struct

import imageio_ffmpeg
import numpy as np
import pytest

from helpers import sh
from tickerasr.errors import TickerAsrError
from tickerasr.media.audio import RATE, audio_blocks, read_audio, write_wav
from tickerasr.media.probe import probe

HOUR = 3600


def wav(path, rate, stated, real, kind=1, width=2):
    """Sizes are in bytes. The file is sparse."""
    form = struct.pack("<IHHIIHH", 16, kind, 1, rate, rate * width, width, 8 * width)
    with open(path, "wb") as stream:
        stream.write(b"RIFF" + struct.pack("<I", min(stated + 36, 2**32 - 1)) + b"WAVEfmt " + form)
        stream.write(b"data" + struct.pack("<I", stated))
        stream.truncate(44 + real)
    return path


def matroska(folder):
    write_wav(folder / "a.wav", [np.zeros(RATE)])
    late = f"asetpts=PTS+gte(T\\,0.5)*{38 * HOUR}/TB"
    sh(imageio_ffmpeg.get_ffmpeg_exe(), "-i", folder / "a.wav", "-af", late, "-c:a", "pcm_s16le", folder / "long.mka")
    return folder / "long.mka"


@pytest.mark.parametrize(
    "make",
    [
        lambda folder: wav(folder / "long.wav", 100, 200 * 38 * HOUR, 200 * 38 * HOUR),
        lambda folder: wav(folder / "long.wav", 100, 400 * 38 * HOUR, 400 * 38 * HOUR, kind=3, width=4),
        lambda folder: wav(folder / "long.wav", 8000, 16000 * 38 * HOUR, 16000),
        matroska,
    ],
    ids=["whole", "floats", "cut short", "matroska"],
)
def test_38_hours_are_refused_before_the_first_block(tmp_path, make):
    path = make(tmp_path)
    for opening in (probe, lambda path: next(audio_blocks(path))):
        with pytest.raises(TickerAsrError, match=r"long\.\w+: says that it is 38 hours long.*Cut it"):
            opening(path)


@pytest.mark.parametrize("rate", [8000, 16000])
@pytest.mark.parametrize("placeholder", [0xFFFFFFFF, 0x7FFFFFFF, 0x7FFFF000, 0x80000000])
def test_a_streamed_file_is_as_long_as_its_sound(tmp_path, rate, placeholder):
    path = wav(tmp_path / "streamed.wav", rate, placeholder, 2 * rate)
    assert probe(path).duration == 1 and len(read_audio(path)) == RATE

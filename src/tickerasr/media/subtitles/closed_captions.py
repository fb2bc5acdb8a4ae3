"""The CEA-608 data that a video's frames carry."""

import re
import struct
import tempfile
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

import ffmpeg

from tickerasr.errors import TickerAsrError
from tickerasr.media.probe import MediaInfo
from tickerasr.media.process import Decoding, file_url
from tickerasr.media.timeline import LONGEST_GAP
from tickerasr.timed.cea608 import CHANNELS, Pair, channel_cues
from tickerasr.timed.words import Cue

_CARRIERS = ("h264", "hevc", "mpeg2video", "av1")
_MARKS = (b"GA94\x03", b"\0\0\x01\xb2CC\x01\xf8", b"\0\0\x01\xb2\x03\x81")  # of ATSC, of DVDs and of SCTE 20
_SAMPLES = 64  # places in a file that are looked at
_SAMPLE = 1 << 20  # bytes
_PROGRESS_BYTES = 4096
_RCWT_HEADER = 11  # bytes
_CLUSTER = struct.Struct("<qH")  # its time in milliseconds, and how many triples of bytes follow


def may_have_captions(info: MediaInfo) -> bool:
    return info.picture is not None and not info.picture.blank and info.picture.codec in _CARRIERS


def has_captions(info: MediaInfo) -> bool:
    """Every frame that carries any has a mark, which shows without decoding. They may begin late."""
    if not may_have_captions(info):
        return False
    size = info.path.stat().st_size
    with open(info.path, "rb") as stream:
        for start in range(0, size, max(size // _SAMPLES, _SAMPLE)):
            stream.seek(start)
            sample = stream.read(_SAMPLE)
            if any(mark in sample for mark in _MARKS):
                return True
    return False


def caption_cues(info: MediaInfo, channel: str) -> list[Cue]:
    assert info.picture is not None
    status = info.path.stat()
    data = _caption_data(info.path, info.picture.index, (status.st_size, status.st_mtime_ns))
    field, is_second = divmod(CHANNELS.index(channel), 2)
    lead = (info.picture.start or info.start) - info.start
    cues = channel_cues(_pairs(data, field), bool(is_second))
    return [Cue(round(cue.start + lead, 3), round(cue.end + lead, 3), cue.lines) for cue in cues]


def _pairs(data: bytes, field: int) -> Iterator[Pair]:
    """From CCExtractor's RCWT. Each pair follows a byte that says whether it is valid, and of which field."""
    at = _RCWT_HEADER
    while at + _CLUSTER.size <= len(data):
        milliseconds, count = _CLUSTER.unpack_from(data, at)
        triples = data[at + _CLUSTER.size : at + _CLUSTER.size + 3 * count]
        for kind, first, second in zip(triples[::3], triples[1::3], triples[2::3], strict=False):
            if kind & 7 == 4 | field:
                yield milliseconds / 1000, first, second
        at += _CLUSTER.size + 3 * count


@lru_cache(maxsize=1)
def _caption_data(path: Path, stream: int, version: object) -> bytes:
    """Only the movie filter hands it out, by decoding the picture. It gets the file under a plain name."""
    with tempfile.TemporaryDirectory() as folder:
        link = Path(folder, "video")
        link.symlink_to(path.absolute())
        name = re.sub(r"([\\'\[\],;])", r"\\\1", re.sub(r"([\\':])", r"\\\1", str(link)))
        movie = f"movie={name}:si={stream}:discontinuity={LONGEST_GAP}:format_opts=protocol_whitelist=file[out0+subcc]"
        out = Path(folder, "captions.bin")
        inputs = ffmpeg.input(movie, format="lavfi")
        captions = inputs["s"].output(file_url(out), format="rcwt", codec="copy")
        # A line for each frame shows that it is still at work.
        progress = inputs["v"].filter("crop", 16, 16).output("pipe:", format="framecrc")
        with Decoding(path, ffmpeg.merge_outputs(captions, progress)) as run:
            while run.read_into(memoryview(bytearray(_PROGRESS_BYTES))):
                pass
            if run.finish():
                raise TickerAsrError(run.complaint or "ffmpeg could not decode them")
        return out.read_bytes()

"""Decoding a subtitle track, into text or into pictures, on the clock of the recording's sound."""

import queue
import re
import tempfile
from collections.abc import Callable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import ffmpeg
import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.formats.timed import Cue
from tickerasr.media.probe import MediaInfo
from tickerasr.media.process import Decoding, file_url, source
from tickerasr.media.subtitle_tracks import Track
from tickerasr.media.timeline import LONGEST_GAP
from tickerasr.text.language import Language
from tickerasr.text.subtitles import parse_subtitles, read_subtitles

_FRAME = re.compile(r"n: *\d+ pts: *\S+ pts_time:(\S+).* s:(\d+)x(\d+) ")
_LONGEST_CUE = 15.0  # seconds, for one that nothing ends
_LAST_CAPTION = 2.0  # seconds, for the same
_PROGRESS_BYTES = 4096
# Teletext's groups of character sets, for pages that don't name theirs (ETSI EN 300 706, table 32).
_REGIONS = {"pl": 8, "tr": 16, "hr": 24, "sl": 24, "bs": 24, "ro": 24, "sr": 24, "el": 48, "ar": 64, "he": 80}
_REGIONS |= dict.fromkeys(("ru", "bg", "uk", "mk", "et", "lv", "lt"), 32)


class Picture(NamedTuple):
    start: float
    end: float
    brightness: np.ndarray  # black where it is transparent
    opacity: np.ndarray


def text_cues(track: Track, info: MediaInfo, language: Language, code: str) -> tuple[list[Cue], str]:
    """With ffmpeg's complaint, if it had one. `code` is the language's."""
    if track.is_beside:
        return read_subtitles(track.path, language.legacy), ""
    if track.stream is None:
        return _closed_captions(track, info), ""
    options: dict[str, Any] = {}
    if track.kind == "teletext":
        options = {
            "txt_format": "text",
            "txt_page": track.page or "subtitle",
            "txt_default_region": _REGIONS.get(code, 0),
        }
        if all(stream.blank for stream in info.programme.streams):
            options["fix_teletext_pts"] = 0  # which would drop every packet, for want of a clock to hold it against
    stream = _source(info, **options)
    own = stream[str(track.stream.index)]
    cues, complaint = _as_cues(track.path, lambda out: _with_clock(own.output(out, format="ass"), stream, info))
    return (_ended(cues) if track.kind == "teletext" else cues), complaint


def _as_cues(path: Path, graph: Callable[[str], Any]) -> tuple[list[Cue], str]:
    """`graph` writes ASS to the file that it is given."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "track.ass")
        with Decoding(path, graph(file_url(out))) as run:
            status = run.finish()
        text = out.read_text(encoding="utf-8", errors="replace") if out.exists() else ""
    try:
        cues = parse_subtitles(text)
    except ValueError as error:
        raise TickerAsrError(str(error)) from None
    if status and not cues:
        raise TickerAsrError(run.complaint or "ffmpeg could not decode it")
    return cues, run.complaint


def _ended(cues: list[Cue]) -> list[Cue]:
    return [cue._replace(end=min(cue.end, cue.start + _LONGEST_CUE)) for cue in cues]


def _source(info: MediaInfo, **options: Any) -> Any:
    """Where the clock jumps, ffmpeg lays the parts end to end as a Timeline does."""
    return source(info.path, **options, **({"dts_delta_threshold": LONGEST_GAP} if info.streamed else {}))


def _with_clock(output: Any, stream: Any, info: MediaInfo) -> Any:
    """It takes the start and the jumps from the sound and the picture, if it reads those."""
    present = [stream[str(each.index)] for each in info.programme.streams if not each.blank]
    if not info.streamed or not present:
        return output
    return ffmpeg.merge_outputs(output, ffmpeg.output(*present, "-", format="null", codec="copy"))


def _closed_captions(track: Track, info: MediaInfo) -> list[Cue]:
    """The decoder gives a caption out when it goes, so the last is had only by asking it for each as it comes."""
    assert info.picture is not None
    status = info.path.stat()
    data = _caption_data(info.path, info.picture.index, (status.st_size, status.st_mtime_ns))
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "captions.bin")).write_bytes(data)

        def decoded(**options: int) -> list[Cue]:
            stream = source(path, format="rcwt", data_field="first" if track.kind == "CC1" else "second", **options)
            return _as_cues(info.path, lambda out: stream.output(out, format="ass", copyts=None))[0]

        cues = decoded() if data else []
        for last in decoded(real_time=1, real_time_latency_msec=0)[-1:] if data else ():
            if not cues or last.lines != cues[-1].lines:
                start = max(cues[-1].end, 0) if cues else last.start
                cues.append(Cue(start, max(start, last.start) + _LAST_CAPTION, last.lines))
    lead = (info.picture.start or info.start) - info.start
    return _ended([Cue(cue.start + lead, cue.end + lead, cue.lines) for cue in cues])


@lru_cache(maxsize=1)
def _caption_data(path: Path, stream: int, version: object) -> bytes:
    """Only the movie filter hands it out, by decoding the picture. It gets the file under a plain name."""
    with tempfile.TemporaryDirectory() as folder:
        (link := Path(folder, "video")).symlink_to(path.absolute())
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


def pictures(track: Track, info: MediaInfo) -> Iterator[Picture]:
    """Each that isn't blank."""
    announced: queue.SimpleQueue[re.Match[str] | None] = queue.SimpleQueue()

    def on_line(line: str | None) -> None:
        if line is None or (match := _FRAME.search(line)):
            announced.put(None if line is None else match)

    # Without a size of their own they would get the picture's, however small that is.
    sizing = {} if track.stream is None or re.search(r", \d+x\d+", track.stream.details) else {"canvas_size": "hd1080"}
    stream = source(track.path) if track.is_beside else _source(info, **sizing)
    own = (
        stream[str(track.stream.index) if track.stream else "s:0"]
        .filter("format", "ya8")
        .filter("showinfo", checksum=0)
    )
    output = own.output("pipe:", format="rawvideo", fps_mode="passthrough", noautoscale=None)
    shown = None
    shape = None
    with Decoding(track.path, output if track.is_beside else _with_clock(output, stream, info), on_line) as run:
        run.widen_pipe()
        while match := run.next_from(announced):
            shape = (int(match[3]), int(match[2]), 2)
            planes = np.empty(shape, np.uint8)
            if run.read_into(planes.reshape(-1).data) < planes.size:
                break
            time = float(match[1]) if match[1] != "NOPTS" else 0.0
            if shown is not None and np.array_equal(planes, shown[1]):
                continue
            if shown is not None:
                yield _picture(*shown, time)
            shown = (time, planes) if planes[:, :, 1].any() else None
        if shown is not None:
            yield _picture(*shown, np.inf)
        if run.finish() and shape is None:
            raise TickerAsrError(run.complaint or "ffmpeg could not decode it")


def _picture(start: float, planes: np.ndarray, end: float) -> Picture:
    opacity = planes[:, :, 1]
    brightness = (planes[:, :, 0].astype(np.uint16) * opacity // 255).astype(np.uint8)
    return Picture(start, min(end, start + _LONGEST_CUE), brightness, opacity)

"""Decoding a subtitle track, into text or into pictures, on the clock of the recording's sound."""

import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.languages.language import Language
from tickerasr.media.clock import with_streams
from tickerasr.media.probe import MediaInfo, Stream
from tickerasr.media.process import SHOWN_FRAME, Decoding, file_url, source
from tickerasr.media.subtitles.closed_captions import caption_cues
from tickerasr.media.subtitles.tracks import Track
from tickerasr.media.timeline import LONGEST_GAP
from tickerasr.timed import teletext
from tickerasr.timed.one_line import USUAL_RATE, parse_ass
from tickerasr.timed.parsed import Parsed, Unusable, lines_of, one_part
from tickerasr.timed.reader import in_order, read_timed
from tickerasr.timed.words import Cue

_LONGEST_CUE = 15.0  # seconds, for one that nothing ends
_SAMPLE = 16 << 20  # bytes of a teletext stream that show its character set
_FRAME_RATES = (23, 61)  # of a video that subtitles may have been timed to


class Picture(NamedTuple):
    start: float
    end: float
    brightness: np.ndarray  # black where it is transparent
    opacity: np.ndarray


def text_cues(track: Track, info: MediaInfo, language: Language) -> Parsed:
    """It has one part, or none if the track is empty."""
    if track.is_beside:
        is_usual = _FRAME_RATES[0] < info.frame_rate < _FRAME_RATES[1]
        parsed = read_timed(track.path, language.written_letters, info.frame_rate if is_usual else USUAL_RATE)
        return parsed._replace(parts=parsed.parts[track.part or 0 :][:1])
    if track.stream is None:
        return in_order(one_part(caption_cues(info, track.kind)))
    if track.kind == "teletext":
        return _teletext(track, track.stream, info, track.code or language.base or language.code)
    return _decoded(track.stream, info)


def _teletext(track: Track, stream: Stream, info: MediaInfo, code: str) -> Parsed:
    region = teletext.region_for(code)
    if teletext.has_two_scripts(code):
        region = teletext.region_by_header(_packets(stream, info), track.page, code)
    options = {"txt_format": "text", "txt_page": track.page or "subtitle", "txt_default_region": region}
    if all(each.blank for each in info.programme.streams):
        options["fix_teletext_pts"] = 0  # which would drop every packet, for want of a clock to hold it against
    # Only with this option does a cleared page end the one before, but it loses a last page that is never cleared.
    ended = _decoded(stream, info, **options, fix_sub_duration=None)
    ends = {cue.start: cue.end for part in ended.parts for cue in part.cues}
    parsed = _decoded(stream, info, **options)
    cues = [
        Cue(start, min(ends.get(start, end), start + _LONGEST_CUE), lines_of(teletext.mended(lines, code)))
        for part in parsed.parts
        for start, end, lines in part.cues
    ]
    return in_order(one_part(cues, parsed.complaint))


def _packets(stream: Stream, info: MediaInfo) -> bytes:
    """The first that the stream has."""
    data = bytearray(_SAMPLE)
    graph = source(info.path, fix_teletext_pts=0)[str(stream.index)].output("pipe:", format="data", codec="copy")
    with Decoding(info.path, graph) as run:
        return bytes(data[: run.read_into(memoryview(data))])


def _decoded(own: Stream, info: MediaInfo, **options: Any) -> Parsed:
    stream = _source(info, **options)
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "track.ass")
        output = stream[str(own.index)].output(file_url(out), format="ass")
        with Decoding(info.path, with_streams(output, stream, info, info.programme.streams)) as run:
            status = run.finish()
        text = out.read_text(encoding="utf-8", errors="replace") if out.exists() else ""
    try:
        parsed = in_order(parse_ass(text))
    except Unusable as error:
        raise TickerAsrError(str(error)) from None
    if status and not parsed.parts:
        raise TickerAsrError(run.complaint or "ffmpeg could not decode it")
    return parsed._replace(complaint=run.complaint)


def _source(info: MediaInfo, **options: Any) -> Any:
    """Where the clock jumps, ffmpeg lays the parts end to end as a Timeline does."""
    return source(info.path, **options, **({"dts_delta_threshold": LONGEST_GAP} if info.streamed else {}))


def pictures(track: Track, info: MediaInfo) -> Iterator[Picture]:
    """Each that isn't blank."""
    # Without a size of their own they would get the picture's, however small that is.
    sizing = {} if track.stream is None or re.search(r", \d+x\d+", track.stream.details) else {"canvas_size": "hd1080"}
    if track.part is not None and not track.is_beside:
        sizing["dvb_substream"] = str(track.part)
    stream = source(track.path) if track.is_beside else _source(info, **sizing)
    own = stream[str(track.stream.index) if track.stream else "s:0"]
    own = own.filter("format", "ya8").filter("showinfo", checksum=0)
    output = own.output("pipe:", format="rawvideo", fps_mode="passthrough", noautoscale=None)
    shown = None
    shape = None
    graph = output if track.is_beside else with_streams(output, stream, info, info.programme.streams)
    with Decoding(track.path, graph, watch=SHOWN_FRAME) as run:
        run.widen_pipe()
        while match := run.next_match():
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

"""One clock for a recording's sound and picture, though each is decoded by itself.

ffmpeg closes gaps and jumps according to the streams that it happens to read, so it is told to leave timestamps alone.
While they follow each other they are the time. At the first that doesn't, the file's packets are listed for a Timeline.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import ffmpeg

from tickerasr.media.probe import MediaInfo, Stream, replacement
from tickerasr.media.process import Decoding, source
from tickerasr.media.timeline import STEP_AHEAD, STEP_BACK, Packet, Run, Timeline

_PACKET = re.compile(
    r"demuxer\+ffmpeg -> ist_index:(?:\d+:)?(\d+) .* pkt_pts_time:(\S+) .* pkt_dts_time:(\S+) .* duration_time:(\S+)"
)
_NEW_STREAM = re.compile(r"New (audio|video) stream")
JITTER = STEP_BACK / 2  # seconds by which a decoded frame may be early or late without the clock having jumped


def timed_source(info: MediaInfo, **options: Any) -> Any:
    """The file as ffmpeg's input, with timestamps that count from the start of the programme."""
    if info.container == "mpegts":
        options["merge_pmt_versions"] = 1  # follows a stream to its new PID
    if info.streamed:
        starts = [stream.start for stream in _streams(info) if stream.start is not None]
        options |= {"copyts": None, "itsoffset": f"{-min(starts, default=info.start):.6f}"}
    return source(info.path, **options)


def with_all_streams(output: Any, stream: Any, info: MediaInfo) -> Any:
    """Even with -copyts ffmpeg undoes what looks like a wrap, by the first stream to show it. So read the same ones."""
    return with_streams(output, stream, info, _streams(info)) if len(_streams(info)) > 1 else output


def with_streams(output: Any, stream: Any, info: MediaInfo, others: Iterable[Stream]) -> Any:
    """Where the clock may jump, ffmpeg takes the start and the jumps from all the streams that it reads."""
    present = [stream[str(each.index)] for each in others if not each.blank]
    if not info.streamed or not present:
        return output
    return ffmpeg.merge_outputs(output, ffmpeg.output(*present, "-", format="null", codec="copy"))


class Clock:
    """Gives the frames of one stream their times, in one pass from the start."""

    def __init__(self, info: MediaInfo, stream: Stream) -> None:
        self._info = info
        self._stream = stream
        self._position = 0  # among the stream's runs
        self._previous = 0.0  # the last frame's timestamp
        self._expected = 0.0  # the next one's
        self._offset = 0.0
        self._other_begins = False
        self.jumped = False

    @cached_property
    def _timeline(self) -> Timeline:
        return Timeline(_packets(self._info), streamed=self._info.streamed)

    def time(self, stamp: float, span: float) -> float:
        """When a player shows the frame with this timestamp. The next is expected `span` seconds later."""
        step = stamp - self._expected
        # What starts late may start after a jump that only the other streams have shown.
        if step < -JITTER or (self._info.streamed and (step > STEP_AHEAD or self._stream.blank)):
            self.jumped = True
        if self.jumped:
            self._offset = self._offset_at(stamp)
        self._previous = stamp
        self._expected = stamp + span
        return stamp + self._offset

    def _offset_at(self, stamp: float) -> float:
        runs = self._timeline.runs.get(self._stream.index)
        if not runs:
            return 0.0
        current = runs[self._position]
        back_from_its_end = stamp < self._expected - JITTER and self._expected > current.last - JITTER
        if back_from_its_end or stamp < self._previous - STEP_BACK or not _holds(current, stamp):
            later = (at for at in range(self._position + 1, len(runs)) if _holds(runs[at], stamp))
            self._position = next(later, self._position)
        if _holds(runs[self._position], stamp):
            return runs[self._position].offset
        for following in runs[self._position + 1 : self._position + 2]:
            if 0 < following.first - stamp < STEP_AHEAD:  # it was sent before the gap
                return following.offset
        return self._expected + self._offset - stamp  # no packet has such a timestamp, so it simply comes next

    def see_log(self, line: str) -> None:
        match = _NEW_STREAM.search(line)
        if match:
            self._other_begins |= (match[1] == "video") == self._stream.is_picture

    @property
    def duration(self) -> float:
        """The programme's length, or 0 if the file doesn't say."""
        return self._timeline.duration if self.jumped and self._timeline.runs else self._info.duration

    def notes(self) -> list[str]:
        """What was mended."""
        if not self.jumped or not self._timeline.jumps:
            return []
        return [f"its clock jumps, so its {self._timeline.jumps + 1} parts were laid end to end."]

    def problems(self) -> list[str]:
        """What could not be mended, once the stream has ended."""
        found = []
        if self.jumped and self._stream.index not in self._timeline.runs:
            found.append("its timestamps jump, and could not be listed, so sound and picture may be out of step")
        elif self.jumped and self._timeline.doubts:
            run = self._timeline.doubts[0]
            found.append(
                f"its streams' clocks disagree at {run.first + run.offset:.0f} s, "
                "so sound and picture may be out of step from there"
            )
        kind = "picture" if self._stream.is_picture else "sound"
        other = replacement(self._info, self._stream) if self._info.container == "mpegts" else None
        if other:
            found.append(f"it changes to {other} part-way, and the {kind} of that part was left out")
        elif self._other_begins and len(self._info.programmes) == 1:
            found.append(f"another stream of {kind} begins part-way, and was left out")
        return found


def _holds(run: Run, stamp: float) -> bool:
    return run.first - JITTER <= stamp <= run.last + JITTER


def _streams(info: MediaInfo) -> list[Stream]:
    """The picture and every sound track, so that the clock doesn't depend on the track that is chosen."""
    return [info.picture, *info.tracks] if info.picture else info.tracks


def _packets(info: MediaInfo) -> Iterator[Packet]:
    options = {"skip_frame:v": "nokey"} if info.picture and info.picture.blank else {}
    stream = timed_source(info, **options)
    outputs = []
    for each in _streams(info):
        if not each.blank:
            outputs.append(stream[str(each.index)].output("-", format="null", codec="copy"))
        elif each.codec != "none":  # what starts late can't be copied, only decoded
            outputs.append(stream[str(each.index)].output("-", format="null"))
    graph = ffmpeg.merge_outputs(*outputs).global_args("-debug_ts")
    with Decoding(info.path, graph, watch=_PACKET, chatty=True) as run:
        while match := run.next_match():
            index, pts, dts, duration = match.groups()
            stamps = [float(text) for text in (dts, pts) if text != "NOPTS"]
            if stamps:
                yield Packet(int(index), stamps[0], stamps[-1], float(duration))

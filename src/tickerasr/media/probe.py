"""What a file holds. This reads ffmpeg's log, because the ffmpeg wheel comes without ffprobe."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

from tickerasr.errors import TickerAsrError
from tickerasr.media.length import check_length, duration_in
from tickerasr.media.options import MediaOptions
from tickerasr.media.process import Decoding, source
from tickerasr.timed.kinds import is_named_as_timed_text

_FORMAT = re.compile(r"\[info\] Input #0, (\w+)")
_START = re.compile(r"\[info\] +Duration: .*, start: (-?[\d.]+)")
_PROGRAMME = re.compile(r"\[info\] {3}(?:Program (\d+)|No Program)")
_SERVICE = re.compile(r"\[info\] +service_name *: (.*)")
_STREAM = re.compile(r"\[info\] +Stream #0:(\d+)(?:\[\w+\])?(?:\(([^)]*)\))?: (Video|Audio|Subtitle): (.*)")
_STREAMED = ("mpegts", "mpeg", "ogg")  # formats with no index, whose clock may jump
_NAMED_LAYOUTS = {"stereo": 2, "downmix": 2, "quad": 4, "hexagonal": 6, "octagonal": 8}
_TAIL_BYTES = 4 << 20  # a second of a whole multiplex


@dataclass(frozen=True)
class Stream:
    """A picture, a sound track or a subtitle track."""

    index: int
    is_picture: bool
    tag: str = ""  # its language
    details: str = ""  # as ffmpeg lists them, if it was asked

    @property
    def blank(self) -> bool:
        """Declared, but absent from the first seconds of the file. It is empty, or it starts late."""
        size_or_rate = r", [1-9]\d*x[1-9]" if self.is_picture else r", [1-9]\d* Hz"
        return bool(self.details) and not re.search(size_or_rate, self.details)

    @property
    def num_channels(self) -> int:
        """Of a sound track. ffmpeg lists a count, a layout such as 5.1, or a layout's name."""
        layout = self.details.partition(" Hz, ")[2].partition(",")[0]
        counts = re.findall(r"\d+", layout.partition("(")[0])
        return sum(map(int, counts)) or _NAMED_LAYOUTS.get(layout.partition("(")[0], 1)

    @property
    def codec(self) -> str:
        return re.split("[ ,]", self.details)[0]

    @property
    def start(self) -> float | None:
        """Its first timestamp. Only newer versions of ffmpeg tell."""
        match = re.search(r", start (-?[\d.]+)", self.details)
        return float(match[1]) if match and not self.blank else None


@dataclass
class Programme:
    """Streams that belong together. A file that has no programmes is one, numbered 0."""

    number: int
    streams: list[Stream]
    name: str = ""
    subtitles: list[Stream] = field(default_factory=list)

    def has(self, *, picture: bool) -> bool:
        return any(stream.is_picture == picture and not stream.blank for stream in self.streams)

    def __str__(self) -> str:
        traits = [self.name] if self.name else []
        traits += [] if self.has(picture=True) else ["no picture"]
        traits += [] if self.has(picture=False) else ["no sound"]
        return f"{self.number} ({', '.join(traits)})" if traits else str(self.number)


@dataclass(frozen=True)
class MediaInfo:
    """A file, narrowed to one programme."""

    path: Path
    programme: Programme
    programmes: list[Programme]  # all of them
    container: str = ""
    duration: float = 0.0  # as the container claims it; 0 if it doesn't say
    start: float = 0.0  # the file's first timestamp

    @property
    def picture(self) -> Stream | None:
        pictures = [stream for stream in self.programme.streams if stream.is_picture]
        return min(pictures, key=lambda stream: stream.blank, default=None)

    @property
    def tracks(self) -> list[Stream]:
        return [stream for stream in self.programme.streams if not stream.is_picture]

    @property
    def has_video(self) -> bool:
        return self.picture is not None

    @property
    def has_audio(self) -> bool:
        return bool(self.tracks)

    @property
    def streamed(self) -> bool:
        return self.container in _STREAMED

    @property
    def pixel_aspect(self) -> float:
        aspects = re.findall(r"SAR ([1-9]\d*):([1-9]\d*)", self.picture.details) if self.picture else []
        return int(aspects[-1][0]) / int(aspects[-1][1]) if aspects else 1.0

    @property
    def frame_rate(self) -> float:
        """0 if it has no picture, or doesn't say."""
        match = re.search(r", ([\d.]+) fps", self.picture.details) if self.picture else None
        return float(match[1]) if match else 0.0

    @property
    def notes(self) -> list[str]:
        if len(self.programmes) < 2:
            return []
        return [f"took programme {self.programme.number}. It has {_listed(self.programmes)}. --programme chooses."]


def probe(path: Path, *, any_programme: bool = False) -> MediaInfo:
    """The programme that --programme names, or else the first with picture and sound."""
    if is_named_as_timed_text(path) and path.is_file():
        return MediaInfo(path, Programme(0, []), [])
    log = _listing(path)
    match = _FORMAT.search(log)
    container = match[1] if match else ""
    kinds = [kind for _, _, kind, _ in _STREAM.findall(log) if kind != "Subtitle"]
    if container == "mpegts" and len(set(kinds)) < len(kinds):  # two of a kind may be one whose PID changes
        log = _listing(path, merge_pmt_versions=1)
    programmes = _programmes(log)
    match = _START.search(log)
    start = float(match[1]) if match else 0.0
    duration = duration_in(log)
    if container not in _STREAMED and 0 < start < duration:  # Matroska, for one, gives the time of the end
        duration -= start
    check_length(path, duration)
    return MediaInfo(
        path, programmes[0] if any_programme else _chosen(path, programmes), programmes, container, duration, start
    )


def replacement(info: MediaInfo, stream: Stream) -> str:
    """What a transport stream ends with in place of this stream, if anything. ffmpeg drops it without a word."""
    size = info.path.stat().st_size
    try:
        log = _listing(info.path, skip_initial_bytes=size - min(size // 10, _TAIL_BYTES))
    except TickerAsrError:  # too little is left to tell
        return ""
    present = {each.number: each for each in _programmes(log) if each.has(picture=True) or each.has(picture=False)}
    if not present or 0 in present or not info.programme.number:
        return ""
    if info.programme.number not in present:
        return f"programme {min(present)}"
    alike = [each for each in present[info.programme.number].streams if each.is_picture == stream.is_picture]
    if stream.blank or any((each.blank and not each.is_picture) or each.codec == stream.codec for each in alike):
        return ""  # the codec of a blank sound track is a guess
    return f"the codec {alike[0].codec}" if alike else ""


def _listing(path: Path, **options: Any) -> str:
    status = path.stat() if path.is_file() else None
    return _ask_ffmpeg(path, status and (status.st_size, status.st_ctime_ns, status.st_dev, status.st_ino), **options)


@lru_cache(maxsize=4)  # one command asks several times about each file
def _ask_ffmpeg(path: Path, version: object, **options: Any) -> str:
    lines: list[str] = []
    with Decoding(path, source(path, **options).output("-", format="null", t=0, codec="copy"), lines.append) as run:
        run.finish()
    log = re.split(r"\[info\] (?:Stream mapping|Output #0)", "".join(lines))[0]
    if not _programmes(log):
        raise run.undecodable()
    return log


def _programmes(log: str) -> list[Programme]:
    found = [Programme(0, [])]
    for line in log.splitlines():
        match = _PROGRAMME.match(line)
        service = _SERVICE.match(line)
        listed = _STREAM.search(line)
        if match:
            found.append(Programme(int(match[1] or 0), []))
        elif service:
            found[-1].name = service[1].strip()
        elif listed and "(attached pic)" not in line:
            streams = found[-1].subtitles if listed[3] == "Subtitle" else found[-1].streams
            streams.append(Stream(int(listed[1]), listed[3] == "Video", listed[2] or "", listed[4]))
    subtitles = [stream for programme in found for stream in programme.subtitles]
    found = [each for each in found if each.streams] or [each for each in found if each.subtitles]
    numbered = [programme for programme in found if programme.number]
    if len(numbered) == 1:  # streams that no table lists can only be this programme's
        numbered[0].streams = [stream for programme in found for stream in programme.streams]
        numbered[0].subtitles = subtitles
    return numbered or found


def _chosen(path: Path, programmes: list[Programme]) -> Programme:
    wanted = MediaOptions.current().programme
    if not wanted:
        return max(programmes, key=lambda each: (each.has(picture=True), each.has(picture=False)))
    for programme in programmes:
        if programme.number == wanted:
            return programme
    if not programmes[0].number:
        raise TickerAsrError(f"{path}: has no programmes, so no programme {wanted}. Leave out --programme.")
    raise TickerAsrError(f"{path}: has no programme {wanted}. Set --programme to one of {_listed(programmes)}.")


def _listed(programmes: list[Programme]) -> str:
    return ", ".join(map(str, programmes))

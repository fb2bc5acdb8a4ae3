"""A recording's subtitle tracks: those inside it, its teletext pages, its closed captions, and files beside it."""

import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.media.folders import is_sound_file
from tickerasr.media.probe import MediaInfo, Stream, probe
from tickerasr.media.process import Decoding, file_url, source
from tickerasr.media.subtitles.closed_captions import has_captions, may_have_captions
from tickerasr.media.subtitles.sidecars import PICTURE_SUFFIXES, sidecars
from tickerasr.media.tracks import standard_code
from tickerasr.timed.cea608 import CHANNELS
from tickerasr.timed.kinds import is_named_as_timed_text
from tickerasr.timed.reader import format_of, read_timed

_PICTURE_CODECS = ("dvb_subtitle", "dvd_subtitle", "hdmv_pgs_subtitle", "xsub")
_SUBTITLE_PAGES = (2, 5)  # the types that DVB's teletext descriptor gives them: plain, and for the hard of hearing
_UNKNOWN = ("", "und", "unk", "mis", "mul", "zxx", "qaa")  # qaa is for the original language, whichever that is
_SEVERAL_LANGUAGES = ("SAMI", "TTML", "SCC")  # formats that may have
FIRST_PAGE = 100


@dataclass(frozen=True)
class Track:
    path: Path  # the recording, or a file beside it
    kind: str  # text, pictures, teletext, or CC1 to CC4
    tag: str = ""  # its language
    stream: Stream | None = None
    page: int = 0
    is_forced: bool = False  # it has only the lines that are in a foreign language
    is_beside: bool = False
    part: int | None = None  # of a file or a stream that has several languages, from 0

    @property
    def code(self) -> str:
        return "" if self.tag.lower() in _UNKNOWN else standard_code(self.tag)

    def __str__(self) -> str:
        what = self.stream.codec if self.stream and self.kind in ("text", "pictures") else self.kind
        what = self.path.name if self.is_beside else f"teletext page {self.page}" if self.page else what
        return f"{what}, {self.tag if self.code else 'untagged'}{', forced' if self.is_forced else ''}"


def subtitle_tracks(info: MediaInfo, wanted: str = "") -> list[Track]:
    """A stream's or a file's further languages, and the rare channels of captions, come last."""
    inside = [track for stream in info.programme.subtitles for track in _tracks_of(info.path, stream)]
    is_asked_for = wanted.upper() in CHANNELS and may_have_captions(info)
    captions = [Track(info.path, channel) for channel in CHANNELS] if is_asked_for or has_captions(info) else []
    beside = [each for track in files_beside(info.path) for each in _parts_of(track)]
    return sorted(inside + captions + beside, key=lambda track: bool(track.part) or track.kind in ("CC2", "CC4"))


def files_beside(path: Path) -> list[Track]:
    """A subtitle file that is given in a recording's place is its own track."""
    if is_named_as_timed_text(path):
        return [Track(path, "text", is_beside=True)]
    return [
        Track(file, "pictures" if file.suffix.lower() in PICTURE_SUFFIXES else "text", tag, None, 0, is_forced, True)
        for file, tag, is_forced in sidecars(path)
    ]


def files_of(track: Track) -> list[Path]:
    """VobSub is an index and its pictures."""
    return [track.path, track.path.with_suffix(".sub")] if track.path.suffix.lower() == ".idx" else [track.path]


def _parts_of(track: Track) -> list[Track]:
    parts = []
    try:
        if track.path.suffix.lower() == ".idx":
            streams = enumerate(probe(track.path, any_programme=True).programme.subtitles)
            parts = [replace(track, tag=stream.tag, stream=stream, part=at) for at, stream in streams]
        elif track.kind == "text" and format_of(track.path) in _SEVERAL_LANGUAGES:
            parts = [replace(track, tag=part.tag, part=at) for at, part in enumerate(read_timed(track.path).parts)]
    except TickerAsrError:  # reading it will say why
        pass
    return parts if len(parts) > 1 else [track]


def has_picture_subtitles(path: Path) -> bool:
    """Inside it or beside it. Of sound files, only Matroska's can hold any."""
    may_hold_some = not is_sound_file(path) or path.suffix.lower() == ".mka"
    tracks = subtitle_tracks(probe(path)) if may_hold_some else files_beside(path)
    return any(track.kind == "pictures" for track in tracks)


def _tracks_of(path: Path, stream: Stream) -> Iterator[Track]:
    track = Track(path, "text", stream.tag.partition(",")[0], stream, is_forced="(forced)" in stream.details)
    if stream.codec == "dvb_subtitle" and "," in stream.tag:
        yield from (replace(track, kind="pictures", tag=tag, part=at) for at, tag in enumerate(stream.tag.split(",")))
        return
    if stream.codec != "dvb_teletext":
        yield replace(track, kind="pictures") if stream.codec in _PICTURE_CODECS else track
        return
    entries = _descriptor(path, stream)
    pages = [
        replace(track, kind="teletext", tag=tag, page=100 * (first & 7 or 8) + 10 * (second >> 4) + (second & 15))
        for tag, first, second in zip(stream.tag.split(","), entries[::2], entries[1::2], strict=False)
        if first >> 3 in _SUBTITLE_PAGES
    ]
    yield from pages or [replace(track, kind="teletext")]


def _descriptor(path: Path, stream: Stream) -> bytes:
    """Two bytes for each of a teletext stream's languages: a type and a magazine, and a page."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "descriptor")
        graph = source(path, **{f"dump_attachment:{stream.index}": file_url(out)})[str(stream.index)]
        with Decoding(path, graph.output("-", format="null", t=0, codec="copy")) as run:
            run.finish()
        return out.read_bytes() if out.exists() else b""


def wanted_tracks(tracks: Sequence[Track], wanted: str, path: Path) -> list[Track]:
    """Those that --subtitle-track names: by their number, their page, their channel or their language."""
    if wanted.isdecimal() and int(wanted) >= FIRST_PAGE:
        pages = [track for track in tracks if track.kind == "teletext"]
        found = [track for track in pages if track.page == int(wanted)]
        found = found or [replace(track, page=int(wanted), tag="") for track in pages[:1]]  # it needn't be announced
    elif wanted.isdecimal():
        found = list(tracks[int(wanted) - 1 : int(wanted)])
    else:
        code = standard_code(wanted)
        found = [track for track in tracks if track.kind == wanted.upper() or (code and track.code == code)]
    if not found:
        remedy = f"Set --subtitle-track to one of {listed(tracks)}." if tracks else "Leave out --subtitle-track."
        raise TickerAsrError(f"{path}: has no subtitle track {wanted}. {remedy}")
    return found


def listed(tracks: Sequence[Track]) -> str:
    return ", ".join(f"{number} ({track})" for number, track in enumerate(tracks, 1))

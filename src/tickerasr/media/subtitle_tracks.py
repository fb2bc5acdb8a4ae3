"""A recording's subtitle tracks: those inside it, its teletext pages, its closed captions, and files beside it."""

import os
import re
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.media.folders import is_sound_file
from tickerasr.media.probe import MediaInfo, Stream, probe
from tickerasr.media.process import Decoding, source
from tickerasr.media.tracks import standard_code
from tickerasr.text.subtitles import SUBTITLE_SUFFIXES

_PICTURE_CODECS = ("dvb_subtitle", "dvd_subtitle", "hdmv_pgs_subtitle", "xsub")
_PICTURE_SUFFIXES = (".idx", ".sup")
_CARRY_CAPTIONS = ("h264", "hevc", "mpeg2video")
_CAPTIONS_PROBE = 2  # seconds of the picture that are looked at for closed captions
_SUBTITLE_PAGES = (2, 5)  # the types that DVB's teletext descriptor gives them: plain, and for the hard of hearing
_FLAGS = {"forced", "sdh", "cc", "hi", "default", "orig", "auto"}  # in a file's name
_UNKNOWN = ("", "und", "unk", "mis", "mul", "zxx", "qaa")  # qaa is for the original language, whichever that is
FIRST_PAGE = 100


@dataclass(frozen=True)
class Track:
    path: Path  # the recording, or a file beside it
    kind: str  # text, pictures, teletext, CC1 or CC3
    tag: str = ""  # its language
    stream: Stream | None = None
    page: int = 0
    is_forced: bool = False  # it has only the lines that are in a foreign language
    is_beside: bool = False

    @property
    def code(self) -> str:
        return "" if self.tag.lower() in _UNKNOWN else standard_code(self.tag)

    def __str__(self) -> str:
        what = self.stream.codec if self.stream and self.kind in ("text", "pictures") else self.kind
        what = self.path.name if self.is_beside else f"teletext page {self.page}" if self.page else what
        return ", ".join([what, self.tag if self.code else "untagged", *["forced"] * self.is_forced])


def subtitle_tracks(info: MediaInfo) -> list[Track]:
    inside = [track for stream in info.programme.subtitles for track in _tracks_of(info.path, stream)]
    captions = [Track(info.path, channel) for channel in ("CC1", "CC3")] if _has_closed_captions(info) else []
    return inside + captions + files_beside(info.path)


def files_beside(path: Path) -> list[Track]:
    """NAME.srt, NAME.tr.srt, NAME_tr.forced.vtt and the like."""
    found = []
    folder = path.absolute().parent
    stem = path.stem
    for other in sorted(folder / name for name in os.listdir(folder) if name.startswith(stem)):
        suffix = other.suffix.lower()
        if suffix not in (*SUBTITLE_SUFFIXES, *_PICTURE_SUFFIXES):
            continue
        rest = other.stem[len(path.stem) :].removeprefix(path.suffix)
        words = re.split("[._ ]", rest.lower())
        tags = [word for word in words[1:] if word not in _FLAGS] or [word for word in words[1:] if word == "hi"]
        is_its_own = not rest or (not words[0] and len(tags) <= 1 and all(map(_names_a_language, tags)))
        if is_its_own and (not rest or not _has_another_owner(other, path)):
            kind = "pictures" if suffix in _PICTURE_SUFFIXES else "text"
            found.append(Track(other, kind, "".join(tags), is_forced="forced" in words, is_beside=True))
    return found


def has_picture_subtitles(path: Path) -> bool:
    """Inside it or beside it. Of sound files, only Matroska's can hold any."""
    may_hold_some = not is_sound_file(path) or path.suffix.lower() == ".mka"
    tracks = subtitle_tracks(probe(path)) if may_hold_some else files_beside(path)
    return any(track.kind == "pictures" for track in tracks)


def _names_a_language(tag: str) -> bool:
    import langcodes  # which takes a while

    return bool(standard_code(tag)) and langcodes.tag_is_valid(standard_code(tag))


def _has_another_owner(subtitles: Path, video: Path) -> bool:
    """x.tr.srt belongs to x.tr.mp4 rather than x.mp4, and x.wav.srt to x.wav, though wav is a language's code too."""
    named = subtitles.with_suffix("")
    return subtitles.with_suffix(video.suffix).exists() or (is_sound_file(named) and named.is_file())


def _tracks_of(path: Path, stream: Stream) -> Iterator[Track]:
    track = Track(path, "text", stream.tag.partition(",")[0], stream, is_forced="(forced)" in stream.details)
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
        graph = source(path, **{f"dump_attachment:{stream.index}": f"file:{out}"})[str(stream.index)]
        with Decoding(path, graph.output("-", format="null", t=0, codec="copy")) as run:
            run.finish()
        return out.read_bytes() if out.exists() else b""


def _has_closed_captions(info: MediaInfo) -> bool:
    """They are in the frames themselves."""
    picture = info.picture
    if picture is None or picture.blank or picture.codec not in _CARRY_CAPTIONS:
        return False
    lines: list[str | None] = []
    frames = source(info.path, t=_CAPTIONS_PROBE)[str(picture.index)].filter("showinfo", checksum=0)
    with Decoding(info.path, frames.output("-", format="null"), lines.append) as run:
        run.finish()
    return any("Closed Captions" in line for line in filter(None, lines))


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

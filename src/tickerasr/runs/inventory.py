"""What a folder of recordings holds, from the files' headers alone."""

import os
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, write_json
from tickerasr.media.folders import is_sound_file
from tickerasr.media.probe import probe
from tickerasr.media.subtitles.tracks import files_beside
from tickerasr.progress import as_duration
from tickerasr.timed.annotations.files import ANNOTATION_SUFFIXES


class Header(NamedTuple):
    seconds: float = 0.0  # 0 if it has no sound or can't be read
    is_video: bool = False
    has_track: bool = False  # of subtitles


class Item(NamedTuple):
    path: Path
    header: Header
    has_subtitles: bool  # or annotations
    is_annotated: bool


_UNTIMED_BYTES_A_SECOND = 100_000  # assumed for a file whose header gives no length


def take_inventory(paths: Mapping[str, Path], record: Path, threads: int) -> dict[str, Item]:
    """`record` keeps the headers, so that only new files are opened."""
    known = read_json(record) if record.exists() else {}
    keys = {name: ascii([str(path), *_marks(path)]) for name, path in paths.items()}
    new = [name for name in paths if keys[name] not in known]
    with ThreadPoolExecutor(threads) as pool:
        headers = pool.map(_header, [paths[name] for name in new])
        known |= {keys[name]: header for name, header in zip(new, headers, strict=True)}
    write_json(record, {key: known[key] for key in keys.values()})
    items = {}
    for name, path in paths.items():
        header = Header(*known[keys[name]])
        suffixes = {track.path.suffix.lower() for track in files_beside(path)}
        is_annotated = not suffixes.isdisjoint(ANNOTATION_SUFFIXES)
        items[name] = Item(path, header, header.has_track or bool(suffixes), is_annotated)
    return items


def described(items: list[Item]) -> str:
    usable = [item for item in items if item.header.seconds]
    counts = {
        "with a picture": sum(item.header.is_video for item in usable),
        "with subtitles": sum(item.has_subtitles and not item.is_annotated for item in usable),
        "with annotations": sum(item.is_annotated for item in usable),
        "unreadable or silent": len(items) - len(usable),
    }
    kinds = ", ".join(f"{count} {kind}" for kind, count in counts.items() if count)
    length = as_duration(sum(item.header.seconds for item in usable))
    found = f"Found {len(items)} recording{'s' if len(items) > 1 else ''}, {length} in all"
    return f"{found}: {kinds}." if kinds else f"{found}."


def bytes_in(folder: Path) -> int:
    return sum(os.lstat(Path(parent, name)).st_size for parent, _, names in os.walk(folder) for name in names)


def _marks(path: Path) -> tuple[int, int]:
    try:
        status = path.stat()
    except OSError:
        return 0, 0
    return status.st_size, status.st_ctime_ns


def _header(path: Path) -> Header:
    try:
        info = probe(path)
    except (TickerAsrError, OSError):  # the step that reads it says why
        return Header()
    seconds = info.duration or path.stat().st_size / _UNTIMED_BYTES_A_SECOND
    is_video = info.has_video and not is_sound_file(path)
    return Header(seconds if info.has_audio else 0.0, is_video, bool(info.programme.subtitles))

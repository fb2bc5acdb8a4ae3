"""A folder's videos and sound files, each recording once and under an id that lasts."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, write_json
from tickerasr.kaldi.formats.ids import file_ids
from tickerasr.media.folders import AUDIO_SUFFIXES, VIDEO_SUFFIXES, files_in, is_sound_file
from tickerasr.media.probe import probe
from tickerasr.media.subtitles.tracks import files_beside

_LOSSLESS = (".wav", ".flac", ".aif", ".aiff", ".sph")
_REGISTER = "recording-ids"  # no id has a hyphen


class Recordings(NamedTuple):
    paths: dict[str, Path]  # by their ids
    copies: list[Path]  # sound files that are left out, as another file is the same recording


def recordings_in(folder: Path, strips: Path | None = None) -> Recordings:
    """A run remembers the ids in its folder of `strips`."""
    files = files_in(folder, VIDEO_SUFFIXES | AUDIO_SUFFIXES)
    if not files:
        raise TickerAsrError(
            f"{folder}: holds no videos or sound files. It should have files such as .mp4, .mkv, .ts, .mp3 or .wav."
        )
    namesakes: dict[Path, list[Path]] = {}
    for path in files:
        namesakes.setdefault(path.parent / path.stem, []).append(path)
    copies = {path for group in namesakes.values() for path in _copies_among(group)}
    named = _by_id([path for path in files if path not in copies])
    return Recordings(_with_lasting_ids(named, folder, strips / _REGISTER) if strips else named, sorted(copies))


def _copies_among(namesakes: Sequence[Path]) -> list[Path]:
    """Of files that differ only in their suffix, a video is kept, or else the best sound.

    A file whose sound can't be read stands for no other. One with subtitles of its own, as x.mp3.srt, is no copy.
    """
    if len(namesakes) < 2 or not any(map(is_sound_file, namesakes)):
        return []
    audible = sorted(filter(_has_sound, namesakes), key=_preference)
    copies = []
    taken: set[Path] = set()
    for rank, path in enumerate(audible):
        subtitles = {track.path for track in files_beside(path)}
        has_its_own = bool(subtitles) and subtitles.isdisjoint(taken)
        if rank > 0 and is_sound_file(path) and not has_its_own:
            copies.append(path)
        else:
            taken |= subtitles
    return copies


def _preference(path: Path) -> tuple[bool, bool]:
    return is_sound_file(path), path.suffix.lower() not in _LOSSLESS


def _has_sound(path: Path) -> bool:
    try:
        return probe(path).has_audio
    except TickerAsrError:  # the step that reads it says why
        return False


def _by_id(paths: Sequence[Path]) -> dict[str, Path]:
    """A video's id doesn't depend on the sound files, so adding some redoes no work on a picture."""
    named = file_ids((path for path in paths if not is_sound_file(path)), prefixes=True)
    taken = {name.casefold() for name in named}
    for name, path in file_ids(paths, prefixes=True).items():
        if is_sound_file(path):
            while name.casefold() in taken:
                name += "_"
            taken.add(name.casefold())
            named[name] = path
    return named


def _with_lasting_ids(named: Mapping[str, Path], folder: Path, register: Path) -> dict[str, Path]:
    """A file keeps the id that it first had, though a namesake joins it."""
    places = {name: ascii(os.path.relpath(path, folder)) for name, path in named.items()}
    old: dict[str, str] = read_json(register) if register.exists() else {}
    ids = {place: old[place] for place in places.values() if place in old}
    taken = {name.casefold() for name in ids.values()}
    for name, place in places.items():
        if place not in ids:
            while name.casefold() in taken:
                name += "_"
            taken.add(name.casefold())
            ids[place] = name
    if ids != old:
        write_json(register, ids)
    return {ids[places[name]]: path for name, path in named.items()}

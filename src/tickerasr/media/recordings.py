"""A folder's videos and sound files, each recording once and under an id that lasts."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from tickerasr.errors import TickerAsrError
from tickerasr.formats.ids import file_ids
from tickerasr.media.folders import AUDIO_SUFFIXES, VIDEO_SUFFIXES, files_in, is_sound_file
from tickerasr.media.probe import probe
from tickerasr.media.subtitle_tracks import files_beside

_LOSSLESS = (".wav", ".flac", ".aif", ".aiff", ".sph")


class Recordings(NamedTuple):
    paths: dict[str, Path]  # by their ids
    copies: list[Path]  # sound files that are left out, as another file is the same recording


def recordings_in(folder: Path) -> Recordings:
    files = files_in(folder, VIDEO_SUFFIXES | AUDIO_SUFFIXES)
    if not files:
        raise TickerAsrError(
            f"{folder}: holds no videos or sound files. It should have files such as .mp4, .mkv, .ts, .mp3 or .wav."
        )
    namesakes: dict[Path, list[Path]] = {}
    for path in files:
        namesakes.setdefault(path.parent / path.stem, []).append(path)
    copies = {path for group in namesakes.values() for path in _copies_among(group)}
    return Recordings(_by_id([path for path in files if path not in copies]), sorted(copies))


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


def some_names(paths: Iterable[Path | str], most: int = 5) -> str:
    """For one message about many files."""
    names = [str(path) for path in paths]
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest

"""Finding the recordings in a folder."""

import os
from collections.abc import Iterator
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.progress import warn

_VIDEO = """3gp asf avi divx dv f4v flv m2t m2ts m2v m4v mkv mov mp4 mpeg mpg mts mxf nut ogv rm rmvb ts
vob webm wmv wtv y4m"""
_AUDIO = "aac ac3 aif aiff amr au flac m4a mka mp2 mp3 oga ogg opus sph wav wma"
VIDEO_SUFFIXES, AUDIO_SUFFIXES = (frozenset(f".{kind}" for kind in kinds.split()) for kinds in (_VIDEO, _AUDIO))


def files_in(folder: Path, suffixes: frozenset[str]) -> list[Path]:
    """The files of these kinds in a folder and the folders within it, hidden ones aside. A file stands for itself."""
    if folder.is_file():
        return [folder]
    if not folder.is_dir():
        raise TickerAsrError(f"{folder}: no such folder. Check the path.")
    return sorted(path for path in visible_files(folder) if path.suffix.lower().rstrip() in suffixes)


def visible_files(folder: Path) -> Iterator[Path]:
    """Links to folders are followed last, and only to those that have not been seen."""

    def complain(error: OSError) -> None:
        warn(f"skipping {error.filename}: {error.strerror}. Check the folder's permissions.")

    seen: set[str] = set()
    tops = [str(folder)]
    for top in tops:
        for parent, folders, names in os.walk(top, onerror=complain):
            if os.path.realpath(parent) in seen:
                folders.clear()
                continue
            seen.add(os.path.realpath(parent))
            folders[:] = sorted(name for name in folders if not name.startswith("."))
            tops += filter(os.path.islink, (os.path.join(parent, name) for name in folders))
            yield from (Path(parent, name) for name in names if not name.startswith("."))


def is_sound_file(path: Path) -> bool:
    """By its name. Any picture in such a file is a cover."""
    return path.suffix.lower().rstrip() in AUDIO_SUFFIXES


def original(entry: str) -> Path:
    """The file that `listable` gave this name, as its owner knows it."""
    path = Path(entry)
    return path.readlink() if path.parent.name == ".links" and path.is_symlink() else path


def listable(path: Path, link: Path) -> str:
    """A name for a file that can stand in wav.scp: its own if possible, else that of a `link` made to it."""
    name = str(path.absolute())
    if name.isprintable() and not name.endswith(("|", " ")):
        return name
    link.parent.mkdir(parents=True, exist_ok=True)
    link.unlink(missing_ok=True)
    link.symlink_to(name)
    return str(link.absolute())

"""Finding the recordings in a folder."""

from pathlib import Path

from tickerasr.errors import TickerAsrError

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
    visible = (path for path in folder.rglob("*") if not any(p.startswith(".") for p in path.relative_to(folder).parts))
    return sorted(path for path in visible if path.suffix.lower().rstrip() in suffixes and not path.is_dir())


def is_sound_file(path: Path) -> bool:
    """By its name. Any picture in such a file is a cover."""
    return path.suffix.lower().rstrip() in AUDIO_SUFFIXES


def listable(path: Path, link: Path) -> str:
    """A name for a file that can stand in wav.scp: its own if possible, else that of a `link` made to it."""
    name = str(path.absolute())
    if name.isprintable() and not name.endswith(("|", " ")):
        return name
    link.parent.mkdir(parents=True, exist_ok=True)
    link.unlink(missing_ok=True)
    link.symlink_to(name)
    return str(link.absolute())

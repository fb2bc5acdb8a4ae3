"""Which entry of the index stands for which file. One file has one, by whatever name or link it is reached."""

import os
from collections.abc import Hashable, Iterable
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import sha256
from tickerasr.media.probe import probe
from tickerasr.media.subtitles.tracks import files_beside
from tickerasr.search.store import File, Index


def real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def lasting_name(path: Path) -> Path:
    """The same from any working directory. A link to a file keeps its own name, as subtitles may lie beside it."""
    return real(path.parent) / path.name


def nearest_to(path: Path) -> Path:
    """The last thing on the way to it that is there, if only as a link that leads nowhere."""
    return next(each for each in (path, *path.parents) if os.path.lexists(each))


def disk_of(folder: Path) -> str:
    return str(os.statvfs(folder).f_fsid)


class Catalogue:
    def __init__(self, index: Index) -> None:
        """Entries that are one file's, as earlier releases made them, are merged."""
        self._index = index
        self._files = index.files()
        self._names: dict[Hashable, Path] = {}
        identities = {path: _identity(_without_dots(path)) for path in self._files}
        # A name that leads nowhere any more is known by what it was when it was indexed.
        by_past = {self._files[path][1:]: identity for path, identity in identities.items() if identity}
        groups: dict[Hashable, list[Path]] = {}
        for path, identity in identities.items():
            groups.setdefault(identity or by_past.get(self._files[path][1:]) or real(path), []).append(path)
        for identity, names in groups.items():
            self._names[identity] = self._merged(names)

    def register(self, path: Path) -> tuple[Path, File]:
        """The name that the file is listed under, and its entry."""
        if path.is_symlink() and not path.exists():
            raise TickerAsrError(f"{path}: is a link to {path.readlink()}, which isn't there. Plug its disk in.")
        if not path.is_file():
            raise TickerAsrError(f"{path}: no such file or folder. Check the path, and that its disk is plugged in.")
        identity = _identity(path)
        listed = self._names.get(identity, path)
        name = path if listed == path else min(listed, path, key=_preference)
        status = path.stat()
        marks = f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"
        known = self._files.get(listed)
        if not known:
            probe(path)  # so that a refusal doesn't wait for the digest
        content = known.digest if known and known.marks == marks else sha256(path)
        if not known:
            alike = ((old, file) for old, file in self._files.items() if file.digest == content)
            listed = next((old for old, file in alike if _has_moved(old, file.marks, marks)), listed)
        self._names[identity] = name
        file = self._put(listed, name, marks, content)
        self._index.put_disk(file.id, disk_of(name.parent))
        return name, file

    def remove(self, paths: Iterable[Path]) -> None:
        for path in paths:
            self._index.remove_file(self._files.pop(path).id)

    def _merged(self, names: list[Path]) -> Path:
        """The entry of the latest content is kept, with what the others have and it lacks."""
        *others, last = sorted(names, key=lambda name: (_changed(self._files[name]), self._files[name].id))
        kept = self._files[last]
        for name in others:
            self._index.remove_file(self._files.pop(name).id, heir=kept.id)
        plain = list(map(_without_dots, names))
        best = min(plain, key=_preference) if others else plain[0]
        if best != last:
            self._put(last, best, kept.marks, kept.digest)
        return best

    def _put(self, old: Path, new: Path, marks: str, content: str) -> File:
        known = self._files.get(old)
        if not known or (old, known.marks, known.digest) != (new, marks, content):
            number = self._index.put_file(new, marks, content, known.id if known else None)
            self._files.pop(old, None)
            self._files[new] = File(number, marks, content)
        return self._files[new]


def _identity(path: Path) -> Hashable:
    """None if it can't be reached. Some network disks give many files one inode number, so that alone won't do."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino or real(path), status.st_size, status.st_mtime_ns


def _has_moved(old: Path, old_marks: str, marks: str) -> bool:
    """Whether a new file with the same content is that one. A later copy of what is on an unplugged disk is not."""
    if os.path.exists(old):
        return False
    if old_marks.split()[:2] == marks.split()[:2]:  # the size and the time of writing, which a move keeps
        return True
    try:
        return bool(os.listdir(nearest_to(old)))
    except OSError:
        return False


def _preference(name: Path) -> tuple[bool, bool, bool]:
    """Subtitles may lie beside a link and not beside its file. Otherwise the file's own name is the one that lasts."""
    exists = os.path.exists(name)
    return not exists, not (exists and files_beside(name)), name != real(name)


def _changed(file: File) -> int:
    """Its ctime when it was indexed."""
    last = file.marks.rpartition(" ")[2]
    return int(last) if last.isdecimal() else 0


def _without_dots(path: Path) -> Path:
    top = next((folder for folder in path.parents if folder.name == ".."), None)
    return real(top) / path.relative_to(top) if top else path

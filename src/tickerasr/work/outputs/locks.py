"""One writer at a time for a file or a folder, under whatever name it is asked for."""

import errno
import fcntl
import hashlib
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.progress import tell

_LONGEST_NAME = 200  # bytes. File systems allow 255
_held: set[tuple[int, int, Path]] = set()  # by process and thread


def destination(path: Path) -> Path:
    """Where `path` really lies. An output goes there, so that a link stays a link."""
    real = Path(os.path.realpath(path))
    for link in (path, *path.parents):
        if link.is_symlink() and not link.exists() and not Path(os.path.realpath(link)).parent.is_dir():
            raise TickerAsrError(
                f"{link}: is a link to {os.readlink(link)}, which isn't there. Plug its disk in, or mend the link."
            )
    return real


def hidden_beside(place: Path, ending: str) -> Path:
    """A name for something of ours that goes with `place`. It is inside a folder that has nothing beside it."""
    name = os.fsencode(place.name)
    stem = place.name if len(name) <= _LONGEST_NAME else hashlib.sha256(name).hexdigest()
    is_alone = place.is_dir() and (os.path.ismount(place) or not os.access(place.parent, os.W_OK))
    return (place if is_alone else place.parent) / f".{stem}.{ending}"


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Wait until no other command is writing `path`, and keep the others out. Nothing is left behind."""
    place = destination(path)
    holder = os.getpid(), threading.get_ident(), place
    if holder in _held:
        yield
        return
    place.parent.mkdir(parents=True, exist_ok=True)
    file = hidden_beside(place, "writing")
    descriptor = _acquire(file, path)
    _held.add(holder)
    try:
        yield
    finally:
        _held.discard(holder)
        try:
            with suppress(OSError):
                file.unlink()
        finally:
            with suppress(OSError):
                fcntl.flock(descriptor, fcntl.LOCK_UN)  # closing isn't enough while a forked worker lives
            os.close(descriptor)


def _acquire(file: Path, path: Path) -> int:
    """The last holder removes the file, so a lock counts only if it is on the file that has the name now."""
    has_waited = False
    while True:
        try:
            descriptor = os.open(file, os.O_RDWR | os.O_CREAT, 0o666)
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(path)) from None
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            if not has_waited:
                tell(f"{path}: another command is writing it. Waiting for that to end.")
            has_waited = True
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        except OSError as error:
            if error.errno not in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP):  # some network disks have no locks
                raise
        with suppress(FileNotFoundError):
            if os.path.samestat(os.fstat(descriptor), file.stat()):
                return descriptor
        os.close(descriptor)

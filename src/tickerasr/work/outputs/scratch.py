"""Temporary copies of a user's sound, which must not outlive a command that is killed."""

import fcntl
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_PREFIX = "tickerasr-sound-"
_OPEN_FILES = "/proc/{}/fd"  # on Linux


@contextmanager
def scratch_sound() -> Iterator[Path]:
    """A path to an empty file, for this process and for ffmpeg. Open it in place: nothing can be renamed to it.

    On Linux the file has no name in any folder. Elsewhere, one that a kill left is removed by the next command.
    """
    open_files = Path(_OPEN_FILES.format(os.getpid()))
    if open_files.is_dir():
        with tempfile.TemporaryFile() as file:
            yield open_files / str(file.fileno())
        return
    for left in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
        with suppress(OSError), open(left, "rb") as stream:
            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if left.stat().st_size:  # an empty one may be about to be locked
                left.unlink()
    with tempfile.NamedTemporaryFile(prefix=_PREFIX) as named:
        fcntl.flock(named, fcntl.LOCK_EX)
        yield Path(named.name)

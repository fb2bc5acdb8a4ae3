"""The rule for a file that stands alone, such as a transcript."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import cache_folder, sha256, write_lines
from tickerasr.work.outputs.locks import destination, locked


def remember_output(path: Path, origin: str = "") -> None:
    """By its content, so that it may be moved, and is no longer ours once it has been edited.

    `origin` is a word for what it was made from, or for its kind.
    """
    with contextlib.suppress(OSError):  # with no cache, the next run takes the file for somebody's work
        write_lines(_record(path), sorted({*origins_of(path), origin} - {""}))


def is_our_output(path: Path) -> bool:
    """Whether tickerasr wrote this file, and nobody has changed it."""
    return path.is_file() and _record(path).exists()


def origins_of(path: Path) -> list[str]:
    """Those that our output was remembered with. Earlier releases remembered none."""
    return _record(path).read_text(errors="replace").split() if is_our_output(path) else []


def may_replace(path: Path, origin: str = "") -> bool:
    """Not if it is somebody's, or ours from another `origin`."""
    if not path.is_file() or not path.stat().st_size:
        return True
    return is_our_output(path) and origin in (origins_of(path) or [origin])


def check_file(path: Path, origin: str, *, overwrite: bool) -> None:
    """Refuse a file that may not be replaced. Call it before the work."""
    destination(path)
    if not overwrite and not may_replace(path, origin):
        whose = "was made from something else" if is_our_output(path) else "may be somebody's work"
        message = f"{path}: is there already, and {whose}. Choose another name, or add --overwrite."
        if not _can_remember():
            message += (
                f" tickerasr can't tell its own files, since it can't write to {cache_folder()}. "
                "Set TICKERASR_CACHE to a folder that you may write to."
            )
        raise TickerAsrError(message)


@contextlib.contextmanager
def writing_file(path: Path | None, origin: str, *, overwrite: bool) -> Iterator[None]:
    """Around code that may write `path` by rename. What it writes is then ours."""
    if path is None or (path.exists() and not path.is_file()):  # a pipe or a device
        yield
        return
    with locked(path):
        check_file(path, origin, overwrite=overwrite)
        before = path.stat() if path.exists() else None
        yield
        if path.exists() and not (before and os.path.samestat(before, path.stat())):
            remember_output(path, origin)


def _can_remember() -> bool:
    folder = cache_folder() / "written"
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return os.access(folder, os.W_OK)


def _record(path: Path) -> Path:
    digest = sha256(path)
    return cache_folder() / "written" / digest[:2] / digest[2:32]

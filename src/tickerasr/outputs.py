"""Which files are ours to replace. What a person has written or corrected is not."""

import contextlib
from pathlib import Path

from tickerasr.files import cache_folder, sha256, write_lines


def remember_output(path: Path) -> None:
    """By its content, so that it may be moved, and is no longer ours once it has been edited."""
    with contextlib.suppress(OSError):  # with no cache, the next run asks before it replaces the file
        write_lines(_record(path), [])


def is_our_output(path: Path) -> bool:
    return _record(path).exists()


def may_replace(path: Path) -> bool:
    return not path.is_file() or not path.stat().st_size or is_our_output(path)


def _record(path: Path) -> Path:
    digest = sha256(path)
    return cache_folder() / "written" / digest[:2] / digest[2:32]

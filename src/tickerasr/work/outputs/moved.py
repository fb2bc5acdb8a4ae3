"""A work directory's lists hold absolute paths. In one that was moved or copied, they mean its own files."""

import os
from collections.abc import Mapping
from pathlib import Path

from tickerasr.work.outputs.stamps import former_places

_FOLDERS = ("audio", "data", "encoded", "exp", "rendered")


def relocated(paths: Mapping[str, str], folder: Path) -> dict[str, str]:
    """The paths that are listed in `folder`, as they are now. One may end in the :offset of an archive."""
    here = Path(os.path.realpath(folder))
    work = _work_directory(here)
    former = former_work(here, work)
    if former and os.path.realpath(former) == str(work):
        return dict(paths)
    found: dict[str, str] = {}

    def find(entry: str) -> str:
        file, colon, offset = entry.rpartition(":")
        if not colon or not offset.isdecimal():
            file, colon, offset = entry, "", ""
        if file not in found:
            found[file] = _now(file, former, work)
        return found[file] + colon + offset

    return {key: find(entry) for key, entry in paths.items()}


def former_work(folder: Path, work: Path) -> str | None:
    """Where the work directory was when a step made this folder of it."""
    within = f"/{folder.relative_to(work)}"
    return next((place.removesuffix(within) for place in former_places(folder) if place.endswith(within)), None)


def _work_directory(folder: Path) -> Path:
    """A run's data directories lie one to three folders down in data/, or in rendered/ or the like."""
    return next((parent.parent for parent in folder.parents[:3] if parent.name == "data"), folder.parent.parent)


def _now(file: str, former: str | None, work: Path) -> str:
    if not file.startswith("/"):
        return file
    if former and Path(former) in Path(file).parents:
        name = Path(file).relative_to(former)
        # Where only the lists were copied, the sound is still in the old place.
        is_here = os.path.exists(work / (name.parts[0] if name.parts[0] in _FOLDERS else name))
        return str(work / name) if is_here else file
    if former or os.path.exists(file):
        return file
    parts = Path(file).parts
    tails = (work.joinpath(*parts[at:]) for at in range(len(parts) - 1) if parts[at] in _FOLDERS)
    return str(next(filter(os.path.isfile, tails), file))

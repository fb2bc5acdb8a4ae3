"""Telling a recording that was deleted from one whose disk is unplugged. In doubt, its entry stays."""

import os
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import NamedTuple

from tickerasr.search.catalogue import disk_of, nearest_to, real


class Missing(NamedTuple):
    deleted: list[Path]
    in_doubt: dict[Path, list[Path]]  # by the folder or the link at which the way to them ends


def missing_from(folders: Collection[Path], found: Collection[Path], disks: Mapping[Path, str | None]) -> Missing:
    """The listed recordings that belong in `folders`, which hold only those `found`.

    `disks` has every listed recording, and the disk that it was on, if that is known.
    """
    holders = {path.parent for path in found if os.path.exists(path)}
    homes = set(map(real, holders))
    in_use = {real(each) for folder in holders for each in (folder, *folder.parents)}
    missing = Missing([], {})
    for path in sorted(path for path in disks if not os.path.exists(path)):
        home = real(path.parent)
        if home in homes or any(path.is_relative_to(folder) or home.is_relative_to(folder) for folder in folders):
            nearest = nearest_to(path)
            if _shows_deletion(nearest, path, disks[path], in_use):
                missing.deleted.append(path)
            else:
                missing.in_doubt.setdefault(nearest, []).append(path)
    return missing


def _shows_deletion(folder: Path, path: Path, disk: str | None, in_use: Collection[Path]) -> bool:
    """Only if it is on the same disk as before, and still has other recordings or this one's subtitles."""
    try:
        names = os.listdir(folder)
    except OSError:  # a link that leads nowhere, or a folder that can't be read
        return False
    if path.relative_to(folder).parts[0] in names or disk not in (None, disk_of(folder)):
        return False
    return real(folder) in in_use or any(name.startswith(f"{path.stem}.") for name in names)

"""Ids for files and speakers, whatever they are called."""

import hashlib
import os
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from tickerasr.files import tidy


def make_ids(names: Sequence[str], *, prefixes: bool = True) -> list[str]:
    """A distinct id for each distinct name, fit for Kaldi and for file names.

    If they are to be `prefixes`, ids hold no "-". All they do hold sorts after it, so `<id>-<number>` sorts by id.
    """
    plain = [
        re.sub(r"[^\w.]+" if prefixes else r"[^\w.-]+", "_", tidy(name)).strip("_.-")[:60] or "x" for name in names
    ]
    uses = Counter(name.casefold() for name in plain)
    return [
        short if uses[short.casefold()] == 1 else f"{short}_{hashlib.sha256(ascii(name).encode()).hexdigest()[:6]}"
        for name, short in zip(names, plain, strict=True)
    ]


def file_ids(paths: Iterable[Path], *, prefixes: bool = False) -> dict[str, Path]:
    """Each file by its stem. Files that share a stem get their folders and suffixes too."""
    distinct = list({path.absolute(): path for path in paths}.items())
    uses = Counter(path.stem for path, _ in distinct)
    root = os.path.commonpath([path.parent for path, _ in distinct]) if distinct else ""
    names = [path.stem if uses[path.stem] == 1 else str(path.relative_to(root)) for path, _ in distinct]
    return dict(zip(make_ids(names, prefixes=prefixes), (given for _, given in distinct), strict=True))

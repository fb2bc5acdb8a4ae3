"""Ids for files and speakers, and names that fit in a row, whatever they are called."""

import hashlib
import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from tickerasr.files import tidy

_LONGEST_ID = 60  # letters
_MOST_ID_BYTES = 180  # which leaves room in a file name for what is added to an id
_LONGEST_FILE_NAME = 255  # bytes
_STRAY_BYTE = re.compile("[\udc80-\udcff]")  # as Python holds those of a file name that isn't UTF-8
_BREAKS_A_ROW = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]")


def printable(name: object) -> str:
    r"""For one field of a row. A tab, a line break and a byte that isn't UTF-8 are written as \t, \n and \xe9."""
    text = _BREAKS_A_ROW.sub(lambda match: ascii(match[0])[1:-1], str(name))
    return text.encode(errors="surrogateescape").decode(errors="backslashreplace")


def fitting_name(stem: str, ending: str) -> str:
    """A file's name. A stem that leaves no room for the ending is cut, and ends in a digest that keeps it distinct."""
    if len(os.fsencode(stem + ending)) <= _LONGEST_FILE_NAME:
        return stem + ending
    ending = f"_{_short_digest(stem)}{ending}"
    while len(os.fsencode(stem + ending)) > _LONGEST_FILE_NAME:
        stem = stem[:-1]
    return stem + ending


def _short_digest(name: str) -> str:
    return hashlib.sha256(ascii(name).encode()).hexdigest()[:6]


def make_ids(names: Sequence[str], *, prefixes: bool = True) -> list[str]:
    """A distinct id for each distinct name, fit for Kaldi and for file names.

    If they are to be `prefixes`, ids hold no "-". All they do hold sorts after it, so `<id>-<number>` sorts by id.
    A name that isn't UTF-8 loses letters, so it gets a digest even if it has no namesake.
    """
    words = (re.sub(r"[^\w.]+" if prefixes else r"[^\w.-]+", "_", tidy(name)).strip("_.-") for name in names)
    plain = [word[:_LONGEST_ID].encode()[:_MOST_ID_BYTES].decode(errors="ignore") or "x" for word in words]
    uses = Counter(name.casefold() for name in plain)
    return [
        short if uses[short.casefold()] == 1 and not _STRAY_BYTE.search(name) else f"{short}_{_short_digest(name)}"
        for name, short in zip(names, plain, strict=True)
    ]


def in_speaker_order(speakers: Mapping[str, str]) -> tuple[dict[str, str], dict[str, str]]:
    """New ids for these utterances, and for their speakers.

    Kaldi needs one order by utterance and by speaker. If the ids lack it, each gets its speaker in front.
    """
    names = sorted(set(speakers.values()))
    if sorted(speakers) == sorted(speakers, key=lambda key: (speakers[key], key)):
        return {key: key for key in speakers}, {name: name for name in names}
    safe = dict(zip(names, make_ids(names), strict=True))
    return {key: f"{safe[speaker]}-{key}" for key, speaker in speakers.items()}, safe


def file_ids(paths: Iterable[Path], *, prefixes: bool = False) -> dict[str, Path]:
    """Each file by its stem. Files that share a stem get their folders and suffixes too."""
    distinct = list({path.absolute(): path for path in paths}.items())
    uses = Counter(path.stem for path, _ in distinct)
    root = os.path.commonpath([path.parent for path, _ in distinct]) if distinct else ""
    names = [path.stem if uses[path.stem] == 1 else str(path.relative_to(root)) for path, _ in distinct]
    return dict(zip(make_ids(names, prefixes=prefixes), (given for _, given in distinct), strict=True))

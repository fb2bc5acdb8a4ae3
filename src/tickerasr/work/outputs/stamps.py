"""A folder's stamp: who made the folder, from what, and which files they wrote."""

import json
import os
import shlex
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Self

from tickerasr.errors import TickerAsrError
from tickerasr.files import sha256, write_lines

FORMAT = 1  # of work directories
STAMP = ".done"
NOTES = ".notes.json"  # the stamp of the files that no step wrote
_LEAST_EDIT_DELAY = 10.0  # seconds after the stamp. Copying a work directory moves its files' times apart by less
_NEVER_EMPTY = (".fst", ".mdl", ".npz", ".npy", ".gz", ".wav")


class Written(NamedTuple):
    """A file as it was written."""

    size: int
    modified: int  # nanoseconds, or 0 in what is passed on
    digest: str
    is_text: bool

    @classmethod
    def of(cls, path: Path, *, timed: bool = True) -> Self:
        status = path.lstat()
        if path.is_symlink():
            return cls(status.st_size, 0, ascii(os.readlink(path)), is_text=False)
        with open(path, "rb") as stream:
            head = stream.read(4096)
        is_text = path.suffix != ".ark" and b"\0" not in head and "\ufffd" not in head.decode(errors="replace")[:-1]
        return cls(status.st_size, status.st_mtime_ns if timed else 0, sha256(path), is_text)

    def matches(self, path: Path) -> bool:
        is_there = path.is_symlink() or path.is_file()
        return is_there and path.lstat().st_size == self.size and self.of(path).digest == self.digest


_UNKNOWN = Written(-1, 0, "", is_text=True)  # which no file matches


@dataclass
class Stamp:
    maker: str = ""
    place: str = ""  # where the folder was made. Nothing in what is passed on
    signature: dict[str, Any] | None = None  # None while the folder is not whole
    files: dict[str, list] = field(default_factory=dict)  # the inputs' sizes, times and digests
    outputs: list[str] = field(default_factory=list)  # what later steps see
    written: dict[str, Written] | None = None  # logs and hidden files too. Earlier releases kept no digests
    archives: dict[str, int] = field(default_factory=dict)  # but these sizes

    @classmethod
    def read(cls, path: Path) -> Self | None:
        try:
            values = json.loads(path.read_bytes())
            if int(values["format"]) > FORMAT:
                raise TickerAsrError(
                    f"{path.parent}: was written by a newer tickerasr. Upgrade, or use another --work."
                )
            stamp = cls(**{name: values[name] for name in cls.__dataclass_fields__ if name in values})
            if stamp.signature is not None:
                stamp.signature = {"version": 1} | stamp.signature
            if stamp.written is not None:
                stamp.written = {name: Written(*record) for name, record in stamp.written.items()}
            else:
                stamp.maker = _former_maker(stamp)
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return None
        return stamp

    def write(self, path: Path) -> None:
        write_lines(path, [json.dumps({"format": FORMAT} | asdict(self))])

    def records(self, path: Path) -> dict[str, Written]:
        """Of the stamp at `path`. One with no digests goes by the files' times."""
        if self.written is not None:
            return {name: record for name, record in self.written.items() if _lies_in(path.parent, name)}
        folder = path.parent
        names = list(self.outputs)
        if path.name == STAMP and _logged_command(folder):
            logs = {folder / "log", *(folder / Path(name).parent / "log" for name in names)}
            names += [str(file.relative_to(folder)) for log in logs for file in log.rglob("*") if _is_log(file)]
        latest = max(each.stat().st_mtime for each in (path, *part_stamps(folder)))
        is_in_place = str(folder) in former_places(folder)
        records = {}
        for name in (name for name in names if _lies_in(folder, name) and (folder / name).is_file()):
            file = folder / name
            # In doubt, a card only gets ours beside it.
            delay = 0.0 if is_in_place or name == "README.md" else _LEAST_EDIT_DELAY
            limit = latest + _LEAST_EDIT_DELAY if _is_log(file) else path.stat().st_mtime + delay
            records[name] = Written.of(file) if file.lstat().st_mtime <= limit else _UNKNOWN
        return records

    def is_damaged(self, file: Path, name: str, *, editable: bool) -> bool:
        """People may edit text, though not to nothing, nor JSON to nonsense. Any other change is damage."""
        if not file.is_file():
            return True
        status = file.stat()
        if self.written is None:
            is_empty = not status.st_size and file.suffix in _NEVER_EMPTY
            return is_empty or self.archives.get(name, status.st_size) != status.st_size or _is_cut_wav(file)
        record = self.written.get(name)
        if not record or (status.st_size, status.st_mtime_ns) == (record.size, record.modified):
            return False
        if editable and record.is_text and status.st_size and (file.suffix != ".json" or _is_json(file)):
            return False
        # It may have been moved to another disk, and a link left in its place.
        return not (record.matches(file) or record.matches(file.resolve()))


def stamp_name(part: str = "") -> str:
    return f".{part}{STAMP}" if part else STAMP


def part_stamps(folder: Path) -> list[Path]:
    """Of the steps that added files to another's folder."""
    return sorted([*folder.glob(f".*{STAMP}"), *folder.glob(NOTES)])


def former_places(folder: Path) -> list[str]:
    """Absolute paths, one of which is where a step made this folder. Earlier releases have it only in their logs."""
    stamp = Stamp.read(folder / STAMP)
    if not stamp or stamp.written is not None:
        return [stamp.place] if stamp and stamp.place else []
    return ["/" + word.partition("=/")[2] if word.startswith("--") else word for word in _logged_command(folder)[::-1]]


def _former_maker(stamp: Stamp) -> str:
    """Earlier releases named none, but the folders that people keep and pass on are known by their files."""
    if "model.json" in stamp.outputs:
        return "make_model"
    if not stamp.signature or stamp.signature.get("inputs") or stamp.signature.get("settings"):
        return ""
    if "glyphs.json" in stamp.outputs:
        return "read"
    return "export" if "README.md" in stamp.outputs else ""


def _logged_command(folder: Path) -> list[str]:
    """Of the folder's own step, rather than of a part."""
    for log in sorted(folder.glob("log/*.log"), key=lambda path: path.name.startswith(("mfcc.", "score."))):
        with open(log, errors="surrogateescape") as stream:
            line = stream.readline()
        try:
            if line.startswith("# "):
                return shlex.split(line[2:])
        except ValueError:
            continue
    return []


def _lies_in(folder: Path, name: str) -> bool:
    """Not outside it, and not behind a link."""
    parent = os.path.join(os.path.realpath(folder), os.path.dirname(name)).rstrip("/")
    return not os.path.isabs(name) and os.path.realpath(parent) == parent


def _is_log(file: Path) -> bool:
    return file.suffix == ".log" or file.parts[-2:] == ("log", "timing.json")


def _is_json(file: Path) -> bool:
    try:
        json.loads(file.read_bytes())
    except ValueError:
        return False
    return True


def _is_cut_wav(file: Path) -> bool:
    if file.suffix != ".wav":
        return False
    with open(file, "rb") as stream:
        head = stream.read(8)
    return b"RIFF".startswith(head[:4]) and int.from_bytes(head[4:], "little") + 8 > file.stat().st_size

"""A step's output: redone when its inputs, settings or method changed, only then, and never seen half-written."""

import dataclasses
import hashlib
import json
import os
import shlex
import shutil
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, sha256, write_json, write_lines
from tickerasr.progress import begin, say, some_names, warn
from tickerasr.versions import VERSIONS

FORMAT = 1  # of work directories
DIGESTS = "TICKERASR_DIGESTS"  # the environment variable that names a run's folder of them
_STAMP = ".done"
_LARGE = 4 << 20  # bytes
_LEAST_EDIT_DELAY = 10.0  # seconds after the stamp. Copying a work directory moves its files' times apart by less


class Step:
    """The making of `out` from the files or directories in `inputs`, under `settings`.

    A stamp records digests of both. A step with a `part` name adds files to a directory that others own, as
    features are added to a data directory. Any other step owns `out`, and replaces it whole.

    The stamp also records the version of the `method`, from `VERSIONS`. A script's steps go by the script's name.
    """

    def __init__(
        self, out: Path, inputs: Iterable[Path | None], settings: Any = (), part: str = "", *, method: str = ""
    ) -> None:
        self.out = out.absolute()
        self._part = part
        self._stamp = self.out / (f".{part}{_STAMP}" if part else _STAMP)
        self._old = self._read_stamp()
        self._files: dict[str, list] = {}
        digests = [self._digest(path.absolute()) for path in inputs if path is not None]
        plain = json.loads(json.dumps(settings, default=_plain))
        version = VERSIONS[method] if method else VERSIONS.get(Path(sys.argv[0]).stem, 1)  # a user's script has none
        self._signature = {"inputs": digests, "settings": plain, "version": version}

    def is_current(self, *, quietly: bool = False) -> bool:
        current = self._old.get("signature") == self._signature
        current = current and all((self.out / name).exists() for name in self._old["outputs"])
        current = (
            current and self._old.get("archives", {}).items() <= _archive_sizes(self.out, self._old["outputs"]).items()
        )
        if current and not quietly:
            say(f"{self.out}: {self._part + ' ' if self._part else ''}up to date")
        return current

    @contextmanager
    def building(self, *, logged: bool = True) -> Iterator[Path]:
        """Yield an empty directory, whose content takes its place in `out` if the block succeeds.

        What is to be handed to others isn't `logged`: it keeps no command line and no path of this machine.
        """
        if not self._part and self.out.exists() and not self._stamp.exists() and any(_files_under(self.out)):
            raise TickerAsrError(f"{self.out}: holds files that no step wrote. Move it away, or choose another place.")
        home = self.out if self._part else self.out.parent
        draft, old = (home / f".{self._part or self.out.name}.{suffix}" for suffix in ("tmp", "old"))
        for leftover in (draft, old):
            shutil.rmtree(leftover, ignore_errors=True)
        draft.mkdir(parents=True)
        begin(self.out)
        log = f"{self._part or Path(sys.argv[0]).stem}.log"
        if logged:
            write_lines(draft / "log" / log, [f"# {shlex.join(sys.argv)}"])
        yield draft  # after a failure the draft stays, for the sake of its logs
        outputs = sorted(str(path.relative_to(draft)) for path in _files_under(draft))
        stamp = {
            "format": FORMAT,
            "signature": self._signature,
            "files": self._files if logged else {},
            "outputs": outputs,
            "archives": _archive_sizes(draft, outputs),
        }
        self._keep_edits()
        if self._part:
            self._merge(draft, outputs)
            write_json(self._stamp, stamp)
            return
        write_json(draft / _STAMP, stamp)
        if self.out.exists():
            self.out.rename(old)
        draft.rename(self.out)
        shutil.rmtree(old, ignore_errors=True)

    @contextmanager
    def resumable(self) -> Iterator[Path]:
        """Yield a directory that outlives a failure or a kill, for as long as the step's signature stays the same."""
        scratch = self.out.parent / f".{self.out.name}.unfinished"
        mark = scratch / "signature.json"
        if not mark.is_file() or read_json(mark) != self._signature:
            shutil.rmtree(scratch, ignore_errors=True)
            write_json(mark, self._signature)
        yield scratch
        shutil.rmtree(scratch)

    def _keep_edits(self) -> None:
        """Copy aside the files that somebody changed after this step wrote them, as they are about to be replaced."""
        if not self._old or not self._stamp.exists():
            return
        # A part may have rewritten some, and then they are not a person's work.
        of_parts = {name for stamp in self.out.glob(f".*{_STAMP}") if stamp != self._stamp for name in _outputs(stamp)}
        written = self._stamp.stat().st_mtime
        own = [self.out / name for name in self._old.get("outputs", ()) if name not in of_parts]
        edited = [path for path in own if _is_edited(path, self.out, written)]
        if not edited:
            return
        latest = time.localtime(max(path.stat().st_mtime for path in edited))
        kept = self.out.with_name(f".{self.out.name}.edited-{time.strftime('%Y%m%d-%H%M%S', latest)}")
        names = [str(path.relative_to(self.out)) for path in edited]
        for name in names:
            (kept / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(self.out / name, kept / name)
        warn(
            f"{self.out}: is made again, without the changes to {some_names(names)}. "
            f"The changed files are kept in {kept}. Copy back what you still want, and run again."
        )

    def _merge(self, draft: Path, outputs: list[str]) -> None:
        self._stamp.unlink(missing_ok=True)
        for name in set(self._old.get("outputs", ())) - set(outputs):
            stale = self.out / name
            if stale.resolve().is_relative_to(self.out.resolve()):
                stale.unlink(missing_ok=True)
        for path in [path for path in draft.rglob("*") if path.is_file()]:
            target = self.out / path.relative_to(draft)
            target.parent.mkdir(parents=True, exist_ok=True)
            os.replace(path, target)
        shutil.rmtree(draft)

    def _read_stamp(self) -> dict[str, Any]:
        try:
            stamp = json.loads(self._stamp.read_bytes())
            layout = int(stamp["format"])
            stamp["signature"] = {"version": 1} | stamp.get("signature", {})
        except (OSError, ValueError, KeyError, TypeError):
            return {}
        if layout > FORMAT:
            raise TickerAsrError(f"{self.out}: was written by a newer tickerasr. Upgrade, or use another --work.")
        return dict(stamp)

    def _digest(self, path: Path) -> str:
        if path.is_dir():
            listing = [(ascii(str(file.relative_to(path))), self._digest(file)) for file in sorted(_files_under(path))]
            return hashlib.sha256(repr(listing).encode()).hexdigest()
        if not path.is_file():
            return "absent"
        # A file whose size and times are as they were isn't read again: videos are large.
        status = path.stat()
        key = ascii(str(path))
        known = self._old.get("files", {}).get(key, [])
        marks = [status.st_size, status.st_mtime_ns, status.st_ctime_ns]
        if known[:-1] != marks:
            try:
                known = [*marks, _shared_sha256(path, marks)]
            except OSError:  # whoever reads it says why
                return "unreadable"
        self._files[key] = known
        return str(known[-1])


def digest(path: Path) -> str:
    """Of a file or directory, as a step sees it. Many steps can share one reading of a large input through this."""
    return Step(path.with_name(".none"), [])._digest(path.absolute())


def _shared_sha256(path: Path, marks: list[int]) -> str:
    """Several steps take each recording. Only the first of a run reads it for its digest."""
    folder = os.environ.get(DIGESTS)
    if not folder or marks[0] < _LARGE:
        return sha256(path)
    record = Path(folder) / hashlib.sha256(ascii([str(path), marks]).encode()).hexdigest()
    if not record.exists():
        write_lines(record, [sha256(path)])
    return record.read_text().strip()


def _outputs(stamp: Path) -> list[str]:
    try:
        return list(json.loads(stamp.read_bytes())["outputs"])
    except (OSError, ValueError, KeyError, TypeError):
        return []


def _is_edited(path: Path, folder: Path, written: float) -> bool:
    """Only text is edited. A copy of anything else could fill the disk."""
    if not path.is_file() or not path.resolve().is_relative_to(folder.resolve()):
        return False
    if path.stat().st_mtime < written + _LEAST_EDIT_DELAY:
        return False
    with open(path, "rb") as stream:
        return b"\0" not in stream.read(4096)


def _archive_sizes(folder: Path, names: Iterable[str]) -> dict[str, int]:
    """A user may edit a step's other files, but an archive of another size is a damaged one."""
    return {name: (folder / name).stat().st_size for name in names if name.endswith(".ark")}


def _files_under(folder: Path) -> Iterator[Path]:
    """A directory's own files: not its logs, hidden files, or subdirectories that later steps made."""
    for path in folder.iterdir():
        if path.name.startswith(".") or path.name == "log":
            continue
        if not path.is_dir():
            yield path
        elif not (path / _STAMP).exists():
            yield from _files_under(path)


def _plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return dataclasses.asdict(value)
    if isinstance(value, Path):
        return ascii(str(value))
    raise TypeError(f"{value!r} cannot be part of a step's signature")

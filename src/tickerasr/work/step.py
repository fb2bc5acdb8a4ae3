"""A step's output: redone when its inputs, settings or method changed, only then, and never seen half-written."""

import dataclasses
import hashlib
import json
import os
import shlex
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from tickerasr.errors import TickerAsrError, naming_a_full_disk
from tickerasr.files import cache_folder, read_json, sha256, write_json, write_lines
from tickerasr.progress import begin, say
from tickerasr.versions import VERSIONS
from tickerasr.work.outputs.folders import HALF_WRITTEN, check_folder, install, new_draft
from tickerasr.work.outputs.locks import destination, hidden_beside, locked
from tickerasr.work.outputs.stamps import STAMP, Stamp, part_stamps, stamp_name

DIGESTS = "TICKERASR_DIGESTS"  # the environment variable that names a run's folder of them
_LARGE = 4 << 20  # bytes


class Step:
    """The making of `out` from the files or directories in `inputs`, under `settings`.

    A stamp records digests of both, and of what was written. A step with a `part` name adds files to a directory that
    others own, as features are added to a data directory.

    The stamp also records the version of the `method`, from `VERSIONS`. A script's steps go by the script's name.
    A step that is only ever built has no method, and names its `maker`.
    """

    def __init__(
        self,
        out: Path,
        inputs: Iterable[Path | None],
        settings: Any = (),
        part: str = "",
        *,
        method: str = "",
        maker: str = "",
    ) -> None:
        self.out = out.absolute()
        self._part = part
        self._maker = maker or method or Path(sys.argv[0]).stem
        self._is_cached = bool(method) and self.out.parent == cache_folder().absolute()
        self._old = Stamp.read(self.out / stamp_name(part)) or Stamp()
        self._files: dict[str, list] = {}
        paths = [path.absolute() for path in inputs if path is not None]
        for folder in {*paths, *(path.parent for path in paths)} - (set() if part else {self.out}):
            if os.path.exists(folder / HALF_WRITTEN):
                raise TickerAsrError(f"{folder}: is half written, as its step was stopped. Run that stage again.")
        digests = [self._digest(path) for path in paths]
        plain = json.loads(json.dumps(settings, default=_plain))
        version = VERSIONS[method] if method else VERSIONS.get(Path(sys.argv[0]).stem, 1)  # a user's script has none
        self._signature = {"inputs": digests, "settings": plain, "version": version}

    def is_current(self, *, quietly: bool = False) -> bool:
        """If it isn't, a place that it may not write is refused here, before the work."""
        current = self._old.signature == self._signature and is_whole(self.out, self._part, cached=self._is_cached)
        if not current:
            self.check_place()
        elif not quietly:
            say(f"{self.out}: {self._part + ' ' if self._part else ''}up to date")
        return current

    def keep(self) -> None:
        """Let what `out` has stand for these inputs and settings."""
        if not self.is_current():
            with locked(self.out):
                kept = dataclasses.replace(self._old, signature=self._signature, files=self._files)
                kept.write(self.out / stamp_name(self._part))
            say(f"{self.out}: is kept, as recordings have only been added")

    def check_place(self) -> None:
        if not self._part and not self._is_cached:
            check_folder(self.out, self._maker, in_recipe=DIGESTS in os.environ)

    @contextmanager
    def building(self, *, logged: bool = True) -> Iterator[Path]:
        """Yield an empty directory, whose content takes its place in `out` if the block succeeds.

        What is to be handed to others isn't `logged`: it keeps no command line and no path of this machine.
        """
        with locked(self.out), naming_a_full_disk(self.out):
            self.check_place()
            place = destination(self.out)
            if self._is_cached:
                shutil.rmtree(place, ignore_errors=True)
            draft = new_draft(place, self._part)
            begin(self.out)
            if logged:
                log = f"{self._part or Path(sys.argv[0]).stem}.log"
                write_lines(draft / "log" / log, [f"# {shlex.join(sys.argv)}"])
            try:
                yield draft
                outputs = sorted(str(path.relative_to(draft)) for path in _files_under(draft))
                origin, files = (str(self.out), self._files) if logged else ("", {})
                install(draft, place, Stamp(self._maker, origin, self._signature, files, outputs), self._part)
            except BaseException:
                if not logged:  # any other draft stays, for the sake of its logs
                    shutil.rmtree(draft, ignore_errors=True)
                raise

    @contextmanager
    def resumable(self) -> Iterator[Path]:
        """Yield a directory that outlives a failure or a kill, for as long as the step's signature stays the same."""
        with locked(self.out):
            scratch = hidden_beside(destination(self.out), "unfinished")
            mark = scratch / "signature.json"
            is_same = False
            with suppress(TickerAsrError):
                is_same = read_json(mark) == self._signature
            if not is_same:
                shutil.rmtree(scratch, ignore_errors=True)
                write_json(mark, self._signature)
            yield scratch
            shutil.rmtree(scratch)

    def _digest(self, path: Path) -> str:
        if path.is_dir():
            listing = [(ascii(str(file.relative_to(path))), self._digest(file)) for file in sorted(_files_under(path))]
            return hashlib.sha256(repr(listing).encode()).hexdigest()
        if not path.is_file():
            return "absent"
        # A file whose size and times are as they were isn't read again: videos are large.
        key = ascii(str(path))
        known = self._old.files.get(key, [])
        marks = _marks(path)
        if known[:-1] != marks:
            try:
                known = [*marks, shared_sha256(path)]
            except OSError:  # whoever reads it says why
                return "unreadable"
        self._files[key] = known
        return str(known[-1])


def is_whole(folder: Path, part: str = "", *, cached: bool = False) -> bool:
    """Whether a step finished, and none of its outputs is missing or damaged. Nobody edits what is in the cache."""
    stamp = Stamp.read(folder / stamp_name(part))
    if not stamp or stamp.signature is None or (cached and stamp.written is None):
        return False
    damaged = {name for name in stamp.outputs if stamp.is_damaged(folder / name, name, editable=not cached)}
    if damaged and not part:
        parts = filter(None, map(Stamp.read, part_stamps(folder)))
        damaged -= {name for each in parts for name in each.outputs if (folder / name).exists()}  # theirs to mend
    return not damaged


def digest(path: Path) -> str:
    """Of a file or directory, as a step sees it. Many steps can share one reading of a large input through this."""
    return Step(path.with_name(".none"), [])._digest(path.absolute())


def _marks(path: Path) -> list[int]:
    status = path.stat()
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]


def shared_sha256(path: Path, otherwise: Path | None = None) -> str:
    """Several steps take each recording, and the encoder's weights. Only the first in a work directory reads them.

    Outside a run, the digest is noted in the folder `otherwise`.
    """
    marks = _marks(path)
    folder = os.environ.get(DIGESTS) or otherwise
    if not folder or marks[0] < _LARGE:
        return sha256(path)
    record = Path(folder) / hashlib.sha256(ascii([str(path), marks]).encode()).hexdigest()
    if not record.exists() or not record.stat().st_size:
        found = sha256(path)
        with suppress(OSError, TickerAsrError):  # it is then only read again
            write_lines(record, [found])
        return found
    return record.read_text().strip()


def _files_under(folder: Path) -> Iterator[Path]:
    """A directory's own files: not its logs, hidden files, or subdirectories that later steps made."""
    for path in folder.iterdir():
        if path.name.startswith(".") or path.name == "log":
            continue
        if not path.is_dir():
            yield path
        elif not (path / STAMP).exists():
            yield from _files_under(path)


def _plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return dataclasses.asdict(value)
    if isinstance(value, Path):
        return ascii(str(value))
    raise TypeError(f"{value!r} cannot be part of a step's signature")

"""Keeping report.html up to date. Its clips and plots take seconds, which a run that changed nothing can spare."""

import hashlib
from pathlib import Path

from tickerasr import __version__
from tickerasr.errors import TickerAsrError
from tickerasr.files import write_lines
from tickerasr.media.folders import visible_files
from tickerasr.versions import VERSIONS

_SHOWN = ("audio", "data", "exp", "model", "review")  # the folders that a report draws on
_STATE = ".report"  # the state of the work directory when its report was written
_SMALL = 4096  # bytes. Every run writes some such lists again, so they go by their content


def update_report(work: Path, title: str = "") -> None:
    if not (work / "data").is_dir():
        raise TickerAsrError(f"{work}: has no data/, so it isn't a work directory. Give the --work of a run.")
    folders = (work / name for name in _SHOWN if (work / name).is_dir())
    files = [path for folder in folders for path in visible_files(folder) if path.parent.name != "log"]
    files += [work / "results.json", *work.glob("*.png")]
    sources = [__version__, VERSIONS["report"], title or work.absolute().name, sorted(map(_marks, files))]

    def state() -> str:
        return hashlib.sha256(ascii([sources, _marks(work / "report.html")]).encode()).hexdigest()

    if not (work / _STATE).is_file() or (work / _STATE).read_bytes().strip() != state().encode():
        from tickerasr.runs.report.run import write_report  # slow to import

        write_report(work, title)
        write_lines(work / _STATE, [state()])


def _marks(path: Path) -> str:
    try:
        status = path.stat()
        is_small = status.st_size <= _SMALL and path.is_file()
        return ascii([str(path), status.st_size, path.read_bytes() if is_small else status.st_mtime_ns])
    except OSError:
        return ""

"""Messages and progress, on standard error.

A watched run has a log, which takes the detail, and a file of events, from which utils/show_progress.py draws its bar.
"""

import bisect
import contextlib
import itertools
import os
import re
import sys
import threading
import time
from collections.abc import Callable, Collection, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

if TYPE_CHECKING:
    from tqdm import tqdm

T = TypeVar("T")
# Environment variables, each of which names a file of the run.
SAID = "TICKERASR_SAID"  # what it has said once
LOG = "TICKERASR_LOG"
EVENTS = "TICKERASR_EVENTS"

CLEAR_LINE = "\r\033[K"
_SECONDS_BETWEEN_LINES = 20.0
_MOST_UNGROUPED = 3  # messages of one kind
_collections: list[list[str]] = []


def is_watched() -> bool:
    return bool(os.environ.get(LOG))


def say(message: str) -> None:
    """Detail. A watched run shows it only in its log."""
    if not _log(message):
        _show(message)


def tell(message: str) -> None:
    """What the user must see."""
    if _collections:
        _collections[-1].append(message)
        return
    is_watched = _log(message)
    _show(CLEAR_LINE + message if is_watched and sys.stderr.isatty() else message)


@contextlib.contextmanager
def collecting() -> Iterator[list[str]]:
    """What is told meanwhile goes into this list, to be told later or by another process."""
    _collections.append([])
    try:
        yield _collections[-1]
    finally:
        _collections.pop()


def warn(message: str) -> None:
    tell_once(f"warning: {message}")


def tell_once(message: str) -> None:
    """Once in a recipe's run, whose steps may each come upon the same thing."""
    if _unsaid([message]):
        tell(message)


class Remark(NamedTuple):
    path: str
    message: str  # which names the path

    @property
    def kind(self) -> str:
        text = self.message.replace(self.path, "").replace(Path(self.path).stem + ".", "")
        return re.sub(r"\d+|\(.*\)", "", text)


def tell_by_kind(remarks: Collection[Remark]) -> None:
    """Each once. Where a log can take the rest, the first of a kind stands for many."""
    unsaid = _unsaid([remark.message for remark in remarks])
    kinds: dict[str, list[Remark]] = {}
    for remark in remarks:
        if remark.message in unsaid:
            kinds.setdefault(remark.kind, []).append(remark)
    for first, *rest in kinds.values():
        tell(first.message)
        is_grouped = len(rest) >= _MOST_UNGROUPED and is_watched()
        if is_grouped:
            names = some_names(Path(remark.path).name for remark in rest)
            tell(f"  Likewise {len(rest)} more files: {names}. {os.environ[LOG]} has each.")
        for remark in rest:
            (say if is_grouped else tell)(remark.message)


def warn_about(items: Collection[str], what: str, listing: Path | None = None) -> None:
    """One warning for many items, with the first few and the file that lists them all."""
    if items:
        some = " ".join(itertools.islice(items, 5)) + (" ..." if len(items) > 5 else "")
        warn(f"{len(items)} {what}: {some}" + (f" (see {listing})" if listing else ""))


def some_names(paths: Iterable[Path | str], most: int = 5) -> str:
    """For one message about many files."""
    names = [str(path) for path in paths]
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def as_duration(seconds: float) -> str:
    minutes = round(seconds / 60)
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{minutes} min" if minutes < 100 else f"{seconds / 3600:.1f} hours"


def begin(name: object) -> None:
    """Work on this output starts now."""
    _append(EVENTS, f"{time.time():.1f} begin {str(name)!a}")


def expect(amount: float) -> None:
    """The work in hand is of this size, in the units that `advance` will be given."""
    _append(EVENTS, f"{time.time():.1f} expect {amount:.1f}")


def advance(amount: float) -> None:
    """From jobs too, so that one long recording shows progress."""
    _append(EVENTS, f"{time.time():.1f} advance {amount:.1f}")


def track(items: Iterable[T], label: str, total: int | None = None) -> Iterator[T]:
    with metered(label, total) as step:
        for item in items:
            yield item
            step(1)


@contextlib.contextmanager
def metered(label: str, total: float | None, spell: Callable[[float], str] = str) -> Iterator[Callable[[float], None]]:
    """Yield a function that takes each amount done. There is a bar on a terminal, and else an occasional plain line."""
    bar = _bar(total) if sys.stderr.isatty() and not is_watched() else None
    started = time.monotonic()
    marks: list[tuple[float, float]] = [(0.0, 0)]  # seconds, and the amount by then
    ended = threading.Event()

    def report() -> None:
        """From a thread, because one item may take minutes."""
        while not ended.wait(_SECONDS_BETWEEN_LINES if bar is None else 0.5):
            done, seconds = marks[-1][1], time.monotonic() - started
            line = f"{label}: {spell(done)}{f' of {spell(total)}' if total else ''} after {as_duration(seconds)}"
            left = time_left(marks, total or 0)
            line += "" if left is None else f", about {as_duration(left)} left"
            if bar is None:
                say(line)
            else:
                bar.desc = line
                bar.update(done - bar.n)

    reporter = threading.Thread(target=report, daemon=True)
    reporter.start()
    try:
        yield lambda amount: marks.append((time.monotonic() - started, marks[-1][1] + amount))
    finally:
        ended.set()
        if bar is not None:
            reporter.join()
            bar.close()


def time_left(marks: list[tuple[float, float]], total: float) -> float | None:
    """By the pace of the last three quarters of the time. What an earlier run had done goes by quickly at the start."""
    now, done = marks[-1]
    then, before = marks[max(bisect.bisect(marks, (now / 4,)) - 1, 0)]
    return (total - done) * (now - then) / (done - before) if before < done < total else None


def _bar(total: float | None) -> "tqdm":
    from tqdm import tqdm  # which would add a tenth to the start of every step and job

    layout = "{desc} |{bar}|" if total else "{desc}"
    return tqdm(total=total, bar_format=layout, leave=False, delay=1.0, miniters=0, file=sys.stderr)


def _show(message: str) -> None:
    bars = sys.modules.get("tqdm")
    if bars:
        bars.tqdm.write(message, file=sys.stderr)  # above any bar that is on show
    else:
        print(message, file=sys.stderr)
    sys.stderr.flush()


def _log(message: str) -> bool:
    return _append(LOG, f"{time.strftime('%H:%M:%S')} {message}")


def _append(variable: str, line: str) -> bool:
    """False if the run has no such file, or if it can't be written."""
    try:
        with open(os.environ.get(variable, ""), "a", encoding="utf-8", errors="backslashreplace") as stream:
            stream.write(f"{line}\n")
    except OSError:
        return False
    return True


def _unsaid(messages: Collection[str]) -> set[str]:
    """Those that the run has not yet said. From now on they count as said."""
    lines = {f"{message!a}\n": message for message in messages}
    with contextlib.suppress(OSError), open(os.environ.get(SAID, ""), "a+") as said:
        said.seek(0)
        for line in said:
            lines.pop(line, None)
        said.writelines(lines)
    return set(lines.values())

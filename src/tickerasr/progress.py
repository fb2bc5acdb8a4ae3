"""Messages and progress, always on standard error."""

import contextlib
import itertools
import os
import sys
import threading
import time
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from tqdm import tqdm

T = TypeVar("T")
SAID = "TICKERASR_SAID"  # the environment variable that names a run's file of what it has said
_SECONDS_BETWEEN_LINES = 20.0


def say(message: str) -> None:
    if bars := sys.modules.get("tqdm"):
        bars.tqdm.write(message, file=sys.stderr)  # above any bar that is on show
    else:
        print(message, file=sys.stderr)
    sys.stderr.flush()


def warn(message: str) -> None:
    say_once(f"warning: {message}")


def say_once(message: str) -> None:
    """Once in a recipe's run, whose steps may each come upon the same thing."""
    record = os.environ.get(SAID)
    if record:
        line = f"{message!a}\n"
        with contextlib.suppress(OSError), open(record, "a+") as said:
            said.seek(0)
            if line in said:
                return
            said.write(line)
    say(message)


def _bar(label: str, total: int | None) -> "tqdm":
    from tqdm import tqdm  # which would add a tenth to the start of every step and job

    return tqdm(desc=label, total=total, leave=False, delay=1.0, miniters=0, file=sys.stderr)


def track(items: Iterable[T], label: str, total: int | None = None) -> Iterator[T]:
    """Yield `items` behind a bar on a terminal, or behind an occasional plain line in a log."""
    bar = _bar(label, total) if sys.stderr.isatty() else None
    done = 0
    started = time.monotonic()
    ended = threading.Event()

    def report() -> None:
        """From a thread, because one item may take minutes."""
        while not ended.wait(_SECONDS_BETWEEN_LINES if bar is None else 1.0):
            if bar is None:
                say(f"{label}: {done}{f' of {total}' if total else ''} after {time.monotonic() - started:.0f} s")
            else:
                bar.update(0)

    threading.Thread(target=report, daemon=True).start()
    try:
        for item in items:
            yield item
            done += 1
            if bar is not None:
                bar.update()
    finally:
        ended.set()
        if bar is not None:
            bar.close()


def warn_about(items: Collection[str], what: str, listing: Path | None = None) -> None:
    """One warning for many items, with the first few and the file that lists them all."""
    if items:
        some = " ".join(itertools.islice(items, 5)) + (" ..." if len(items) > 5 else "")
        warn(f"{len(items)} {what}: {some}" + (f" (see {listing})" if listing else ""))

"""Messages and progress, always on standard error."""

import itertools
import sys
import time
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import TypeVar

from tqdm import tqdm

T = TypeVar("T")
_SECONDS_BETWEEN_LINES = 15.0


def say(message: str) -> None:
    tqdm.write(message, file=sys.stderr)
    sys.stderr.flush()


def warn(message: str) -> None:
    say(f"warning: {message}")


def track(items: Iterable[T], label: str, total: int | None = None) -> Iterator[T]:
    """Yield `items` behind a bar on a terminal, or behind an occasional plain line in a log."""
    if sys.stderr.isatty():
        yield from tqdm(items, desc=label, total=total, leave=False, delay=1.0, file=sys.stderr)
        return
    last = time.monotonic()
    for done, item in enumerate(items, 1):
        yield item
        if time.monotonic() - last > _SECONDS_BETWEEN_LINES:
            say(f"{label}: {done}" + (f" of {total}" if total else ""))
            last = time.monotonic()


def warn_about(items: Collection[str], what: str, listing: Path | None = None) -> None:
    """One warning for many items, with the first few and the file that lists them all."""
    if items:
        some = " ".join(itertools.islice(items, 5)) + (" ..." if len(items) > 5 else "")
        warn(f"{len(items)} {what}: {some}" + (f" (see {listing})" if listing else ""))

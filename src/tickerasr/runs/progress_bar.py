"""Showing how far a run has come, until it ends."""

import os
import shutil
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from tickerasr.files import read_json
from tickerasr.progress import CLEAR_LINE, EVENTS
from tickerasr.runs.progress import Phase, Position, RunProgress

_SECONDS_BETWEEN_LINES = 60.0
_LONGEST_SILENCE = 600.0  # seconds
_SHARE_BETWEEN_LINES = 0.1


def show_progress(work: Path) -> None:
    """A terminal gets one line that is drawn again and again. Anything else gets a new line now and then."""
    tracker = RunProgress([Phase(**phase) for phase in read_json(work / "forecast.json")["phases"]], work.absolute())
    show = on_a_terminal if sys.stderr.isatty() else in_lines
    show(positions(tracker, Path(os.environ.get(EVENTS) or work / ".events")))


def positions(tracker: RunProgress, events: Path) -> Iterator[Position]:
    """One a second, for as long as the recipe lives."""
    recipe = os.getppid()
    unfinished = ""
    with open(events, errors="replace") as stream:
        while os.getppid() == recipe:
            *lines, unfinished = (unfinished + stream.read()).split("\n")
            for line in lines:
                tracker.see(line)
            position = tracker.position(time.time())
            if position:
                yield position
            time.sleep(1)


def on_a_terminal(positions: Iterator[Position]) -> None:
    """The cursor goes back to the start, so that a line from elsewhere is never put after the bar."""
    try:
        for position in positions:
            line = f"   {position}"[: shutil.get_terminal_size().columns - 1]
            print(f"{CLEAR_LINE}{line}\r", end="", file=sys.stderr, flush=True)
    finally:
        print(CLEAR_LINE, end="", file=sys.stderr, flush=True)


def in_lines(positions: Iterator[Position]) -> None:
    stage = None
    shown_at = 0.0
    share = 0.0
    for position in positions:
        if position.stage != stage:
            stage = position.stage
            shown_at = time.monotonic()
            share = 0.0
        has_moved = position.share - share >= _SHARE_BETWEEN_LINES
        if time.monotonic() - shown_at >= (_SECONDS_BETWEEN_LINES if has_moved else _LONGEST_SILENCE):
            print(f"   {position}", file=sys.stderr, flush=True)
            shown_at = time.monotonic()
            share = position.share

"""Doing the same to each of many recordings, on all of this machine's cores or on a cluster."""

import os
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

from tickerasr.errors import TickerAsrError, explain
from tickerasr.files import cache_folder, using_the_cache
from tickerasr.media.audio import RATE, wav_length
from tickerasr.media.probe import probe
from tickerasr.progress import as_duration, collecting, metered, tell, track
from tickerasr.work.jobs.allotment import cores, memory
from tickerasr.work.jobs.lots import in_lots
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.threads import ahead

T = TypeVar("T")
_PROCESS_BYTES = 1.5e9
_WORTH_A_PROCESS = 120.0  # seconds of sound
_TURNS = 2  # that each process or job should get at least, so that none is long left to work alone
_LONGEST_LOT = 3600.0  # seconds of sound, in one of Slurm's jobs
_SHORTEST = 10.0  # seconds that a recording counts for


@dataclass(frozen=True)
class Done(Generic[T]):
    value: T | None
    messages: list[str]  # that end with the error, if there is no value

    def told(self) -> T | None:
        for message in self.messages:
            tell(message)
        return self.value


def each_recording(
    work: Sequence[tuple[Path, Callable[[Path], T]]], jobs: Jobs, label: str
) -> Iterator[tuple[int, Done[T]]]:
    """Call each function on its recording, and yield their numbers as they end. A bad one doesn't stop the others."""
    lengths = [_SHORTEST] * len(work)
    if len(work) > 1:
        measured = ahead(_seconds, (path for path, _ in work), min(jobs.nj, cores()))
        with collecting():  # each is told of again when its turn comes
            lengths = list(track(measured, "measuring the recordings", len(work)))
    results = _results(work, [max(length, _SHORTEST) for length in lengths], jobs)
    if len(work) < 2:
        yield from results
        return
    with metered(label, sum(lengths), as_duration) as advance:
        for number, done in results:
            advance(lengths[number])
            yield number, done


def _seconds(path: Path) -> float:
    with suppress(TickerAsrError, OSError):
        if path.is_file():
            return wav_length(path) / RATE or probe(path).duration or 0.0
    return 0.0


def _results(
    work: Sequence[tuple[Path, Callable[[Path], T]]], lengths: list[float], jobs: Jobs
) -> Iterator[tuple[int, Done[T]]]:
    total = sum(lengths)
    threads = None
    lots = [[number] for number in range(len(work))]
    if jobs.cmd == "slurm":
        lots = list(in_lots(dict(enumerate(lengths)), min(total / jobs.nj / _TURNS, _LONGEST_LOT)))
        jobs = jobs.whole()
    else:
        room = total / max([_TURNS * max(lengths, default=0), _WORTH_A_PROCESS]), memory() / _PROCESS_BYTES
        count = 1 if jobs.cmd == "inline" else max(int(min(jobs.nj, *room)), 1)
        threads = jobs.nj // count
        jobs = Jobs(count, "local" if count > 1 else "inline")
    arguments = [([work[number] for number in lot], threads) for lot in lots]
    # A cluster's nodes share the home directory, and not /tmp.
    shared = cache_folder() / "jobs" if jobs.cmd == "slurm" else None
    if shared:
        with using_the_cache():
            shared.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=shared, ignore_cleanup_errors=True) as logs:
        for at, results in jobs.as_they_end(_do_lot, arguments, Path(logs, "recordings")):
            yield from zip(lots[at], results, strict=True)


def _do_lot(work: Sequence[tuple[Path, Callable[[Path], T]]], threads: int | None) -> list[Done[T]]:
    """A job. With no `threads` it takes every core that it has been given."""
    os.environ["TICKERASR_NJ"] = str(threads or cores())
    return [_do(*each) for each in work]


def _do(path: Path, function: Callable[[Path], T]) -> Done[T]:
    with collecting() as messages:
        try:
            return Done(function(path), messages)
        except (TickerAsrError, OSError) as error:
            return Done(None, [*messages, f"error: {explain(error) if isinstance(error, OSError) else error}"])

"""Arrays of jobs."""

import shlex
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from tickerasr.errors import TickerAsrError
from tickerasr.progress import track
from tickerasr.work.jobs import local, slurm
from tickerasr.work.jobs.task import Task

T = TypeVar("T")


@dataclass(frozen=True)
class Jobs:
    """Where jobs run, and how many at once. Within a job, the `cmd` "inline" runs them in its own process."""

    nj: int = 1
    cmd: str = "local"
    is_large: bool = False  # a job that keeps many cores busy, or a GPU

    def whole(self) -> "Jobs":
        return replace(self, is_large=True)

    def release(self) -> None:
        """End the local processes that are kept between arrays."""
        local.close()

    def run(self, function: Callable[..., T], arguments: Iterable[tuple], log: Path, label: str = "") -> list[T]:
        """`function(*a)` for each `a`, in order. Job N writes `<log>.N.log`. A `label` asks for progress."""
        return list(self.stream(function, arguments, log, label))

    def stream(self, function: Callable[..., T], arguments: Iterable[tuple], log: Path, label: str = "") -> Iterator[T]:
        """As `run`, but yield each result as soon as its turn comes, so that large ones can be summed and freed."""
        return in_turn(self.as_they_end(function, list(arguments), log, label))

    def as_they_end(
        self, function: Callable[..., T], arguments: list[tuple], log: Path, label: str = ""
    ) -> Iterator[tuple[int, T]]:
        """Each result with its place among the `arguments`."""
        if self.cmd == "inline":
            yield from enumerate(function(*values) for values in arguments)
            return
        log.parent.mkdir(parents=True, exist_ok=True)
        command = shlex.join(sys.argv).replace("\n", "\\n")
        tasks = [
            Task(function, values, log.absolute().with_name(f"{log.name}.{number}.log"), command, self.is_large)
            for number, values in enumerate(arguments, 1)
        ]
        backend = slurm if self.cmd == "slurm" else local
        with closing(backend.run_tasks(tasks, self.nj)) as outcomes:
            for index, outcome in track(outcomes, label, len(tasks)) if label else outcomes:
                if outcome.final:
                    raise TickerAsrError(outcome.error)
                if outcome.error:
                    raise TickerAsrError(f"job {index + 1} failed: {outcome.error}\n{_tail(tasks[index].log)}")
                yield index, outcome.value


def in_turn(numbered: Iterable[tuple[int, T]]) -> Iterator[T]:
    """By their numbers from 0, each as soon as its turn comes."""
    early: dict[int, T] = {}
    turn = 0
    for number, value in numbered:
        early[number] = value
        while turn in early:
            yield early.pop(turn)
            turn += 1


def _tail(log: Path) -> str:
    lines = log.read_text(errors="replace").splitlines()[-12:] if log.exists() else ["(nothing)"]
    return "\n".join([f"The end of its log, {log}:", *lines])

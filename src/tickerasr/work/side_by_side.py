"""Steps that each take one core and much memory."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from typing import TypeVar

from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.step import Step

T = TypeVar("T")
_MOST_AT_ONCE = 2  # composing a graph may take 3 GB


def build_side_by_side(fill: Callable[..., T], steps: Mapping[Step, tuple], jobs: Jobs, label: str) -> dict[Step, T]:
    """Build each step that is out of date by a job, `fill(draft, *arguments)`. Returns what those jobs did."""
    stale = [step for step in steps if not step.is_current()]
    width = min(jobs.nj, _MOST_AT_ONCE)
    results: dict[Step, T] = {}
    for lot in (stale[at : at + width] for at in range(0, len(stale), width)):
        with ExitStack() as stack:
            work = [(stack.enter_context(step.building()), *steps[step]) for step in lot]
            results |= zip(lot, jobs.run(fill, work, work[0][0] / "log" / "job", label), strict=True)
        jobs.release()
    return results

"""Jobs as Slurm job arrays. The work directory and this environment must be on a file system that the nodes share."""

import os
import pickle
import re
import secrets
import shlex
import sys
import tempfile
import time
from collections.abc import Container, Generator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.progress import tell_once, warn
from tickerasr.settings import Settings, setting
from tickerasr.work.jobs.child import IN_A_JOB
from tickerasr.work.jobs.slurm_commands import JobArray, NoAnswer, cancel, reasons_of, submit
from tickerasr.work.jobs.task import Outcome, Task

_POLL = 0.1  # seconds between looks for results
_QUEUE_POLL = 3.0  # seconds between questions to the controller
_PATIENCE = 120.0  # seconds of waiting for an ordinary reason, before that is shown
_MOST_UNANSWERED = 5  # questions in a row, before that is shown
# squeue's reasons: those of a busy cluster, and those that hold for as long as the job asks for what it does.
_ORDINARY = {"None", "Priority", "Resources", "JobArrayTaskLimit", "WaitingForScheduling", "Prolog", "Cleaning"}
_HOPELESS = re.compile(
    "Partition(TimeLimit|Config|MinNodes|MaxNodes)|BadConstraints|DependencyNeverSatisfied|(Account|QOS)NotAllowed"
    r"|MaxMemPerLimit|(QOS|Assoc)Max\w+Per(Job|Node)|QOSMin|JobHoldMaxRequeue|launch failed requeued held"
)
_RUN = "import sys; from tickerasr.work.jobs.task import run_array_element; run_array_element(sys.argv[1])"


@dataclass(frozen=True)
class SlurmOptions(Settings):
    conf = "slurm"
    partition: str = ""
    mem: str = "4G"
    time: str = "4:00:00"
    sbatch_options: str = ""
    network_options: str = "--cpus-per-task=2"
    max_array_size: int = setting(1000, 1)
    retries: int = 2
    file_wait: float = 10.0


def run_tasks(tasks: Sequence[Task], limit: int) -> Generator[tuple[int, Outcome], None, None]:
    """Yield (index, outcome) as tasks end. One that fails through no fault of its input is submitted again."""
    options = SlurmOptions.load()
    if tasks and tasks[0].is_large:
        options = replace(options, sbatch_options=f"{options.sbatch_options} {options.network_options}")
    for first in range(0, len(tasks), options.max_array_size):
        pending = list(range(first, min(first + options.max_array_size, len(tasks))))
        for attempt in range(options.retries + 1):
            failed: dict[int, str] = {}
            for index, outcome in _run_array(tasks, pending, limit, options):
                if outcome.error and not outcome.final and attempt < options.retries:
                    failed[index] = outcome.error.splitlines()[0]
                else:
                    yield index, outcome
            pending = sorted(failed)
            if not pending:
                break
            others = f", and {len(pending) - 1} more" if len(pending) > 1 else ""
            warn(f"{tasks[pending[0]].log}: the job failed ({failed[pending[0]]}){others}. Trying it again.")


def _run_array(
    tasks: Sequence[Task], indices: list[int], limit: int, options: SlurmOptions
) -> Generator[tuple[int, Outcome], None, None]:
    with tempfile.TemporaryDirectory(prefix=".queue", dir=tasks[0].log.parent, ignore_cleanup_errors=True) as name:
        folder = Path(name)
        waiting = dict(enumerate(indices))
        for element, index in waiting.items():
            (folder / f"{element}.task").write_bytes(pickle.dumps(tasks[index]))
        job = _submit(folder, tasks[0].log.name.partition(".")[0], len(indices), limit, options)
        queue = _Queue(job, options)
        asked = time.monotonic()
        deadline = float("inf")
        try:
            while waiting:
                time.sleep(_POLL)
                for element, outcome in _outcomes(folder, waiting).items():
                    yield waiting.pop(element), outcome
                if time.monotonic() > deadline:
                    break
                if waiting and time.monotonic() > asked + _QUEUE_POLL:
                    is_queued = queue.has_job()
                    asked = time.monotonic()
                    # A shared file system may be slow to show the results of a job that is over.
                    deadline = float("inf") if is_queued else min(deadline, asked + options.file_wait)
        finally:
            if waiting:
                cancel(job)
        for element, index in waiting.items():
            yield index, Outcome(error=_why_lost(job, folder / f"{element}.out"))


class _Queue:
    """Follows one array, and says why it waits."""

    def __init__(self, job: JobArray, options: SlurmOptions) -> None:
        self._job = job
        self._has_one_partition = "," not in options.partition  # of several, squeue gives the reason of any
        self._is_taken = not job.doubt
        self._submitted = time.monotonic()
        self._unanswered = 0
        self._shown: set[str] = set()

    def has_job(self) -> bool:
        """A controller that doesn't answer counts as a yes: only it can say that a job is over."""
        try:
            reasons = reasons_of(self._job)
        except NoAnswer as error:
            self._note_silence(str(error))
            return True
        self._unanswered = 0
        self._is_taken = True
        if "None" not in reasons:
            self._explain(reasons)
        return bool(reasons)

    def _note_silence(self, complaint: str) -> None:
        self._unanswered += 1
        if self._unanswered != _MOST_UNANSWERED:
            return
        if not self._is_taken:
            raise TickerAsrError(f"Slurm does not answer ({self._job.doubt}). Run again later, or use --cmd local.")
        warn(f"squeue does not answer ({complaint}). Still waiting for the jobs.")

    def _explain(self, reasons: set[str]) -> None:
        if reasons and self._has_one_partition and all(map(_HOPELESS.search, reasons)):
            raise TickerAsrError(
                f"Slurm will never start the jobs, for the reason {', '.join(sorted(reasons))}, so they are cancelled. "
                "Bring --time, --mem and the rest of conf/slurm.conf within the partition's limits, and run again."
            )
        is_long = time.monotonic() > self._submitted + _PATIENCE
        for reason in sorted(reasons - self._shown):
            if is_long or reason not in _ORDINARY:
                self._shown.add(reason)
                tell_once(f"The jobs wait in Slurm's queue, for the reason {reason}. Ctrl-C cancels them.")


def _why_lost(job: JobArray, output: Path) -> str:
    """Of an element that left no outcome."""
    try:
        said = output.read_text(errors="replace")
    except OSError:
        if job.doubt:
            return f"sbatch could not submit it: {job.doubt}"
        said = ""
    return f"Slurm ended it early; check the limits in conf/slurm.conf\n{said[-800:]}"


def _outcomes(folder: Path, elements: Container[int]) -> dict[int, Outcome]:
    """Of those elements that have ended. After a passing error of the file system, the next look finds the rest."""
    found = {}
    with suppress(OSError):
        for name in os.listdir(folder):
            element, _, suffix = name.partition(".")
            if suffix == "outcome" and int(element) in elements:
                found[int(element)] = pickle.loads((folder / name).read_bytes())
                (folder / name).unlink()  # it may have somebody's words, and a killed command would leave it
    return found


def _submit(folder: Path, name: str, count: int, limit: int, options: SlurmOptions) -> JobArray:
    """An array whose submission timed out may be running all the same. So it is looked for as any other is."""
    flags = [f"--array=0-{count - 1}%{limit}", "--export=ALL", "--output=" + str(folder).replace("%", "%%") + "/%a.out"]
    flags += [f"--{key}={value}" for key in ("partition", "mem", "time") if (value := getattr(options, key))]
    flags += shlex.split(options.sbatch_options)
    command = shlex.join(
        ["env", *(f"{key}={value}" for key, value in IN_A_JOB.items()), sys.executable, "-P", "-c", _RUN, str(folder)]
    )
    return submit(f"{name}.{secrets.token_hex(4)}", flags, f"#!/bin/sh\nexec {command}\n")

"""Jobs as Slurm job arrays. The work directory and this environment must be on a file system that the nodes share."""

import os
import pickle
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Container, Generator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from tickerasr.errors import TickerAsrError
from tickerasr.jobs.child import IN_A_JOB
from tickerasr.jobs.task import Outcome, Task
from tickerasr.progress import warn
from tickerasr.settings import Settings, setting

_POLL = 0.1  # seconds between looks for results
_QUEUE_POLL = 3.0  # seconds between questions to the controller
_RUN = "import sys; from tickerasr.jobs.task import run_array_element; run_array_element(sys.argv[1])"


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


class _Job(NamedTuple):
    id: str
    cluster_options: list[str]  # with which to ask about it


def run_tasks(tasks: Sequence[Task], limit: int) -> Generator[tuple[int, Outcome], None, None]:
    """Yield (index, outcome) as tasks end. One that fails through no fault of its input is submitted again."""
    options = SlurmOptions.load()
    if tasks and tasks[0].is_large:
        options = replace(options, sbatch_options=f"{options.sbatch_options} {options.network_options}")
    for first in range(0, len(tasks), options.max_array_size):
        pending = list(range(first, min(first + options.max_array_size, len(tasks))))
        for attempt in range(options.retries + 1):
            failed = []
            for index, outcome in _run_array(tasks, pending, limit, options):
                if outcome.error and not outcome.final and attempt < options.retries:
                    warn(f"{tasks[index].log}: the job failed ({outcome.error.splitlines()[0]}). Trying it again.")
                    failed.append(index)
                else:
                    yield index, outcome
            pending = failed
            if not pending:
                break


def _run_array(
    tasks: Sequence[Task], indices: list[int], limit: int, options: SlurmOptions
) -> Generator[tuple[int, Outcome], None, None]:
    with tempfile.TemporaryDirectory(prefix=".queue", dir=tasks[0].log.parent, ignore_cleanup_errors=True) as name:
        folder = Path(name)
        waiting = dict(enumerate(indices))
        for element, index in waiting.items():
            (folder / f"{element}.task").write_bytes(pickle.dumps(tasks[index]))
        job = _submit(folder, tasks[0].log.name.partition(".")[0], len(indices), limit, options)
        asked = time.monotonic()
        deadline = float("inf")
        try:
            while waiting and time.monotonic() < deadline:
                time.sleep(_POLL)
                for element, outcome in _outcomes(folder, waiting).items():
                    yield waiting.pop(element), outcome
                if waiting and time.monotonic() > asked + _QUEUE_POLL:
                    asked = time.monotonic()
                    if not _is_queued(job):  # a shared file system may still be slow to show the results
                        deadline = min(deadline, asked + options.file_wait)
        finally:
            if waiting:
                _call(["scancel", *job.cluster_options, job.id])
        for element, index in waiting.items():
            said = (
                (folder / f"{element}.out").read_text(errors="replace") if (folder / f"{element}.out").exists() else ""
            )
            yield index, Outcome(error=f"Slurm ended it early; check the limits in conf/slurm.conf\n{said[-800:]}")


def _outcomes(folder: Path, elements: Container[int]) -> dict[int, Outcome]:
    """Of those elements that have ended. After a passing error of the file system, the next look finds the rest."""
    found = {}
    with suppress(OSError):
        for name in os.listdir(folder):
            element, _, suffix = name.partition(".")
            if suffix == "outcome" and int(element) in elements:
                found[int(element)] = pickle.loads((folder / name).read_bytes())
    return found


def _submit(folder: Path, name: str, count: int, limit: int, options: SlurmOptions) -> _Job:
    command = ["sbatch", "--parsable", f"--job-name={name}", f"--array=0-{count - 1}%{limit}", "--export=ALL"]
    command += ["--output=" + str(folder).replace("%", "%%") + "/%a.out"]
    command += [f"--{key}={value}" for key in ("partition", "mem", "time") if (value := getattr(options, key))]
    job = shlex.join(
        ["env", *(f"{key}={value}" for key, value in IN_A_JOB.items()), sys.executable, "-P", "-c", _RUN, str(folder)]
    )
    done = _call(command + shlex.split(options.sbatch_options), f"#!/bin/sh\nexec {job}\n")
    if done.returncode:
        raise TickerAsrError(f"sbatch refused the jobs ({' '.join(done.stderr.split())}). Check conf/slurm.conf.")
    number, _, cluster = done.stdout.strip().partition(";")
    return _Job(number, [f"--clusters={cluster}"] if cluster else [])


def _is_queued(job: _Job) -> bool:
    """A controller that doesn't answer counts as a yes: only it can say that a job is over."""
    done = _call(["squeue", "--noheader", "--format=%i", f"--jobs={job.id}", *job.cluster_options])
    return job.id in done.stdout or (done.returncode != 0 and "Invalid job id" not in done.stderr)


def _call(command: list[str], script: str = "") -> "subprocess.CompletedProcess[str]":
    # A user's own filters, such as SQUEUE_PARTITION, would hide our jobs.
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("SQUEUE_", "SCANCEL_"))}
    try:
        return subprocess.run(command, input=script, capture_output=True, text=True, timeout=300, env=environment)
    except FileNotFoundError:
        raise TickerAsrError(
            f"--cmd slurm: {command[0]} is not on PATH. Run on a submit host, or use --cmd local."
        ) from None
    except subprocess.TimeoutExpired:
        return subprocess.CompletedProcess(command, 1, "", "it gave no answer in 300 s")

"""Asking sbatch, squeue and scancel, which a site may have wrapped, and whose controller may be slow to answer."""

import os
import re
import shlex
import subprocess
from collections.abc import Sequence
from typing import NamedTuple

from tickerasr.errors import TickerAsrError

_TIMEOUT = 300  # seconds
_NO_ANSWER = f"it gave no answer in {_TIMEOUT} s"
# Slurm's commands exit with 1 whatever went wrong, so only their words tell a lost answer from a refusal.
_LOST_ANSWER = re.compile(f"timed out|unable to contact|temporarily|zero bytes|communication|{_NO_ANSWER}", re.I)
_SUBMITTED = re.compile(r"^\s*(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )([\w.-]+))?\s*$", re.M)
_LISTED = re.compile(r"^ *(\d+)(?:_\S+)?(?: +(.*))?$", re.M)
_CLUSTERS = re.compile(r"(?:^| )(?:-M ?|--clusters?[= ])(\S+)")


class JobArray(NamedTuple):
    """An array. Its name is its own, and tells which it is unless sbatch printed exactly one id."""

    name: str
    ids: list[str]
    cluster: str
    doubt: str = ""  # what sbatch said, if it is not known whether the controller took the array

    @property
    def filters(self) -> list[str]:
        filters = [] if len(self.ids) == 1 else [f"--name={self.name}"]
        return [*filters, f"--clusters={self.cluster}"] if self.cluster else filters


class NoAnswer(Exception):
    """The controller could not be asked. The message is the command's."""


def submit(name: str, options: Sequence[str], script: str) -> JobArray:
    done = _call(["sbatch", "--parsable", *options, f"--job-name={name}"], script)
    if done.returncode and not _LOST_ANSWER.search(done.stderr):
        raise TickerAsrError(f"sbatch refused the jobs ({_complaint(done)}). Check conf/slurm.conf.")
    printed = [] if done.returncode else _SUBMITTED.findall(done.stdout)
    clusters = [*_CLUSTERS.findall(shlex.join(options)), *(cluster for _, cluster in printed if cluster)]
    doubt = _complaint(done) if done.returncode else ""
    return JobArray(name, [number for number, _ in printed], clusters[-1] if clusters else "", doubt)


def reasons_of(job: JobArray) -> set[str]:
    """Why its elements wait, with "None" for those that run. Empty once it has left the queue."""
    by_id = [f"--jobs={','.join(job.ids)}"] if job.ids else []
    done = _call(["squeue", "--noheader", "--format=%i %r", *by_id, *job.filters])
    if done.returncode and "Invalid job id" not in done.stderr:
        raise NoAnswer(_complaint(done))
    rows = _LISTED.findall(done.stdout)
    return {reason.strip() or "None" for number, reason in rows if number in job.ids or not job.ids}


def cancel(job: JobArray) -> None:
    _call(["scancel", *job.filters, *job.ids])


def _complaint(done: "subprocess.CompletedProcess[str]") -> str:
    return " ".join(done.stderr.split()) or "it gave no reason"


def _call(command: list[str], script: str = "") -> "subprocess.CompletedProcess[str]":
    # A user's own filters, such as SQUEUE_PARTITION, would hide our jobs.
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("SQUEUE_", "SCANCEL_"))}
    try:
        return subprocess.run(
            command, input=script, capture_output=True, errors="surrogateescape", timeout=_TIMEOUT, env=environment
        )
    except FileNotFoundError:
        raise TickerAsrError(
            f"--cmd slurm: {command[0]} is not on PATH. Run on a submit host, or use --cmd local."
        ) from None
    except subprocess.TimeoutExpired:
        return subprocess.CompletedProcess(command, 1, "", _NO_ANSWER)

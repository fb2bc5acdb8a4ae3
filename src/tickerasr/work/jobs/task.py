"""One job: a function, its arguments and a Kaldi-style log."""

import errno
import os
import pickle
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tickerasr.errors import TickerAsrError, WorkerError, explain
from tickerasr.files import write_bytes
from tickerasr.work.jobs.serve import serve

_PASSING = (errno.ESTALE, errno.ETIMEDOUT, errno.EAGAIN, errno.ENOTCONN, errno.ESHUTDOWN)  # as NFS and Lustre give


def may_pass(error: BaseException | None) -> bool:
    """Whether the machine was at fault and not the input, even if the error has been put in other words since."""
    if error is None:
        return False
    is_passing = isinstance(error, WorkerError) or (isinstance(error, OSError) and error.errno in _PASSING)
    return is_passing or (isinstance(error, (TickerAsrError, OSError)) and may_pass(error.__context__))


@dataclass(frozen=True)
class Outcome:
    value: Any = None
    error: str = ""
    final: bool = False  # the input is at fault, so a retry is pointless


@dataclass(frozen=True)
class Task:
    function: Callable[..., Any]
    arguments: tuple
    log: Path
    command: str  # of the step that the job belongs to
    is_large: bool = False

    def run(self) -> Outcome:
        started = time.time()
        with _output_to(self.log):
            print(f"# {self.command}\n# Started at {time.ctime(started)}\n#", file=sys.stderr)
            try:
                outcome = Outcome(self.function(*self.arguments))
            except OSError as error:
                outcome = Outcome(error=explain(error), final=error.errno != errno.EIO and not may_pass(error))
            except Exception as error:
                traceback.print_exc()
                worded = isinstance(error, TickerAsrError)
                final = worded and not may_pass(error)
                outcome = Outcome(error=str(error) if worded else f"{type(error).__name__}: {error}", final=final)
            seconds = round(time.time() - started)
            print(f"# Accounting: time={seconds} threads=1", file=sys.stderr)
            code = int(bool(outcome.error))
            print(f"# Ended (code {code}) at {time.ctime()}, elapsed time {seconds} seconds", file=sys.stderr)
        return outcome


@contextmanager
def _output_to(log: Path) -> Iterator[None]:
    """Redirect the descriptors themselves, so that what C++ libraries print is caught too."""
    saved = os.dup(2)
    with open(log, "ab") as stream:
        os.dup2(stream.fileno(), 1)
        os.dup2(stream.fileno(), 2)
    try:
        yield
    finally:
        sys.stdout.flush()
        sys.stderr.flush()
        os.dup2(saved, 1)
        os.dup2(saved, 2)
        os.close(saved)


def serve_tasks() -> None:
    serve(Task.run)


def run_array_element(folder: str) -> None:
    """Do the task that Slurm's array index names, from the private folder where `jobs.slurm` put it."""
    stem = Path(folder) / os.environ["SLURM_ARRAY_TASK_ID"]
    outcome = pickle.loads(stem.with_suffix(".task").read_bytes()).run()
    write_bytes(stem.with_suffix(".outcome"), pickle.dumps(outcome))
    sys.exit(1 if outcome.error else 0)

"""A child process that answers requests over pipes, and dies with its parent."""

import contextlib
import fcntl
import os
import pickle
import subprocess
import threading
from collections.abc import Sequence
from typing import IO, Any

from tickerasr.progress import LOG, SAID

# Jobs are the unit of parallelism, so the libraries inside one keep to a thread.
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OPENCV_FOR_THREADS_NUM", "TICKERASR_NJ"), "1"
)
IN_A_JOB = ONE_THREAD | {SAID: "", LOG: ""}  # what a job says goes to its own log, and must not count as said


def widen_pipe(pipe: IO[bytes] | None) -> None:
    """Frames and matrices then pass with far fewer wake-ups. Only Linux offers this."""
    if pipe and hasattr(fcntl, "F_SETPIPE_SZ"):
        with contextlib.suppress(OSError):
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 1 << 20)


class ChildFailed(Exception):
    """The child died or gave no answer. The message says which."""


class Child:
    """Requests and answers are pickles. They pass only between our own processes, never through users' files."""

    def __init__(self, command: Sequence[str], stderr: IO[bytes] | None = None) -> None:
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=stderr, env=os.environ | IN_A_JOB
        )
        widen_pipe(self._process.stdin)

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def ask(self, request: Any, timeout: float | None = None) -> Any:
        stdin = self._process.stdin
        stdout = self._process.stdout
        assert stdin is not None and stdout is not None
        expired = threading.Event()

        def give_up() -> None:
            expired.set()
            self._process.kill()

        timer = threading.Timer(timeout or 0, give_up)
        timer.daemon = True
        if timeout:
            timer.start()
        try:
            pickle.dump(request, stdin, protocol=4)
            stdin.flush()
            return pickle.load(stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(2)
            self.close()
            code = self._process.returncode
            ending = f"was killed by signal {-code}" if code < 0 else f"exited with status {code}"
            raise ChildFailed(f"gave no answer in {timeout:.0f} s" if expired.is_set() else ending) from None
        except BaseException:
            self.close()
            raise
        finally:
            timer.cancel()

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in (self._process.stdin, self._process.stdout):
            assert pipe is not None
            with contextlib.suppress(OSError):
                pipe.close()

"""What the benchmarks share: the time and memory of a command with all its children, and stock Kaldi. Needs Linux."""

import contextlib
import ctypes
import json
import os
import resource
import subprocess
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.engine.install import choose_engine
from tickerasr.work.jobs.child import ONE_THREAD

_SET_CHILD_SUBREAPER = 36


class Measured(NamedTuple):
    seconds: float
    gigabytes: float  # the peak of the summed resident sizes
    output: str
    cpu_seconds: float


def measure(*command: object, env: Mapping[str, str] = {}, timeout: float = 3600) -> Measured:
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as log:
        cpu_before = _cpu_of_ended()
        started = time.perf_counter()
        peak = 0
        process = subprocess.Popen(list(map(str, command)), stdout=output, stderr=log, env={**os.environ, **env})
        while process.returncode is None:
            peak = max(peak, _resident(process.pid))
            if time.perf_counter() - started > timeout:
                process.kill()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(0.2 if time.perf_counter() - started > 2 else 0.01)
        seconds = time.perf_counter() - started
        output.seek(0)
        log.seek(0)
        if process.returncode:
            raise TickerAsrError(f"{command[0]} failed: {log.read()[-2000:]}")
        return Measured(seconds, peak / 1e9, output.read(), _cpu_of_ended() - cpu_before)


def _cpu_of_ended() -> float:
    """Of all descendants. A worker that outlives its parent is adopted, or its time would be lost."""
    ctypes.CDLL(None).prctl(_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    with contextlib.suppress(ChildProcessError):
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _resident(pid: int) -> int:
    try:
        own = int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
        children = [
            int(child) for path in Path(f"/proc/{pid}/task").glob("*/children") for child in path.read_text().split()
        ]
    except OSError:
        return 0
    return own + sum(map(_resident, children))


def stock_kaldi(action: str, task: Mapping[str, object], features: Mapping[str, np.ndarray]) -> Any:
    """Run one of stock_kaldi.py's functions on one core."""
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "task.json").write_text(json.dumps(task, default=str))
        np.savez(Path(folder) / "features.npz", **features)  # type: ignore[arg-type]
        command = choose_engine("pykaldi").python, Path(__file__).with_name("stock_kaldi.py"), action
        return json.loads(measure(*command, f"{folder}/task.json", f"{folder}/features.npz", env=ONE_THREAD).output)

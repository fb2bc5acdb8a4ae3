"""What the benchmarks share: the time and memory of a command with all its children. Memory needs Linux."""

import contextlib
import os
import subprocess
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from tickerasr.errors import TickerAsrError


class Measured(NamedTuple):
    seconds: float
    gigabytes: float  # the peak of the summed resident sizes
    output: str


def measure(*command: object, env: Mapping[str, str] = {}, timeout: float = 3600) -> Measured:
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as log:
        started, peak = time.perf_counter(), 0
        process = subprocess.Popen(list(map(str, command)), stdout=output, stderr=log, env={**os.environ, **env})
        while process.returncode is None:
            peak = max(peak, _resident(process.pid))
            if time.perf_counter() - started > timeout:
                process.kill()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(0.2)
        seconds = time.perf_counter() - started
        output.seek(0)
        log.seek(0)
        if process.returncode:
            raise TickerAsrError(f"{command[0]} failed: {log.read()[-2000:]}")
        return Measured(seconds, peak / 1e9, output.read())


def _resident(pid: int) -> int:
    try:
        own = int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
        children = [
            int(child) for path in Path(f"/proc/{pid}/task").glob("*/children") for child in path.read_text().split()
        ]
    except OSError:
        return 0
    return own + sum(map(_resident, children))

"""What we ask of Slurm's commands, with stand-ins for them. test_asr runs the real ones."""

import os
import signal
import subprocess
import sys
import time

SUBMIT = """
import pathlib
from tickerasr.cli.script import run
from tickerasr.jobs.runner import Jobs
run(lambda: Jobs(1, "slurm").run(abs, [(1,)], pathlib.Path("log/abs")))
"""
STAND_INS = {
    "sbatch": "cat >/dev/null; echo sbatch >>calls; echo '7;other'",
    "squeue": 'echo "squeue $* [$SQUEUE_PARTITION]" >>calls; echo CLUSTER: other; echo 7_0',
    "scancel": 'echo "scancel $*" >>calls',
}


def test_a_hangup_cancels_the_job_on_its_own_cluster(tmp_path):
    for name, script in STAND_INS.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    calls = tmp_path / "calls"
    calls.touch()
    environment = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}", "SQUEUE_PARTITION": "gpu"}
    with subprocess.Popen(
        [sys.executable, "-c", SUBMIT],
        cwd=tmp_path,
        env=environment,
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),
    ) as process:
        try:
            deadline = time.monotonic() + 60
            while "squeue" not in calls.read_text() and time.monotonic() < deadline:
                time.sleep(0.1)
            process.send_signal(signal.SIGHUP)
            assert process.wait(60) == 128 + signal.SIGHUP
        finally:
            process.kill()
    first, asked, *_, last = calls.read_text().splitlines()
    assert first == "sbatch"
    assert asked.endswith("--jobs=7 --clusters=other []")
    assert last == "scancel --clusters=other 7"

"""What we ask of Slurm's commands, with stand-ins for them. test_asr runs the real ones."""

import errno
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tickerasr.errors import TickerAsrError
from tickerasr.work.jobs import slurm
from tickerasr.work.jobs.runner import Jobs

SUBMIT = """
import pathlib
from tickerasr.cli.script import run
from tickerasr.work.jobs.runner import Jobs
run(lambda: Jobs(1, "slurm").run(abs, [(1,)], pathlib.Path("log/abs")))
"""
STAND_INS = {
    "sbatch": "cat >/dev/null; echo sbatch >>calls; echo '7;other'",
    "squeue": 'echo "squeue $* [$SQUEUE_PARTITION]" >>calls; echo CLUSTER: other; echo 7_0',
    "scancel": 'echo "scancel $*" >>calls',
}

# A cluster of one array. It waits, for the reason in the file `reason`, until squeue has been asked about it 7 times.
TAKE = 'cat >job; for a; do case $a in --job-name=*) echo "${a#*=}" >name;; esac; done; : >asked; echo sbatch >>calls'
QUEUE = """
case "$*" in *--name=*) case "$*" in *"--name=$(cat name)"*) ;; *) exit;; esac;; *--jobs=7*) ;; *) exit;; esac
[ -f job ] || exit 0
echo >>asked
if [ "$(wc -l <asked)" -lt 7 ]; then echo "7_[0%1] $(cat reason)"; exit; fi
SLURM_ARRAY_TASK_ID=0 sh job; rm job
"""
TIMED_OUT = "echo 'error: Socket timed out on send/recv operation' >&2; exit 1"


def install(folder, scripts):
    for name, script in scripts.items():
        (folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / name).chmod(0o755)


@pytest.fixture
def cluster(tmp_path, monkeypatch, in_tmp_path):
    def run(sbatch=f"{TAKE}; echo 7", squeue=QUEUE, reason="Priority", function=abs, argument=-1):
        install(tmp_path, STAND_INS | {"sbatch": sbatch, "squeue": squeue})
        (tmp_path / "reason").write_text(reason)
        return Jobs(1, "slurm").run(function, [(argument,)], tmp_path / "log" / "job")

    (tmp_path / "slurm.conf").write_text("--file-wait=0.03\n")
    monkeypatch.setenv("TICKERASR_CONF", str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(slurm, "_POLL", 0.01)
    monkeypatch.setattr(slurm, "_QUEUE_POLL", 0.0)
    return run


def calls():
    return Path("calls").read_text().splitlines()


@pytest.mark.parametrize(
    "printed",
    [
        r"Welcome to the cluster; 3 nodes are down\n7\n",
        r"7\nCore hours left: 1200\n",
        r"Unit\351s restantes :\n1200\n\n7\r\n2026\n",
        r"Submitted batch job 7\n",
        r"\033[1mQueued as 7\033[0m\n",
    ],
)
def test_a_job_is_followed_whatever_a_site_prints_around_its_id(cluster, capsys, printed):
    assert cluster(f"{TAKE}; printf '{printed}'") == [1]
    assert calls() == ["sbatch"] and not capsys.readouterr().err


def test_a_job_that_was_taken_though_sbatch_timed_out_is_not_submitted_again(cluster):
    assert cluster(f"{TAKE}; {TIMED_OUT}") == [1]
    assert calls() == ["sbatch"]


def test_a_job_that_was_lost_when_sbatch_timed_out_is_submitted_again(cluster, capsys):
    assert cluster(f"{TAKE}; if mkdir once; then rm job; {TIMED_OUT}; fi; echo 7") == [1]
    assert calls().count("sbatch") == 2 and "Socket timed out" in capsys.readouterr().err


def test_a_refusal_and_a_controller_that_never_answers_end_the_run(cluster):
    with pytest.raises(TickerAsrError, match=r"refused.*invalid partition"):
        cluster(f"{TAKE}; echo invalid partition specified >&2; exit 1")
    assert calls() == ["sbatch"]
    with pytest.raises(TickerAsrError, match=r"does not answer.*Socket timed out"):
        cluster(TIMED_OUT, TIMED_OUT)


def test_a_live_job_outlasts_the_silence_of_squeue(cluster, capsys):
    assert cluster(squeue=f'echo >>silent; if [ "$(wc -l <silent)" -lt 9 ]; then {TIMED_OUT}; fi\n{QUEUE}') == [1]
    assert calls() == ["sbatch"] and capsys.readouterr().err.count("squeue does not answer") == 1


@pytest.mark.parametrize("reason", ["PartitionTimeLimit", "QOSMaxWallDurationPerJobLimit", "AssocMaxMemPerJob"])
def test_a_job_that_can_never_start_is_cancelled_with_its_reason(cluster, reason):
    with pytest.raises(TickerAsrError, match=f"{reason}.*conf/slurm.conf"):
        cluster(reason=reason)
    assert calls() == ["sbatch", "scancel 7"]


@pytest.mark.parametrize("reason", ["QOSMaxJobsPerUserLimit", "ReqNodeNotAvail, Reserved for maintenance"])
def test_a_job_that_may_yet_start_is_waited_for_with_its_reason(cluster, capsys, reason):
    assert cluster(reason=reason) == [1]
    assert capsys.readouterr().err.count(reason) == 1


FLAKY = """
import os, pathlib
from unittest import mock
from tickerasr.files import read_bytes

def read(how):
    reader, number = how
    if os.path.exists("failed"):
        return "whole"
    pathlib.Path("failed").touch()
    with mock.patch("builtins.open", side_effect=OSError(number, os.strerror(number), "feats.ark")):
        return open("job") if reader == "plain" else read_bytes(pathlib.Path("job"))
"""


@pytest.mark.parametrize("reader", ["plain", "ours"])
def test_a_stale_handle_is_tried_again_and_a_missing_file_is_not(cluster, reader):
    Path("flaky_reader.py").write_text(FLAKY)
    read = __import__("flaky_reader").read
    assert cluster(function=read, argument=(reader, errno.ESTALE)) == ["whole"]
    assert calls().count("sbatch") == 2
    Path("failed").unlink()
    with pytest.raises(TickerAsrError, match="No such file"):
        cluster(function=read, argument=(reader, errno.ENOENT))
    assert calls().count("sbatch") == 3


def test_a_hangup_cancels_the_job_on_its_own_cluster(tmp_path):
    install(tmp_path, STAND_INS)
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

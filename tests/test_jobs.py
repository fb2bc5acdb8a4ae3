import os
import signal
import time

import pytest

from tickerasr.errors import TickerAsrError
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.step import Step


def make(out, inputs, settings=1, part=""):
    """Run a step, and say whether it had to."""
    step = Step(out, inputs, settings, part)
    if step.is_current():
        return False
    with step.building() as draft:
        (draft / (part or "result")).write_text(str(settings))
    return True


def test_a_step_is_redone_when_something_changed_and_only_then(tmp_path):
    source, out = tmp_path / "in" / "file", tmp_path / "out"
    source.parent.mkdir()
    source.write_text("one")
    assert make(out, [source.parent])
    assert not make(out, [source.parent])
    os.utime(source, (time.time() + 9,) * 2)
    assert not make(out, [source.parent])
    source.write_text("two")
    assert make(out, [source.parent])
    assert make(out, [source.parent], settings=2)
    (out / "result").unlink()
    assert make(out, [source.parent], settings=2)


def test_later_steps_inside_a_directory_do_not_make_it_stale(tmp_path):
    make(tmp_path / "model", [])
    assert make(tmp_path / "user", [tmp_path / "model"])
    make(tmp_path / "model" / "graph", [])
    assert not make(tmp_path / "user", [tmp_path / "model"])
    assert make(tmp_path / "model", [], part="extra")
    assert not make(tmp_path / "model", [])
    assert (tmp_path / "model" / "result").exists()


def test_a_failed_step_keeps_the_old_output_and_is_not_trusted(tmp_path):
    make(tmp_path / "out", [])
    with pytest.raises(RuntimeError), Step(tmp_path / "out", [], 2).building() as draft:
        (draft / "result").write_text("half")
        raise RuntimeError
    assert (tmp_path / "out" / "result").read_text() == "1"
    assert make(tmp_path / "out", [], settings=2)


def test_a_step_never_replaces_files_that_are_not_its_own(tmp_path):
    (tmp_path / "mine.txt").write_text("precious")
    with pytest.raises(TickerAsrError, match="no step wrote"):
        make(tmp_path, [])
    assert (tmp_path / "mine.txt").exists()


def test_jobs_return_in_order_with_kaldi_style_logs(tmp_path):
    assert Jobs(2).run(divmod, [(n, 3) for n in range(5)], tmp_path / "JOB log" / "div") == [
        divmod(n, 3) for n in range(5)
    ]
    lines = (tmp_path / "JOB log" / "div.5.log").read_text().splitlines()
    assert lines[1].startswith("# Started at") and lines[-1].startswith("# Ended (code 0)")


def test_a_failed_job_shows_its_log_and_the_next_array_works(tmp_path):
    with pytest.raises(TickerAsrError, match=r"(?s)job 2 failed: ZeroDivisionError.*div\.2\.log"):
        Jobs(2).run(divmod, [(1, 1), (1, 0)], tmp_path / "div")
    with pytest.raises(TickerAsrError, match="killed by signal 9"):
        Jobs(2).run(signal.raise_signal, [(signal.SIGKILL,)], tmp_path / "kill")
    assert Jobs(2).run(abs, [(-1,), (-2,)], tmp_path / "abs") == [1, 2]

"""What a run says while it works, and folders as users have them. The speech is synthetic."""

import os
import pty
import subprocess
import time

import numpy as np
import pytest

from helpers import ROOT, sh
from test_repeats import talk
from tickerasr import progress
from tickerasr.files import read_json, write_json, write_lines
from tickerasr.harvest.biased import groups, text_of
from tickerasr.harvest.loose import Line, write_loose, write_showings
from tickerasr.harvest.videos import for_each_video
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.media.audio import write_wav
from tickerasr.media.folders import AUDIO_SUFFIXES, files_in
from tickerasr.runs.costs import Job, disk_bytes, plan
from tickerasr.runs.effort import Effort
from tickerasr.runs.progress import Phase, RunProgress
from tickerasr.runs.speeds import Speeds
from tickerasr.timed.spans import Span
from tickerasr.timed.words import Cue, srt_lines
from tickerasr.work import step as steps
from tickerasr.work.jobs.runner import Jobs

PHASES = [
    Phase(1, "stage 1", "first", 100),
    Phase(1, "exp/a", "second", 300),
    Phase(1, "exp/b", "seldom", 500, is_likely=False),
    Phase(2, "stage 2", "last", 600),
]


def watched(tmp_path, *events):
    tracker = RunProgress(PHASES, tmp_path)
    for at, kind, value in events:
        name = value if kind != "begin" else ascii(value if value.startswith("stage") else str(tmp_path / value))
        tracker.see(f"{at} {kind} {name}")
    return tracker


def test_the_time_left_follows_the_plan_and_then_the_pace(tmp_path):
    at_first = watched(tmp_path, (0, "begin", "stage 1")).position(40)
    assert (at_first.share, at_first.stage_left, at_first.run_left) == (0.1, 360, 960)
    slowly = watched(tmp_path, (0, "begin", "stage 1"), (320, "begin", "exp/a")).position(320)
    assert (slowly.doing, slowly.stage_left, slowly.run_left) == ("second", 600, 1800)
    resumed = watched(tmp_path, (0, "begin", "stage 1"), (1, "begin", "stage 2")).position(1)
    assert (resumed.share, resumed.run_left) == (0, 600)
    assert watched(tmp_path, (0, "begin", "exp/b")).position(0).stage_left == 500


def test_one_long_item_shows_its_own_progress(tmp_path):
    tracker = watched(tmp_path, (0, "begin", "exp/a"), (0, "expect", 1000), (10, "advance", 100), (20, "advance", 150))
    tracker.see("12.0 adv13.0 advance")
    assert str(tracker.position(1000)).startswith("[#####...............]  25%  50 min left, 60 min in all")


def test_a_phase_that_outlasts_its_forecast_is_never_shown_as_done(tmp_path):
    tracker = watched(tmp_path, (0, "begin", "stage 2"))
    positions = [tracker.position(now) for now in range(0, 5000, 100)]
    assert all(each.share < 1 and each.stage_left > 0 for each in positions)
    assert [each.share for each in positions] == sorted(each.share for each in positions)


def test_the_forecast_follows_the_job_and_the_machine():
    job = Job(10, 0, 60, 10, 60, 0, 0, 768, 2)

    def seconds(job, speeds=Speeds()):  # noqa: B008
        return sum(phase.seconds for phase in plan(job, speeds) if phase.is_likely)

    usual = seconds(job)
    assert seconds(job, Speeds(2, 2 * Speeds().encoding)) == pytest.approx(2 * usual, rel=0.02)
    assert seconds(job._replace(jobs=8)) < seconds(job._replace(new_hours=1)) < usual
    assert seconds(job._replace(picture_hours=10)) > usual
    assert seconds(job._replace(annotated_hours=10)) < usual
    assert seconds(job._replace(effort=Effort.QUICK)) < usual < seconds(job._replace(effort=Effort.BEST))
    few, many = ({each.mark: each.seconds for each in plan(job._replace(jobs=n), Speeds())} for n in (2, 40))
    assert few["exp/nnet_member0"] / 20 < many["exp/nnet_member0"] < few["exp/nnet_member0"] / 2
    assert many["stage 5"] < few["stage 5"]
    assert disk_bytes(job, 7) > 10 * (0.115e9 + 0.276e9) > disk_bytes(job._replace(encoder_width=0), 4)


def test_a_terminal_gets_one_line_that_is_drawn_again_and_then_cleared(tmp_path):
    write_json(tmp_path / "forecast.json", {"phases": [phase._asdict() for phase in PHASES]})
    write_lines(tmp_path / ".events", [f"{time.time() - 40} begin 'stage 1'"])
    ours, its = pty.openpty()
    command = [ROOT / ".venv" / "bin" / "python", ROOT / "utils" / "show_progress.py", tmp_path]
    with subprocess.Popen(command, stderr=its) as process:
        shown = b""
        while shown.count(b"(first)") < 2:
            shown += os.read(ours, 999)
        process.terminate()
    shown += os.read(ours, 999)
    assert b"6 min left, 16 min in all" in shown and b"\n" not in shown and shown.endswith(b"\r\033[K")


def test_warnings_of_one_kind_are_grouped_and_the_log_has_each(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv(progress.LOG, str(tmp_path / "run.log"))
    monkeypatch.setenv(progress.SAID, str(tmp_path / "said"))
    remarks = [progress.Remark(f"/v/{at}.ts", f"warning: /v/{at}.ts: stops at {at} s.") for at in range(40)]
    remarks.append(progress.Remark("/v/x.ts", "warning: /v/x.ts: has no sound."))
    for _ in range(2):
        progress.tell_by_kind(remarks)
        progress.say("a detail")
    first, rest, other = capsys.readouterr().err.splitlines()
    assert (first, other) == (remarks[0].message, remarks[-1].message) and "Likewise 39 more files: 1.ts, 2.ts" in rest
    log = (tmp_path / "run.log").read_text()
    assert all(log.count(remark.message) == 1 for remark in remarks) and "a detail" in log


def subtitled(path, seed):
    write_wav(path, [talk(seed)])
    write_lines(path.with_suffix(".srt"), srt_lines([Cue(1, 3, ["Bugün hava çok güzel."])]))


def read_folder(base, *options, **more):
    return sh(ROOT / "run.sh", "--videos", "in", "--lang", "tr", "--work", "w", *options, cwd=base, **more)


@pytest.mark.slow
def test_bad_files_cost_only_themselves_and_a_new_day_leaves_the_old_alone(tmp_path):
    subtitled(tmp_path / "in" / "mon" / "news.wav", 1)
    subtitled(tmp_path / "in" / "cut.wav", 2)
    os.truncate(tmp_path / "in" / "cut.wav", 200_000)
    (tmp_path / "in" / "empty.mp4").touch()
    (tmp_path / "in" / "junk.mp3").write_bytes(b"not a sound" * 99)
    (tmp_path / "in" / "gone.mkv").symlink_to("nowhere")
    first = read_folder(tmp_path, "--stop-stage", 2).stderr
    assert "Found 5 recordings" in first and "3 unreadable" in first
    assert first.index("Forecast") < first.index("stage 1")
    assert all(f"skipping {tmp_path / 'in' / name}" in first for name in ("empty.mp4", "junk.mp3", "gone.mkv"))
    assert "stories from" not in first and "2 stories from" in (tmp_path / "w" / "run.log").read_text()
    stamp = tmp_path / "w" / "exp" / "text" / "subtitles" / "news" / ".done"
    written = stamp.stat().st_mtime_ns

    subtitled(tmp_path / "in" / "tue" / "news.wav", 3)
    assert "3 stories from" in read_folder(tmp_path, "--stop-stage", 2, "--verbose", "true").stderr
    recordings = DataDir.read(tmp_path / "w" / "data" / "read").recordings
    assert recordings["news"].endswith("mon/news.wav") and len(recordings) == 3
    assert stamp.stat().st_mtime_ns == written


def test_a_run_that_the_disk_cannot_hold_stops_before_any_work(tmp_path):
    subtitled(tmp_path / "in" / "a.wav", 1)
    read_folder(tmp_path, "--stage", 3, "--stop-stage", 2)
    record = tmp_path / "w" / ".inventory.json"
    write_json(record, {key: [1e11, *header[1:]] for key, header in read_json(record).items()})
    done = read_folder(tmp_path, check=False)
    assert done.returncode == 1 and "GB free" in done.stderr and "--check-disk false" in done.stderr
    assert "stage 1" not in done.stderr


def fails_on_b(draft, name):
    return [str(1 / (name != "b"))][:0]


def test_a_fault_of_ours_costs_one_file_and_is_tried_again(tmp_path, capsys):
    def attempt(function):
        work = {name: (steps.Step(tmp_path / name, []), name) for name in "abc"}
        return list(for_each_video(function, work, {name: f"{name}.ts" for name in work}, "", Jobs(1, "inline")))

    assert attempt(fails_on_b) == ["a", "c"]
    assert "skipping b.ts: tickerasr failed on it (ZeroDivisionError)" in capsys.readouterr().err
    assert attempt(lambda draft, name: []) == ["a", "b", "c"]


def test_linked_folders_are_followed_once(tmp_path):
    for path in ("in/a.wav", "elsewhere/b.wav", "in/.hidden/c.wav"):
        write_wav(tmp_path / path, [np.zeros(9)])
    for name, target in {"more": "elsewhere", "again": "elsewhere", "loop": "in"}.items():
        (tmp_path / "in" / name).symlink_to(tmp_path / target)
    assert [path.name for path in files_in(tmp_path / "in", AUDIO_SUFFIXES)] == ["a.wav", "b.wav"]


def test_a_large_file_is_read_for_its_digest_once_and_again_when_it_changes(tmp_path, monkeypatch):
    monkeypatch.setenv(steps.DIGESTS, str(tmp_path / "digests"))
    read = []
    real = steps.sha256
    monkeypatch.setattr(steps, "sha256", lambda path: read.append(path) or real(path))
    video = tmp_path / "a.ts"
    video.write_bytes(bytes(5 << 20))
    before = {steps.digest(video) for _ in range(3)}
    video.write_bytes(b"x" * (6 << 20))
    assert len(before) == 1 and steps.digest(video) not in before and len(read) == 2


def test_a_day_long_recording_is_heard_in_parts_with_the_text_of_each(tmp_path):
    segments = DataDir([Utterance(f"day-p{at:05d}", "day", "day", 600 * at, 600 * at + 600) for at in range(144)])
    lines = [Line([f"hour{at}"], [Span(3600 * at + 1000, 3600 * at + 1005)]) for at in range(24)]
    write_loose(segments, {"day": [line.words for line in lines]}, {"day": ["day"]}, tmp_path)
    write_showings("day", lines, tmp_path)
    parts = list(groups(segments, 120))
    assert [u for part in parts for u in part] == segments.utterances and len(parts) == 12
    assert text_of(parts[3], segments, tmp_path) == [["hour6"], ["hour7"], ["hour8"]]
    assert len(text_of(segments, segments, tmp_path)) == 24

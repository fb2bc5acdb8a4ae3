"""Files that stand alone: transcripts, language models, pictures and temporary sound."""

import argparse
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

from helpers import STORED
from tickerasr.cli import locate, train_lm
from tickerasr.cli.transcripts import Output
from tickerasr.errors import TickerAsrError
from tickerasr.media.audio import fill_wav, read_audio, write_wav
from tickerasr.work.outputs.scratch import scratch_sound
from tickerasr.work.outputs.single import remember_output


def transcribe(recording, out, text, overwrite=False):
    output = Output.of(argparse.Namespace(out=out, format=None, overwrite=overwrite), "text", [recording])
    (name,) = output.stems
    output.write(name, [f"{text} in {out}"])


def texts(folder):
    return {path.name: path.read_text().split()[0] for path in folder.iterdir()}


@pytest.fixture
def days(tmp_path):
    for day in ("mon", "tue"):
        write_wav(tmp_path / day / "interview.wav", [np.zeros(99)])
    return tmp_path / "mon" / "interview.wav", tmp_path / "tue" / "interview.wav"


def test_a_refusal_names_a_cache_that_cannot_be_written(days, tmp_path, monkeypatch):
    monkeypatch.setenv("TICKERASR_CACHE", str(days[1] / "cache"))
    transcribe(days[0], tmp_path / "talk.txt", "monday")
    with pytest.raises(TickerAsrError, match="Set TICKERASR_CACHE"):
        transcribe(days[0], tmp_path / "talk.txt", "monday")


def test_a_file_in_place_of_the_folder_is_refused_before_the_work(days):
    with pytest.raises(TickerAsrError, match="needs a folder"):
        Output.of(argparse.Namespace(out=days[1], format=None, overwrite=False), "text", [days[0]])


def test_recordings_of_one_name_keep_a_transcript_each(days, tmp_path):
    mon, tue = days
    (tmp_path / "disk").mkdir()
    (out := tmp_path / "tx").symlink_to("disk")
    for recording, text in ((mon, "mon"), (tue, "tue"), (tue, "tue2"), (mon, "mon2")):
        transcribe(recording, out, text)
    assert texts(tmp_path / "disk") == {"interview.txt": "mon2", "interview-2.txt": "tue2"}
    write_wav(mon, [np.ones(99)])
    transcribe(mon, out, "wed")
    assert texts(out) == {"interview.txt": "mon2", "interview-2.txt": "tue2", "interview-3.txt": "wed"}


def test_a_transcript_of_an_earlier_release_may_be_of_any_recording(days, tmp_path):
    (out := tmp_path / "tx").mkdir()
    (out / "interview.txt").write_text(f"old in {out}")
    remember_output(out / "interview.txt")
    transcribe(days[1], out, "tue")
    assert texts(out) == {"interview.txt": "old", "interview-2.txt": "tue"}


def test_a_named_transcript_is_not_replaced_by_another_recordings(days, tmp_path):
    (out := tmp_path / "link.txt").symlink_to("real.txt")
    for text in ("mon", "mon2"):
        transcribe(days[0], out, text)
    with pytest.raises(TickerAsrError, match="made from something else"):
        transcribe(days[1], out, "tue")
    assert out.is_symlink() and (tmp_path / "real.txt").read_text().startswith("mon2")
    transcribe(days[1], out, "tue", overwrite=True)
    assert out.read_text().startswith("tue")


def test_only_our_own_language_model_is_replaced(tmp_path):
    (tmp_path / "text").write_text("one two three\n")
    command = [str(tmp_path / "text"), "--lang", "en", "--out", str(tmp_path / "lm.arpa")]
    for _ in range(2):
        train_lm.main(command)
    edited = (tmp_path / "lm.arpa").read_text().replace("three", "four")
    (tmp_path / "lm.arpa").write_text(edited)
    with pytest.raises(TickerAsrError, match="--overwrite"):
        train_lm.main(command)
    assert (tmp_path / "lm.arpa").read_text() == edited


def test_a_strip_does_not_replace_a_picture(tmp_path):
    (tmp_path / "photo.png").write_text("mine")
    with pytest.raises(TickerAsrError, match="--overwrite"):
        locate.main(["never-opened.mp4", "--strip", str(tmp_path / "photo.png")])


def test_a_killed_transcribe_leaves_no_sound(tmp_path):
    write_wav(tmp_path / "long.wav", [np.random.default_rng(0).normal(0, 999, 16000)] * 600)
    (temporary := tmp_path / "tmp").mkdir()
    command = [sys.executable, "-m", "tickerasr", "transcribe", "--model", STORED / "model", tmp_path / "long.wav"]

    def has_a_copy(pid):
        try:
            files = [f"/proc/{pid}/fd/{name}" for name in os.listdir(f"/proc/{pid}/fd")]
            return any(os.readlink(f).startswith(str(temporary)) and os.stat(f).st_size > 1e6 for f in files)
        except FileNotFoundError:
            return False

    with subprocess.Popen(command, env=os.environ | {"TMPDIR": str(temporary)}, start_new_session=True) as process:
        while not has_a_copy(process.pid):
            assert process.poll() is None
            time.sleep(0.005)
        os.killpg(process.pid, signal.SIGKILL)
    assert not [path for path in temporary.rglob("*") if path.is_file() and path.stat().st_size > 1000]


@pytest.mark.parametrize("is_linux", [True, False])
def test_temporary_sound_can_be_resampled_and_what_a_kill_left_is_swept(tmp_path, monkeypatch, is_linux):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    if not is_linux:
        monkeypatch.setattr("tickerasr.work.outputs.scratch._OPEN_FILES", str(tmp_path / "absent"))
        (tmp_path / "tickerasr-sound-left").write_text("RIFF")
    with scratch_sound() as sound:
        fill_wav(sound, [np.zeros(8000)], 8000, "call")
        with scratch_sound():
            assert len(read_audio(sound)) == 16000
    assert not list(tmp_path.iterdir())

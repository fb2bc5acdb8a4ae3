"""Runs that are killed, or that fill the disk."""

import json
import os
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest

from helpers import ROOT, sh, write_confs
from tickerasr.harvest.review.answers import CORRECTED, SPEECH, UNUSABLE, Answer, Clip, answers_path, append
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.languages.language import load_language
from tickerasr.studies.demonstration.speech import spoken_data
from tickerasr.studies.demonstration.voices import TEST_VOICES


def kill_within(command, work, step):
    """Start the run, and kill it and all its jobs once `step` has begun to write its output.

    A step that writes within a few milliseconds may be seen only once it has finished.
    """
    draft = work / step
    draft = draft.with_name(f".{draft.name}.tmp")
    with subprocess.Popen(list(map(str, command)), stderr=subprocess.DEVNULL, start_new_session=True) as process:
        deadline = time.monotonic() + 600
        while not draft.exists() and not (work / step).exists():
            assert process.poll() is None and time.monotonic() < deadline, f"{step} never began"
            time.sleep(0.002)
        os.killpg(process.pid, signal.SIGKILL)
    sh("flock", "--timeout", "60", work / ".lock", "true")


def model_of(work):
    return json.loads((work / "model" / "model.json").read_text()), json.loads((work / "results.json").read_text())


@pytest.fixture(scope="module")
def killed(demo, tmp_path_factory):
    """The demonstration's command, whose last word is its work directory, and the model that it ended with."""
    work = tmp_path_factory.mktemp("killed")
    command = [ROOT / "run.sh", "--conf", demo.parent / "conf", "--nj", 2, "--work", work]
    steps = "rendered exp/strips/bulletin02 exp/readings/bulletin02 data/spoken exp/heard2 exp/sat exp/tri/graph_small"
    for stage, step in enumerate((*steps.split(), "model")):
        # Each run first finishes the stage that the last one died in.
        kill_within([*command, "--stage", max(stage - 1, 0)], work, step)
    sh(*command, "--stage", 7, timeout=900)
    return command, model_of(work)


def test_a_run_killed_in_each_stage_ends_as_one_that_was_not(demo, killed):
    assert killed[1] == model_of(demo)


@pytest.mark.slow
def test_the_run_after_a_review_scores_on_its_clips_and_never_trains_on_them(killed):
    command, _ = killed
    work = command[-1]
    train = DataDir.read(work / "data" / "train")
    typed = list(train)[::10]
    for u in typed:
        clip = Clip(SPEECH, u.recording, u.start, u.end, "")
        append([Answer.about(clip, CORRECTED, u.text, Path(train.recordings[u.recording]))], answers_path(work))
    bad = next(u for u in DataDir.read(work / "data" / "verbatim") if u.id not in {each.id for each in typed})
    clip = Clip(SPEECH, bad.recording, bad.start, bad.end, bad.text)
    append([Answer.about(clip, UNUSABLE, "", work / "audio" / bad.recording / "sound.wav")], answers_path(work))
    sh(ROOT / "local" / "find_answers.py", "--lang", "tr", work)
    shutil.rmtree(work / "review")
    messages = sh(*command, "--stage", 4, timeout=900).stderr
    assert f"Found {len(typed) + 1} answers" in messages and "on the clips that a listener typed out" in messages
    for name in ("harvested", "verbatim", "train", "dev"):
        assert bad.id not in {u.id for u in DataDir.read(work / "data" / name)}
    assert len(DataDir.read(work / "data" / "reviewed")) == len(typed) > 2
    assert not {u.text for u in typed} & {u.text for u in DataDir.read(work / "data" / "train")}
    assert 0 < model_of(work)[1]["reviewed"]["wer"] < 90


@pytest.mark.slow
def test_training_survives_a_kill_and_a_full_disk(tmp_path):
    conf = write_confs(tmp_path / "conf", demo="--train-sentences=20 --test-sentences=2")
    whole, work = tmp_path / "whole", tmp_path / "work"
    command = [ROOT / "run.sh", "--recipe", "asr", "--conf", conf, "--nj", "1", "--stop-stage", "2", "--work"]
    sh(*command, whole)
    for step in ("data/part1", "exp/mono"):
        kill_within([*command, work], work, step)
    before = {path: path.read_bytes() for path in (work / "data").rglob("*") if path.is_file()}

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000))

    done = sh(*command, work, preexec_fn=small_disk, check=False)
    assert done.returncode and "Free some space" in done.stderr and not (work / "exp" / "mono").exists()
    assert all(path.read_bytes() == content for path, content in before.items())
    sh(*command, work)
    for name in ("final.mdl", "decode_main_test/lat.1.gz", "decode_main_test/result.json"):
        assert (work / "exp" / "mono" / name).read_bytes() == (whole / "exp" / "mono" / name).read_bytes()


def test_synthetic_speech_does_not_depend_on_what_its_process_said_before(tmp_path):
    for name, text in (("first", "hava güzel"), ("between", "yarın yağmur var"), ("again", "hava güzel")):
        spoken_data([text], load_language("tr"), TEST_VOICES, tmp_path / name, tmp_path / name)
    first, again = (next((tmp_path / name).rglob("*.wav")).read_bytes() for name in ("first", "again"))
    assert first == again

"""Held-out speech shapes neither the models nor their weights, as the recipes wire the steps together."""

import shutil

import pytest

from helpers import ROOT, sh
from tickerasr.files import read_json, write_json
from tickerasr.formats.datadir import DataDir, Utterance
from tickerasr.formats.tables import write_table
from tickerasr.recipe.final_model import Finisher, Lm
from tickerasr.recipe.work import Work

RECORDINGS = [f"r{number}" for number in range(9)]
BY_PEOPLE = RECORDINGS[:4]


def story(recording, number):
    """The first of each of the people's recordings is read again in one other."""
    name = (
        f"script{BY_PEOPLE.index(recording) // 2}" if recording in BY_PEOPLE and number == 0 else f"{recording}{number}"
    )
    text = " ".join(f"{name}{letter}" for letter in "abcdefghij")
    return Utterance(f"{recording}-{number:05d}-001", recording, recording, 5 * number, 5 * number + 4, text)


def test_the_recipe_divides_its_harvest_so_that_no_text_is_shared_and_no_machines_is_held_out(tmp_path):
    data = tmp_path / "data"
    stories = [story(recording, number) for recording in RECORDINGS for number in range(9)]
    DataDir(stories, {name: str(tmp_path / f"{name}.wav") for name in RECORDINGS}).write(data / "harvested")
    machines = [name for name in RECORDINGS if name not in BY_PEOPLE]
    write_table(data / "spoken" / "machine_written", dict.fromkeys(machines, "its name says so"))
    # With no sound to train on, the stage ends soon after the division.
    options = "--videos", "gone", "--lang", "tr", "--work", tmp_path, "--stage", 5, "--stop-stage", 5
    sh(ROOT / "run.sh", *options, cwd=tmp_path, check=False)
    parts = train, dev, test = [DataDir.read(data / name) for name in ("train", "dev", "test")]
    assert sorted(u.id for part in parts for u in part) == [u.id for u in stories]
    assert sum(len({u.text for u in part}) for part in parts) == len({u.text for u in stories})
    assert {u.recording for u in (*dev, *test)} <= set(BY_PEOPLE) < {u.recording for u in (*train, *test)}


def by_the_shell(work):
    script = '. "$1/utils/recipe.sh"; data=$2/data exp=$2/exp; evaluate mono toy'
    sh("bash", "-ec", script, ROOT / "run.sh", ROOT, work, cwd=ROOT)


def by_the_finisher(work):
    finisher = Finisher(Work(work, "tr", ROOT), "mono", "toy", work / "exp" / "mono", work / "data" / "lang_toy")
    finisher._evaluate("mono", Lm("toy"))


@pytest.mark.slow
@pytest.mark.parametrize("evaluate", [by_the_shell, by_the_finisher])
def test_the_test_set_is_scored_with_whatever_weights_the_development_set_has(
    tones, portable, tmp_path, monkeypatch, evaluate
):
    for name, value in {"ENGINE": "portable", "NJ": "1"}.items():
        monkeypatch.setenv(f"TICKERASR_{name}", value)
    ignored = shutil.ignore_patterns("graph")
    model = shutil.copytree(tones.system("mono", portable)[1], tmp_path / "exp" / "mono", ignore=ignored)
    shutil.copytree(tones.folder / "lang", tmp_path / "data" / "lang_toy")
    for part, start in (("dev", 0), ("test", 3)):
        tones.test.subset(tones.test.utterances[start : start + 3]).write(tmp_path / "data" / part)
    evaluate(tmp_path)
    tuned, tested = (model / f"decode_toy_{part}" / "result.json" for part in ("dev", "test"))
    weights = {"lm_weight": 3, "insertion_penalty": 0.25}  # off the grid, so that no tuning could choose them
    write_json(tuned, read_json(tuned) | weights)
    evaluate(tmp_path)
    assert read_json(tested).items() >= weights.items()

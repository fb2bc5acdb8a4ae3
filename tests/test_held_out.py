"""Held-out speech shapes neither the models nor their weights, as the recipes wire the steps together."""

import random
import shutil

import pytest

from helpers import ROOT, sh
from tickerasr.files import read_json, read_lines, write_json
from tickerasr.harvest import division
from tickerasr.harvest.holdout import hold_out
from tickerasr.harvest.self_labelling import SelfTrainingOptions
from tickerasr.harvest.unspoken import gather_unspoken
from tickerasr.harvest.untranscribed import gather_untranscribed
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.tables import read_table, write_table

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
    dropped = read_table(data / "test" / "dropped")
    assert sorted([*dropped, *(u.id for part in parts for u in part)]) == [u.id for u in stories] and len(dropped) == 1
    assert test.by_recording().keys().isdisjoint(u.recording for u in (*train, *dev))
    assert sum(len({u.text for u in part}) for part in parts) == len({u.text for u in stories})
    assert {u.recording for u in (*dev, *test)} <= set(BY_PEOPLE) < {u.recording for u in (*train, *test)}


def bulletins(names, length=12, seconds=4):
    """Each opens with the same nine words."""
    texts = [
        "good evening and welcome to the news at nine",
        *(" ".join(f"{{0}}{at}w{n}" for n in range(9)) for at in range(length)),
    ]
    return [
        Utterance(f"{name}-{at:05d}-001", name, name, 9 * at, 9 * at + seconds, text.format(name))
        for name in names
        for at, text in enumerate(texts)
    ]


def divide(folder, utterances):
    DataDir(utterances, {u.recording: f"/{u.recording}.wav" for u in utterances}).write(folder / "all")
    parts = (folder / name for name in ("all", "train", "test"))
    division.divide(*parts, ("recording", "story"), 0.1, whole_scripts=True)
    return list(read_lines(folder / "test" / "held_out"))


def test_nothing_of_a_held_out_recording_is_learnt_though_it_shares_a_greeting(tmp_path):
    names = [f"day{number}" for number in range(10)]
    data = tmp_path / "data"
    (held,) = divide(data, bulletins(names))
    train, test = (DataDir.read(data / part) for part in ("train", "test"))
    assert train.by_recording().keys() == set(names) - {held} and len(train) == 9 * 13
    assert test.by_recording().keys() == {held} and len(test) == 12
    # What was shown but not harvested, and the speech between the harvested utterances.
    spoken = bulletins(names, length=30, seconds=8)
    for part in ("spoken", "loose"):
        DataDir(spoken, {name: f"/{name}.wav" for name in names}).write(data / part)
    test.write(data / "dev")
    gather_unspoken(tmp_path)
    assert {word[:4] for word in (data / "unspoken" / "text.txt").read_text().split()} == set(names) - {held}
    assert DataDir.read(gather_untranscribed(tmp_path, 2)).by_recording().keys() == set(names) - {held}
    assert not (gather_untranscribed(tmp_path, SelfTrainingOptions().max_ratio) / "utt2spk").exists()


def test_the_list_outlasts_new_recordings_and_a_harvest_that_lacks_one(tmp_path):
    names = [f"day{number}" for number in range(30)]
    first = divide(tmp_path, bulletins(names[:10]))
    assert divide(tmp_path, bulletins(names[:17])) == first
    assert set(divide(tmp_path, bulletins(names))) > set(first)
    assert set(divide(tmp_path, bulletins(sorted(set(names) - set(first))))) > set(first)


def test_two_harvests_of_the_same_recordings_hold_out_the_same_ones():
    rng = random.Random(0)
    utterances = bulletins([f"day{number}" for number in range(20)])
    harvests = [DataDir([u for u in utterances if rng.random() < share]) for share in (1, 0.9, 0.8, 0.7)]
    assert len({frozenset(hold_out(each, 0.1, "recording").held.by_recording()) for each in harvests}) == 1


def test_a_recording_that_is_most_of_the_speech_or_a_scrap_of_it_is_no_test_set():
    assert (
        hold_out(DataDir(bulletins(["long"], 200) + bulletins(["a", "b"], 1)), 0.1, "recording", "story").unit
        == "story"
    )


def test_a_step_that_fails_in_the_harvest_stops_the_run(tmp_path):
    options = "--videos", "gone", "--lang", "tr", "--work", tmp_path, "--stage", 4, "--stop-stage", 4
    done = sh(ROOT / "run.sh", *options, cwd=tmp_path, check=False)
    assert done.returncode == 1 and done.stderr.count("error:") == 1 and "data/spoken" in done.stderr


def evaluate(work):
    script = '. "$1/utils/recipe.sh"; data=$2/data exp=$2/exp; evaluate mono toy'
    sh("bash", "-ec", script, ROOT / "run.sh", ROOT, work, cwd=ROOT)


@pytest.mark.slow
def test_the_test_set_is_scored_with_whatever_weights_the_development_set_has(tones, portable, tmp_path, monkeypatch):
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

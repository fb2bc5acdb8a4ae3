"""When a step may go on from what it has, and how training is shared among jobs."""

from dataclasses import replace

import numpy as np
import pytest

from helpers import write_confs
from tickerasr.harvest.division import divide
from tickerasr.kaldi.formats.arrays import read_arrays, write_arrays
from tickerasr.kaldi.formats.basis import Basis
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.speech.nnet.rounds import average, next_round
from tickerasr.work.step import Step

TAPES = [Utterance(f"{name}-1", name, name, 0, 600, "ari") for name in "abcdefghij"]


@pytest.fixture
def grown(tmp_path, monkeypatch):
    """From the first six tapes."""
    monkeypatch.setenv("TICKERASR_CONF", str(write_confs(tmp_path / "conf", growth="--max-growth=0.5")))
    for tape in TAPES:
        (tmp_path / tape.recording).write_text("sound")

    def basis(tapes, settings="usual"):
        return Basis.of(DataDir(tapes, {u.recording: str(tmp_path / u.recording) for u in tapes}), settings)

    with Step(tmp_path / "out", []).building() as draft:
        basis(TAPES[:6]).write(draft)
    return lambda *arguments: basis(*arguments).grown_from(tmp_path / "out")


def test_only_additions_up_to_the_limit_let_it_go_on(grown, tmp_path):
    assert grown(TAPES[:8]).added == {"g", "h"}
    assert not grown(TAPES[:6]).marks and not grown(TAPES) and not grown(TAPES[1:8]) and not grown(TAPES[:8], "others")
    assert not grown([replace(TAPES[0], text="mana"), *TAPES[1:8]])
    (tmp_path / "a").write_text("restored sound")
    assert not grown(TAPES[:8])


def test_growth_counts_from_when_it_was_last_made_anew(grown, tmp_path):
    growth = grown(TAPES[:9])
    with Step(tmp_path / "out", []).building() as draft:
        growth.basis.write(draft)
    assert grown(TAPES[:9]).added == set() and not grown(TAPES)


@pytest.mark.parametrize("setting", ["--max-growth=0", "--max-growth=0.5 --min-minutes=61"])
def test_a_setting_has_it_start_anew(grown, tmp_path, setting):
    write_confs(tmp_path / "conf", growth=setting)
    assert not grown(TAPES[:7])


@pytest.mark.parametrize(("total", "most"), [(1, 1), (3, 4), (75, 8), (450, 1), (1034, 4), (350_000, 40)])
def test_the_rounds_take_each_batch_once(total, most):
    taken, counts = [], [0]
    while len(taken) < total:
        shares = next_round(len(taken), total, counts[-1], most)
        assert all(shares) and max(map(len, shares)) <= 300
        taken += [number for share in shares for number in share]
        counts.append(len(shares))
    assert sorted(taken) == list(range(total)) and counts[1] == 1 and (total < 100 or max(counts) == most)


def test_checkpoints_are_averaged_and_their_counts_stay_whole(tmp_path):
    paths = [tmp_path / f"{at}.npz" for at in range(3)]
    for at, path in enumerate(paths):
        write_arrays(path, {"0": np.full(2, at, np.float32), "1": np.array(7)})
    average(paths, tmp_path / "mean.npz")
    weights, count = read_arrays(tmp_path / "mean.npz").values()
    assert weights.tolist() == [1, 1] and weights.dtype == np.float32 and count.dtype.kind == "i"


def test_held_out_speech_stays_as_it_is_and_an_added_rereading_of_it_is_not_learnt(grown, tmp_path):
    def divided(tapes):
        with Step(tmp_path / "all", []).building() as draft:
            DataDir(tapes, {u.recording: str(tmp_path / u.recording) for u in tapes}).write(draft)
        divide(tmp_path / "all", tmp_path / "rest", tmp_path / "held", ["story"], 0.15, whole_scripts=True)
        return [DataDir.read(tmp_path / part).utterances for part in ("rest", "held")]

    tapes = [replace(u, text=" ".join(f"{u.recording}{at}" for at in range(9))) for u in TAPES]
    rest, held = divided(tapes[:7])
    again = replace(tapes[8], text=held[0].text)
    assert divided([*tapes[:8], again]) == [[*rest, tapes[7]], held]

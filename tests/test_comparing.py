"""Comparing scored systems, and choosing among them."""

from dataclasses import dataclass

import pytest

from helpers import ROOT, sh
from test_error_rates import HEARD, SAID
from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, write_json, write_lines
from tickerasr.kaldi.lattice.paths import Weights
from tickerasr.runs import final_model
from tickerasr.runs.final_model import Finisher, Gmm
from tickerasr.speech.recognition.choosing import choose
from tickerasr.speech.recognition.lang_dir import Lm
from tickerasr.speech.recognition.scoring import ScoreOptions, steadiest

GARBLED = ["wasiykiman", "rimay"]  # fewer wrong words than HEARD, and more wrong letters
WORSE = ["wasi", "yki", "rin"]


def scored(folder, heard, count=40):
    """A scored decode directory of utterances that all say SAID. `heard` are the first ones' words."""
    rows = {f"u{at:02d}": heard[at] if at < len(heard) else SAID for at in range(count)}
    details = folder / "scoring_kaldi"
    write_lines(details / "test_filt.txt", (" ".join([key, *SAID]) for key in rows))
    write_lines(details / "penalty_0.0" / "9.txt", (" ".join([key, *words]) for key, words in rows.items()))
    write_json(folder / "result.json", {})
    return folder


def test_a_gain_comes_with_its_interval(tmp_path):
    scored(tmp_path / "old", [HEARD] * 20)
    scored(tmp_path / "new", [HEARD] * 5)
    sh(ROOT / "utils" / "write_results.py", "--note=a test", "old=old", "new:old=new", "results.json", cwd=tmp_path)
    row = read_json(tmp_path / "results.json")["new"]
    assert (row["gain"], row["baseline"]) == (75, "old")
    assert 50 < row["gain_interval"][0] < 75 < row["gain_interval"][1] < 96


@pytest.mark.parametrize(
    ("rival", "wins", "wins_surely"),
    [
        ([HEARD] * 8, True, True),
        ([HEARD] * 19, True, False),
        ([SAID] * 20 + [HEARD] * 18, True, False),
        ([GARBLED] * 20, True, False),
        ([HEARD] * 20, False, False),
        ([HEARD] * 30, False, False),
    ],
)
def test_the_fewest_errors_win_but_a_favourite_must_be_surely_beaten(tmp_path, rival, wins, wins_surely):
    rivals = {"rival": scored(tmp_path / "rival", rival), "last": scored(tmp_path / "last", [HEARD] * 20)}
    assert (choose(rivals) == "rival") == wins
    assert (choose(rivals, favourite="last") == "rival") == wins_surely


def test_a_few_utterances_are_never_sure_and_other_ones_are_refused(tmp_path):
    rivals = {"rival": scored(tmp_path / "rival", [], 5), "last": scored(tmp_path / "last", [HEARD] * 5, 5)}
    assert choose(rivals, favourite="last") == "last"
    with pytest.raises(TickerAsrError, match="other utterances"):
        choose(rivals | {"last": scored(tmp_path / "last", [HEARD] * 5)}, favourite="last")


def test_a_recipe_finds_the_choice_in_a_file(tmp_path):
    scored(tmp_path / "a", [HEARD] * 19)
    scored(tmp_path / "b", [HEARD] * 20)
    sh(ROOT / "utils" / "choose_system.py", "--favourite=2", "1=a", "2=b", "kept", cwd=tmp_path)
    assert (tmp_path / "kept").read_text() == "2\n"


@dataclass
class Scripted:
    """In place of decoding: what each system hears under each LM."""

    heard: dict

    def tune(self, trials):
        return {each: scored(each.decoded("dev"), self.heard[each.model.name, each.lm.name]) for each in trials}

    evaluate = tune


@pytest.mark.parametrize(
    ("gmm_hears", "kept", "is_sure"),
    [([WORSE] * 20, "nnet", True), ([HEARD] * 21, "nnet", False), ([HEARD] * 5, "sat_final", True)],
)
def test_systems_are_compared_as_they_would_be_delivered(tmp_path, monkeypatch, capsys, gmm_hears, kept, is_sure):
    """As in Kichwa, the GMM wins under the word LM, which is not the one that it would get."""
    delivered = []
    monkeypatch.setattr(Finisher, "_train", lambda *_: tmp_path / "nnet")
    monkeypatch.setattr(final_model, "make_model", lambda _, graph, *__, **___: delivered.append(graph))
    heard = {("sat", "full"): [], ("nnet", "full"): [WORSE] * 30, ("nnet", "words"): [WORSE] * 25}
    heard |= {("sat", "words"): [WORSE] * 25, ("sat", "both"): gmm_hears, ("nnet", "both"): [HEARD] * 20}
    full, *lms = (Lm(tmp_path / f"lang_{name}") for name in ("full", "both", "words"))
    rows = Finisher(tmp_path, None, Scripted(heard), lms, tmp_path, tmp_path)(Gmm(tmp_path / "sat", full))
    assert rows.in_model == kept and rows.folders.keys() == {"nnet_same_lm", "nnet", kept}
    assert delivered == [rows.folders[kept].with_name("graph_both")]
    assert ("too little speech to tell" not in capsys.readouterr().err) == is_sure


def test_only_many_words_take_the_weights_far_from_the_usual_ones():
    options, usual = ScoreOptions(), Weights(18, 0.0)
    rates = {each: 30 + abs(each.lm - 28) / 5 + abs(each.penalty + 1) for each in options.grid}
    assert steadiest(options, rates, usual, 260) in [Weights(lm, 0.0) for lm in (18, 19, 20)]
    assert steadiest(options, rates, usual, 50_000) == steadiest(options, rates, None, 260) == Weights(28, -1.0)

"""Comparing scored systems."""

import json

from helpers import ROOT, sh
from tickerasr.files import write_lines


def scored(folder, heard, said="a b c d"):
    """A scored decode directory of 40 utterances. `heard` are the first ones' words."""
    rows = {f"u{at:02d}": heard[at] if at < len(heard) else said for at in range(40)}
    write_lines(folder / "scoring_kaldi" / "test_filt.txt", (f"{key} {said}" for key in rows))
    write_lines(folder / "scoring_kaldi" / "penalty_0.0" / "9.txt", (f"{key} {text}" for key, text in rows.items()))
    marks = {
        key: ["C" if a == b else "S" for a, b in zip(said.split(), rows[key].split(), strict=True)] for key in rows
    }
    write_lines(folder / "scoring_kaldi" / "wer_details" / "per_utt", (f"{k} op {' '.join(marks[k])}" for k in rows))
    (folder / "result.json").write_text(json.dumps({"wer": sum(each.count("S") for each in marks.values()) / 1.6}))


def test_a_gain_comes_with_its_interval(tmp_path):
    scored(tmp_path / "old", ["a b x x"] * 20)
    scored(tmp_path / "new", ["a b c x"] * 10)
    (tmp_path / "results.json").write_text('{"old": {}, "new": {}}')
    sh(ROOT / "utils" / "compare_results.py", "--row", "new", "new", "old", "old", "results.json", cwd=tmp_path)
    row = json.loads((tmp_path / "results.json").read_text())["new"]
    assert row["gain"] == 75 and 55 < row["gain_interval"][0] < 75 < row["gain_interval"][1] < 95


def test_an_earlier_round_is_kept_only_if_it_is_surely_better(tmp_path):
    for name, wrong in {"clear": 2, "lucky": 19, "last": 20}.items():
        scored(tmp_path / name, ["a b c x"] * wrong)
    choose = ROOT / "utils" / "best_model.py", tmp_path / "{}"
    assert sh(*choose, "lucky", "last").stdout.strip() == "lucky"
    assert sh(*choose, "lucky", "last", "--prefer-last").stdout.strip() == "last"
    assert sh(*choose, "clear", "last", "--prefer-last").stdout.strip() == "clear"

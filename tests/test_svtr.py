import json

import pytest

from helpers import ROOT, sh


@pytest.mark.slow
def test_the_papers_experiments_run_and_training_helps(tmp_path):
    (tmp_path / "svtr.conf").write_text(
        "--train-words=150\n--dev-words=50\n--test-words=60\n--multipliers=5,9\n--lm-ngrams=4000\n--lattice-beam=1\n"
    )
    sh(
        ROOT / "egs" / "svtr" / "run.sh",
        "--conf",
        ".",
        "--work",
        "w",
        "--conditions",
        "clean",
        cwd=tmp_path,
        timeout=1500,
    )
    results = json.loads((tmp_path / "w" / "results.json").read_text())
    assert all("cer" in row for row in results.values())
    rates = {name: row["wer"] for name, row in results.items()}
    # A word is 1.6 points. These have 5 to 7%, against 41% with no LM and 67% before training.
    for model in ("baseline_5", "baseline_1.25", "semi_5", "semi_1.25"):
        assert rates[f"clean/{model}/lm_6"] < 12
    assert rates["clean/baseline_5/lm_6"] < rates["clean/baseline_5/lm_0"] < rates["clean/bootstrap/lm_0"]
    assert rates["clean/tickerasr"] < 2
    assert "Character confusions" in (tmp_path / "w" / "tables.md").read_text()

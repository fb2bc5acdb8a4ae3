"""tickerasr score."""

import json

import pytest

from timed_samples import eaf, textgrid

RIGHT = eaf(('TIER_ID="tx"', [(1, 2, "Kaytaka rurani."), (2, 3, "Shuk ruray xxx, kaytaka.")]))


def score(cli, *paths, lang="qug"):
    return json.loads(cli("score", *paths, "--lang", lang, "--format", "json").stdout)


@pytest.mark.parametrize(
    ("name", "draft"),
    [
        ("a.txt", "a kay taka rurani shuk rurai kay taka\n"),
        ("a.srt", "1\n00:00:01,000 --> 00:00:03,000\nkay taka rurani shuk rurai kay taka\n"),
        ("a.TextGrid", textgrid(A=[(1, 3, "kay taka rurani shuk rurai kay taka"), (7, 9, "not annotated yet")])),
        ("a.ctm", "".join(f"a 1 1.5 0.1 {w} 0.9\n" for w in ["kay", "taka", "rurani", "shuk", "rurai", "kay", "taka"])),
    ],
)
def test_any_format_is_scored_where_the_reference_has_text(cli, tmp_path, name, draft):
    (tmp_path / "a.eaf").write_text(RIGHT)
    (tmp_path / name).write_text(draft)
    result = score(cli, tmp_path / "a.eaf", tmp_path / name)
    assert (result["words"], result["wer"], result["cer"]) == (5, 100, round(100 / 29, 2))
    assert result["letter_confusions"] == [{"reference": "y", "hypothesis": "i", "count": 1}]
    assert {"reference": "kaytaka", "hypothesis": "kay taka", "count": 1} in result["confusions"]


def test_folders_are_paired_by_name_and_tones_count(cli, tmp_path):
    files = {"right/a.txt": "Ó:nen ne.", "right/b.txt": "tsi", "right/c.txt": "kí:", "heard/a.auto.txt": "ónen ne"}
    for name, text in (files | {"heard/b.txt": "tsi"}).items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    done = cli("score", tmp_path / "right", tmp_path / "heard", "--lang", "moh")
    assert "WER 33.33%" in done.stdout and "ó:nen → ónen" in done.stdout and "c.txt" in done.stderr
    (tmp_path / "empty").mkdir()
    assert (
        "Name them alike" in cli("score", tmp_path / "right", tmp_path / "empty", "--lang", "moh", check=False).stderr
    )

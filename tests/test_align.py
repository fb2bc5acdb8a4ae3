"""tickerasr align."""

import itertools
import json

import pytest
from praatio import textgrid

from helpers import STORED, say_into
from tickerasr.harvest.aligning import matches

SAID = "bugün hava güzel. yarın yağmur var"


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    return say_into(tmp_path_factory.mktemp("sound") / "a.wav", SAID, pause=0.8)


def test_words_and_phones_get_times_and_unspoken_text_none(cli, sound, tmp_path):
    (tmp_path / "a.txt").write_text("Birinci bölüm başlıyor.\nBugün hava güzel. Yarın yağmur var!\n")
    command = "align", "--model", STORED / "model", sound, tmp_path / "a.txt"
    result = json.loads(cli(*command, "--format", "json").stdout)
    assert (result["text"], result["missing"]) == (SAID.replace(".", ""), ["birinci bölüm başlıyor"])
    assert 0.7 < result["words"][0]["start"] < 0.9
    for word in result["words"]:
        phones = word["phones"]
        assert (phones[0]["start"], phones[-1]["end"]) == (word["start"], word["end"])
        assert all(first["end"] == second["start"] for first, second in itertools.pairwise(phones))
    cli(*command, "--out", tmp_path / "a.TextGrid")
    grid = textgrid.openTextgrid(str(tmp_path / "a.TextGrid"), includeEmptyIntervals=False)
    assert "".join(entry.label for entry in grid.getTier("phones").entries[:5]) == "bugün"


def test_another_text_is_refused(cli, sound, tmp_path):
    (tmp_path / "a.txt").write_text("Meclis yeni bütçeyi kabul etti. Bakan istifa etmedi.\n")
    done = cli("align", "--model", STORED / "model", sound, tmp_path / "a.txt", check=False)
    assert done.returncode == 1 and "was not heard" in done.stderr and not done.stdout


def test_passages_match_in_any_order_and_stray_words_do_not():
    first, second = list("abcdefg"), list("hijklmn")
    places = matches([*second, *"1234567", "z", *"7654321", *first], [*first, *second, *"!!!!!!!z"])
    assert places == {at: at + 7 for at in range(7)} | {at + 22: at for at in range(7)}


def test_transcribe_writes_the_file_that_out_names(cli, sound, tmp_path):
    cli("transcribe", "--model", STORED / "model", sound, "--out", tmp_path / "talk.srt")
    assert (tmp_path / "talk.srt").read_text().startswith("1\n00:00:00,")

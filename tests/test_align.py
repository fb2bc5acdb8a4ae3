"""tickerasr align."""

import itertools
import json
import re
import shutil

import pytest
from praatio import textgrid

from helpers import STORED, say_into
from tickerasr.harvest.aligning import matches
from tickerasr.timed.drafts import is_draft
from tickerasr.timed.timed_lines import parse_timed_lines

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


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.sbv", "0:00:01.000,0:00:03.000\nBugün hava güzel.\n\n0:00:03.000,0:00:05.000\nYarın yağmur var.\n"),
        ("a.txt", "Bugün hava gü-\nzel. Yarın yağ-\nmur var.\n"),
    ],
)
def test_neither_times_nor_halves_of_words_count_as_words(cli, sound, tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert "6 of its 6 words" in cli("align", "--model", STORED / "model", sound, tmp_path / name).stderr


def test_late_subtitles_get_new_times_and_stay_as_written(cli, sound, tmp_path):
    screens = [["ANNA: <i>Bugün hava", "güzel.</i>"], ["Yarın yağmur var!"], ["[müzik]"]]
    blocks = (
        f"{at + 1}\n00:00:1{2 * at},000 --> 00:00:1{2 * at + 1},500\n" + "\n".join(lines)
        for at, lines in enumerate(screens)
    )
    (tmp_path / "late.srt").write_text("\n\n".join(blocks))
    command = "align", "--model", STORED / "model", sound, tmp_path / "late.srt"
    words = json.loads(cli(*command, "--format", "json").stdout)["words"]
    written = cli(*command, "--keep-cues").stdout
    first, second, third = parse_timed_lines(written).parts[0].cues
    assert re.sub(".*-->.*", "", written).strip() == re.sub(".*-->.*", "", (tmp_path / "late.srt").read_text())
    assert (first.start, second.start) == (words[0]["start"], words[3]["start"]) and first.end <= second.start
    assert third.start == pytest.approx(second.start + 2) and second.end >= words[-1]["end"]
    assert "ANNA: Bugün hava\ngüzel." in cli(*command, "--keep-cues", "--format", "vtt").stdout


def test_a_persons_own_file_is_never_replaced_unasked(cli, sound, tmp_path):
    for name in ("talk.wav", "my talk (1).wav"):
        shutil.copy(sound, tmp_path / name)
    (tmp_path / "talk.srt").write_text("typed by hand")
    command = "transcribe", "--model", STORED / "model", "talk.wav"
    for _ in range(2):
        cli(*command, "my talk (1).wav", "--format", "srt", "--out", ".", cwd=tmp_path)
    assert {path.name for path in tmp_path.glob("*.srt")} == {"talk.srt", "talk.auto.srt", "my talk (1).srt"}
    assert is_draft(tmp_path / "my talk (1).srt")
    with open(tmp_path / "talk.auto.srt", "a") as corrected:
        corrected.write("a correction")
    train = "train-lm", "talk.auto.srt", "--lang", "tr", "--out", "talk.srt"
    for refused in ((*command, "--out", "talk.srt"), (*command, "--format", "srt", "--out", "."), train):
        assert "--overwrite" in cli(*refused, cwd=tmp_path, check=False).stderr
    assert (tmp_path / "talk.srt").read_text() == "typed by hand"
    cli(*command, "--out", "talk.srt", "--overwrite", cwd=tmp_path)
    assert "bugün" in (tmp_path / "talk.srt").read_text()

"""The cards of model/ and of an export."""

import os
import shutil
import time

import numpy as np
import pytest

from helpers import STORED
from tickerasr.files import read_json, write_json
from tickerasr.harvest.review.answers import CORRECTED, HARVEST, RIGHT, Answer, Clip, answers_path, append
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.tables import write_table
from tickerasr.languages.language import load_language
from tickerasr.languages.lm.sources import Kind, Source, write_sources
from tickerasr.media.audio import write_wav
from tickerasr.runs import model_dir, rows
from tickerasr.runs.export.card_parts import encoder_in
from tickerasr.runs.export.markdown import code, escaped
from tickerasr.runs.export.model_card import write_run_card
from tickerasr.runs.report.results import Reference
from tickerasr.speech.encoder.spec import EncoderSpec
from tickerasr.speech.recognition.bundle import Bundle
from tickerasr.speech.recognition.lang_dir import Lm

ODD_NAME = "<img>[a](b)"


def scored(folder, wer):
    figures = {"wer": wer, "cer": wer / 2, "interval": [wer - 1, wer + 1], "words": 200}
    write_json(folder / "result.json", figures | {"lm_weight": 10, "insertion_penalty": 0})


def make_model(work):
    system = work / "exp" / "tri"
    model_dir.make_model(Lm(work / "lang"), system, system / "decode_a_dev", load_language("tr"), work / "model")


def write_results(work, note, synthetic=False, **facts):
    folders = {name: work / "exp" / "tri" / f"decode_{kind}_test" for name, kind in (("other", "b"), ("kept", "a"))}
    if "listener" in facts:
        folders[facts["listener"]] = work / "exp" / "reviewed"
    rows.write_results(rows.Rows(folders, note=note, **facts), {}, work / "results.json", synthetic=synthetic)
    return (work / "model" / "README.md").read_text()


def review(work):
    for start, verdict in enumerate([RIGHT, RIGHT, RIGHT, CORRECTED]):
        clip = Clip(HARVEST, "news", start, start + 1, "hava güzel")
        append([Answer.about(clip, verdict, "hava soğuk", work / "news.wav")], answers_path(work))


@pytest.fixture
def work(tmp_path):
    """A run that is about to make its model."""
    system = shutil.copytree(STORED / "model", tmp_path / "exp" / "tri", ignore=shutil.ignore_patterns("model.json"))
    shutil.copytree(system, tmp_path / "lang")
    (tmp_path / "lang" / "README.md").write_text("as when an earlier model serves as the lang directory")
    for name, wer in {"a_dev": 11, "a_test": 22, "b_test": 33}.items():
        scored(system / f"decode_{name}", wer)
    shutil.copy(system / "decode.conf", system / "decode_a_dev")
    write_wav(tmp_path / "news.wav", [np.zeros(16000 * 90, np.int16)])
    names = "news", ODD_NAME
    utterances = [Utterance(f"u{at}", "s", name, 0, 90, "hava güzel", confidence=0.9) for at, name in enumerate(names)]
    DataDir(utterances, dict.fromkeys(names, str(tmp_path / "news.wav"))).write(tmp_path / "data" / "train")
    return tmp_path


def test_a_models_card_is_filled_in_by_the_results_and_changes_nothing_else(work, capsys):
    make_model(work)
    first = (work / "model" / "README.md").read_text()
    assert "Turkish (`tr`)" in first and "**not measured**" in first and "flatters it: 11.0% WER" in first
    manifest = read_json(work / "model" / "model.json")

    card = write_results(work, f"<b>the set in {work}/test")
    assert "**Measured:** 22.0% WER (95% interval 21.0 to 23.0) and 11.0% CER, in 200 words" in card
    assert r"The test: \<b\>the set in test." in card and str(work.parent) not in card
    assert "0.05 (3.0 minutes)" in card and f"(2): `{ODD_NAME}`, `news`." in card
    assert "**Nobody has checked this text.**" in card and "of the words" not in card
    assert "encoder: none" in card and "stay with their owners" in card and "synthetic" not in card

    make_model(work)
    assert "up to date" in capsys.readouterr().err
    assert read_json(work / "model" / "model.json") == manifest
    assert Bundle.read(work / "model").language.name == "Turkish"
    assert (work / "model" / "README.md").read_text() == card

    os.utime(work / "model" / "README.md", (time.time() + 600,) * 2)
    (work / "lang" / "notes").write_text("a changed input")
    make_model(work)
    assert "warning" not in capsys.readouterr().err
    assert (work / "model" / "README.md").read_text() == first


def test_a_card_says_when_a_figure_flatters_and_prefers_a_listeners(work):
    make_model(work)
    assert "**Its speech is synthetic" in write_results(work, "a voice", synthetic=True)
    card = write_results(work, "the reference is non-synthetic, which also chose nothing and flatters nobody")
    assert "speech is synthetic" not in card and "**Measured:** 22.0% WER" in card
    review(work)
    scored(work / "exp" / "reviewed", 44)
    card = write_results(work, "some videos", reference=Reference.HARVEST, listener="typed")
    assert card.index("listener: 44.0% WER") < card.index("**A flattering figure:** 22.0% WER")
    assert "Those hold 25.0% of the words" in card and "Nobody has checked" not in card


@pytest.mark.parametrize(
    ("note", "synthetic", "verdict"),
    [
        ("your videos; the reference is the ticker of held-out videos", False, "**A flattering figure:**"),
        (
            "your videos; the reference is the confirmed harvest of held-out videos, which flatters the model; "
            "the row reviewed is on clips from all of the speech, typed out by a listener",
            False,
            "**A flattering figure:**",
        ),
        ("the development set, which also chose the weights", False, "**A flattering figure:**"),
        ("your videos; the reference is non-synthetic", False, "**Measured:**"),
        ("synthetic speech under a rendered ticker", True, "**Measured:**"),
    ],
)
def test_results_that_earlier_releases_stored_give_right_cards(work, note, synthetic, verdict):
    shutil.copytree(STORED / "model", work / "model")
    stored = {"data": note, "synthetic": "synthetic" in note}
    write_json(work / "results.json", {"tri": {"wer": 5.0} | stored, "reviewed": {"wer": 9.0} | stored})
    write_run_card(work, "tri", work / "data" / "train")
    card = (work / "model" / "README.md").read_text()
    assert f"{verdict} 5.0% WER" in card and "listener: 9.0% WER" in card and "the row reviewed" not in card
    assert ("Its speech is synthetic" in card) == synthetic


def test_a_models_card_names_a_machines_text_and_what_its_lm_learnt_from(work):
    write_sources([Source(Kind.TEXT, ["letters.txt"], 1200, True), Source(Kind.WORDFREQ)], work / "lang" / "lm.arpa.gz")
    write_table(work / "data" / "spoken" / "machine_written", {"news": "its name says so"})
    make_model(work)
    card = write_results(work, "a test")
    assert "**A machine wrote the text** of 1 of the 2 utterances" in card and "They are from `news`." in card
    assert "the text `letters.txt`, 1,200 words" in card and "CC BY-SA 4.0" in card


def test_a_model_of_letters_gets_a_card(work):
    shutil.copytree(STORED / "letters", work / "model")
    write_json(work / "results.json", {"final": {"wer": 5.0, "data": "your recordings"}})
    write_run_card(work, "final", work / "data" / "train")
    card = (work / "model" / "README.md").read_text()
    assert "tickerasr spell" in card and "5.0% WER" in card


def test_an_exports_card_has_the_reviews_error_and_the_encoder(work, cli):
    def card():
        cli("export", work / "data" / "train", "--lang", "tr", "--format", "nemo", "--out", work / "out")
        return (work / "out" / "README.md").read_text()

    EncoderSpec("openai/whisper-small", "abc", "0", (1,)).write(work / "exp" / "encoder")
    before = card()
    assert "Turkish (`tr`)" in before and "0.05 (3.0 minutes)" in before and f"`{ODD_NAME}`" in before
    assert "`openai/whisper-small` at revision `abc`. Its licence is Apache-2.0." in before
    assert "**Nobody has checked" in before and "stay with their owners" in before and str(work) not in before
    review(work)
    after = card()
    assert "Those hold 25.0% of the words" in after and "Nobody has checked" not in after


@pytest.mark.parametrize(
    ("text", "licence"),
    [
        ("---\r\ntags:\r\n- audio\r\nlicense: cc-by-nc-4.0\r\n---\r\n", "cc-by-nc-4.0"),
        ("---\nlicense:\n- 'mit'\n---\n", "mit"),
        ("---\nlicense:\n- mit\n- cc-by-nc-4.0\n---\n", "**unknown**"),
        ("---\ntags: []\n---\nlicense: mit\n", "**unknown**"),
        (None, "**unknown**"),
    ],
)
def test_another_encoders_licence_is_read_from_its_own_card(tmp_path, text, licence):
    folder = tmp_path / "my files" / "whisper-small"
    folder.mkdir(parents=True)
    if text:
        (folder / "README.md").write_text(text)
    EncoderSpec(str(folder), "", "0", (1,)).write(tmp_path)
    assert encoder_in(tmp_path).startswith(f"a local folder, `whisper-small`. Its licence is {licence}")


def test_names_stay_text():
    assert code("`a``\n# <b>") == "``` `a`` # <b> ```"
    assert code("/home/me/news.wav") == "`news.wav`"
    assert escaped("![a](http://b) and/or *c*") == r"!\[a\](http\://b) and/or \*c\*"

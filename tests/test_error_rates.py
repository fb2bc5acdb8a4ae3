"""CER beside WER, in each kind of row."""

import sys

import pytest

from helpers import ROOT, sh
from tickerasr.files import read_json, write_json
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.lattice.wer import Errors, error_rates, gain
from tickerasr.runs.report.run import run_report
from tickerasr.studies.harvest_errors import harvest_result
from tickerasr.studies.lectures.comparison import SpeechErrors
from tickerasr.studies.sliding_text.evaluate import reading_result

SAID = ["wasiykiman", "risaq"]
HEARD = ["wasiyki", "man", "risak"]


def test_every_kind_of_row_counts_letters_without_spaces(tmp_path):
    write_json(tmp_path / "clip.json", [[word] for word in SAID])
    for row in (error_rates({"a": SAID}, {"a": HEARD}), reading_result(tmp_path / "clip.json", HEARD)):
        assert (row["wer"], row["cer"], row["words"]) == (150.0, 6.67, 2)
    lecture = SpeechErrors.between(SAID, HEARD) + SpeechErrors.between(SAID, SAID)
    assert (lecture.words.rate, lecture.characters.total, lecture.characters.words) == (75.0, 1, 30)


@pytest.mark.parametrize(
    ("text", "wer", "cer"),
    [("wasiman risaq", 0, 0), ("wasiman risak", 50, 8.33), ("paqarin wasi", 50, 27.27), ("siman risaq", 50, 20)],
)
def test_a_harvest_is_held_against_whole_words_of_the_truth(text, wer, cer):
    truth = DataDir([Utterance("a-1", "a", "a", 0, 5, "paqarin wasiman risaq mamaywan")])
    result = harvest_result(truth, DataDir([Utterance("a-h", "a", "a", 1, 3, text)]), str.split)
    assert (result["wer"], result["cer"]) == (wer, cer)


def test_the_table_and_the_report_show_it(tmp_path):
    write_json(tmp_path / "tri" / "result.json", error_rates({"a": SAID}, {"a": HEARD}))
    script = ROOT / "utils" / "write_results.py"
    printed = sh(
        sys.executable, script, "--note", "a test", f"tri={tmp_path / 'tri'}", tmp_path / "results.json"
    ).stdout
    assert read_json(tmp_path / "results.json")["tri"]["cer"] == 6.67
    assert all("CER %" in shown and "6.67" in shown for shown in (printed, run_report(tmp_path, "asr")))


def test_a_gain_has_an_interval_that_holds_0_only_if_the_systems_may_be_alike():
    before = {str(at): Errors(100, substitutions=10 + 2 * at) for at in range(20)}
    halved = {key: Errors(100, substitutions=each.total // 2) for key, each in before.items()}
    assert gain(before, halved) == (50, 50, 50)
    shuffled = dict(zip(before, reversed(before.values()), strict=True))
    assert gain(before, shuffled).low < gain(before, shuffled).percent == 0 < gain(before, shuffled).high

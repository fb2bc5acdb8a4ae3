"""Drafts and alignments as ELAN files and TextGrids. pympi and praatio read them. The speech is synthetic."""

import json
import re

import numpy as np
import pytest
import scipy
from praatio import textgrid

from helpers import STORED, say_into
from tickerasr.languages.documents.annotated import read_transcription
from tickerasr.languages.language import load_language
from tickerasr.media.audio import RATE, read_audio, write_wav
from tickerasr.timed.annotations.layout import utterances_of
from tickerasr.timed.words import Word
from timed_samples import textgrid as textgrid_of

MODEL = STORED / "model"
SAID = ["bugün hava güzel", "yarın yağmur var"]
TURKISH = load_language("tr")
OWN_FILE = """<?xml version="1.0" encoding="UTF-8"?>\r
<ANNOTATION_DOCUMENT AUTHOR="Ayşe" DATE="2026-01-01T00:00:00Z" FORMAT="3.0" VERSION="3.0"\r
xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="EAFv3.0.xsd">\r
<HEADER><MEDIA_DESCRIPTOR MEDIA_URL="file:///a.wav" MIME_TYPE="audio/x-wav" TIME_ORIGIN="500"/>\r
</HEADER><!-- mine -->\r
<TIME_ORDER><TIME_SLOT TIME_SLOT_ID="ts1" TIME_VALUE="0"/><TIME_SLOT TIME_SLOT_ID="ts2" TIME_VALUE="{middle}"/>\r
<TIME_SLOT TIME_SLOT_ID="ts3" TIME_VALUE="{end}"/></TIME_ORDER>\r
<TIER TIER_ID="ref" LINGUISTIC_TYPE_REF="ref" PARTICIPANT="Ali">\r
<ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a1" TIME_SLOT_REF1="ts1" TIME_SLOT_REF2="ts2"><ANNOTATION_VALUE/>\r
</ALIGNABLE_ANNOTATION></ANNOTATION>\r
<ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a2" TIME_SLOT_REF1="ts2" TIME_SLOT_REF2="ts3"><ANNOTATION_VALUE/>\r
</ALIGNABLE_ANNOTATION></ANNOTATION></TIER>\r
<TIER TIER_ID="tx" LINGUISTIC_TYPE_REF="line" PARENT_REF="ref">\r
<ANNOTATION><REF_ANNOTATION ANNOTATION_ID="a3" ANNOTATION_REF="a1"><ANNOTATION_VALUE>{first}</ANNOTATION_VALUE>\r
</REF_ANNOTATION></ANNOTATION>\r
<ANNOTATION><REF_ANNOTATION ANNOTATION_ID="a4" ANNOTATION_REF="a2"><ANNOTATION_VALUE>{second}</ANNOTATION_VALUE>\r
</REF_ANNOTATION></ANNOTATION></TIER>\r
<TIER TIER_ID="ft" LINGUISTIC_TYPE_REF="line" PARENT_REF="tx">\r
<ANNOTATION><REF_ANNOTATION ANNOTATION_ID="a5" ANNOTATION_REF="a4"><ANNOTATION_VALUE/></REF_ANNOTATION></ANNOTATION>\r
</TIER><LINGUISTIC_TYPE LINGUISTIC_TYPE_ID="ref" TIME_ALIGNABLE="true"/>\r
<LINGUISTIC_TYPE LINGUISTIC_TYPE_ID="line" TIME_ALIGNABLE="false" CONSTRAINTS="Symbolic_Association"/>\r
<CONSTRAINT DESCRIPTION="" STEREOTYPE="Symbolic_Association"/></ANNOTATION_DOCUMENT>\r
"""


@pytest.fixture(scope="module")
def elan():
    return pytest.importorskip("pympi", reason="Install it: tools/setup.sh tools/requirements-peers.txt").Elan.Eaf


@pytest.fixture
def sound(tmp_path):
    return say_into(tmp_path / "a #1.wav", ". ".join(SAID), pause=0.8)


def own_file(sound, first, second):
    end = 1000 * len(read_audio(sound)) // RATE
    path = sound.with_name("own.eaf")
    path.write_bytes(OWN_FILE.format(middle=end // 2 - 500, end=end - 500, first=first, second=second).encode())
    return path


def test_a_draft_has_linked_media_a_tier_for_the_speaker_and_words_beneath(cli, elan, sound, tmp_path):
    cli("transcribe", "--model", MODEL, sound, "--out", tmp_path / "drafts" / "t.eaf")
    draft = elan(tmp_path / "drafts" / "t.eaf")
    assert draft.media_descriptors[0]["RELATIVE_MEDIA_URL"] == "../a %231.wav"
    assert [name for name in draft.tiers if not draft.get_parameters_for_tier(name).get("PARENT_REF")] == ["Speaker 1"]
    utterances, words = (draft.get_annotation_data_for_tier(name) for name in ("Speaker 1", "Speaker 1 - words"))
    assert [text for _, _, text in utterances] == SAID and [text for _, _, text in words] == " ".join(SAID).split()
    assert all(any(a <= start < end <= b for a, b, _ in utterances) for start, end, _ in words)
    assert all(0 < float(row[2]) <= 1 for row in draft.get_annotation_data_for_tier("Speaker 1 - confidence"))
    order = re.findall(r"^    <(\w+)", (tmp_path / "drafts" / "t.eaf").read_text(), re.MULTILINE)
    assert list(dict.fromkeys(order)) == ["HEADER", "TIME_ORDER", "TIER", "LINGUISTIC_TYPE", "CONSTRAINT"]


@pytest.mark.parametrize("suffix", [".eaf", ".TextGrid"])
def test_only_the_annotations_that_were_changed_are_a_persons(cli, sound, suffix):
    path = sound.with_suffix(suffix)
    cli("transcribe", "--model", MODEL, sound, "--out", path)
    draft = path.read_text()
    for old, new, corrected in (
        (SAID[1], "Yarın kar var.", "Yarın kar var."),
        ('(?<=[>"])yağmur', "kar", "yarın kar var"),
    ):
        path.write_text(re.sub(old, new, draft))
        entries = read_transcription(path, TURKISH).entries
        assert [(entry.text, entry.is_draft) for entry in entries] == [(SAID[0], True), (corrected, False)]


def test_a_draft_that_another_program_saved_again_is_still_one(cli, elan, sound):
    cli("transcribe", "--model", MODEL, sound, "--out", sound.with_suffix(".eaf"))
    elan(sound.with_suffix(".eaf")).to_file(sound.with_name("again.eaf"))
    assert [entry.is_draft for entry in read_transcription(sound.with_name("again.eaf"), TURKISH).entries] == [True] * 2


@pytest.mark.parametrize("first", ["Bugün &amp; hava.", ""])
def test_into_fills_only_the_empty_annotations_of_speech(cli, sound, first):
    path = own_file(sound, first, "")
    cli("transcribe", "--model", MODEL, sound, "--into", path)
    entries = read_transcription(path, TURKISH).entries
    assert [entry.is_draft for entry in entries] == [not first, True]
    filled = re.sub(r"\r\n *<PROPERTY.*</PROPERTY>", "", path.read_bytes().decode())
    assert filled == own_file(sound, first or SAID[0], SAID[1]).read_bytes().decode()


@pytest.mark.parametrize("name", ["words", "Deutsch"])
def test_into_fills_an_empty_tier_of_speech_though_one_beneath_it_has_text(cli, sound, name):
    path = own_file(sound, "", "")
    text = path.read_text().replace('TIER_ID="ft"', f'TIER_ID="{name}"')
    path.write_text(text.replace('"a4"><ANNOTATION_VALUE/>', '"a4"><ANNOTATION_VALUE>morgen</ANNOTATION_VALUE>'))
    assert "2 of the 2 empty annotations in 'tx'" in cli("transcribe", "--model", MODEL, sound, "--into", path).stderr


def test_into_can_leave_the_file_alone_and_refuses_a_textgrid(cli, sound, tmp_path):
    path = own_file(sound, "", "")
    before = path.read_bytes()
    cli("transcribe", "--model", MODEL, sound, "--into", path, "--out", tmp_path / "copy.eaf")
    assert path.read_bytes() == before and SAID[1] in (tmp_path / "copy.eaf").read_text()
    (tmp_path / "a.TextGrid").write_text(textgrid_of(a=[(0, 2, "")]))
    refused = cli("transcribe", "--model", MODEL, sound, "--into", tmp_path / "a.TextGrid", check=False)
    assert "is not an ELAN file" in refused.stderr


def test_align_adds_words_and_phones_and_keeps_the_rest(cli, elan, sound, tmp_path):
    path = own_file(sound, "Bugün hava güzel.", "Yarın (laughs) yağmur var!")
    cli("align", "--model", MODEL, sound, path, "--out", tmp_path / "aligned.eaf")
    before, after = elan(path), elan(tmp_path / "aligned.eaf")
    assert all(
        after.get_annotation_data_for_tier(name) == before.get_annotation_data_for_tier(name) for name in before.tiers
    )
    words, phones = (after.get_annotation_data_for_tier(f"tx - {kind}") for kind in ("words", "phones"))
    assert [text for _, _, text in words] == " ".join(SAID).split() and 200 < words[0][0] < 400
    assert "".join(text for _, _, text in phones) == "".join(SAID).replace(" ", "")
    assert after.get_parameters_for_tier("tx - words")["PARENT_REF"] == "ref"
    assert read_transcription(tmp_path / "aligned.eaf", TURKISH).entries == read_transcription(path, TURKISH).entries


def test_align_does_so_for_a_textgrid_of_either_form(cli, sound, tmp_path):
    end = len(read_audio(sound)) / RATE
    (tmp_path / "long.TextGrid").write_text(textgrid_of(Ali=[(0, end / 2, SAID[0])], Eda=[(end / 2, end, SAID[1])]))
    textgrid.openTextgrid(tmp_path / "long.TextGrid", False).save(tmp_path / "short.TextGrid", "short_textgrid", True)
    for name in ("long", "short"):
        cli("align", "--model", MODEL, sound, tmp_path / f"{name}.TextGrid", "--out", tmp_path / f"{name}2.TextGrid")
        grid = textgrid.openTextgrid(tmp_path / f"{name}2.TextGrid", False)
        assert grid.tierNames == ("Ali", "Eda", "Ali - words", "Ali - phones", "Eda - words", "Eda - phones")
        assert [entry.label for entry in grid.getTier("Eda - words").entries] == SAID[1].split()


def test_each_channel_can_be_a_speaker(cli, tmp_path):
    first, second = (read_audio(say_into(tmp_path / "part.wav", text)) for text in SAID)
    left, right = np.r_[first, 0.1 * second], np.r_[0.1 * first, second]
    scipy.io.wavfile.write(tmp_path / "two.wav", RATE, np.c_[left, right].astype(np.int16))
    command = "transcribe", "--model", MODEL, "--speakers", "channels", "--format"
    words = json.loads(cli(*command, "json", tmp_path / "two.wav").stdout)["words"]
    assert [(word["speaker"], word["text"]) for word in words] == [
        (f"Channel {number}", word) for number, text in enumerate(SAID, 1) for word in text.split()
    ]
    assert [row.split()[7] for row in cli(*command, "rttm", tmp_path / "two.wav").stdout.splitlines()] == [
        "Channel_1",
        "Channel_2",
    ]
    assert f"<v Channel 2>{SAID[1]}" in cli(*command, "vtt", tmp_path / "two.wav").stdout
    write_wav(tmp_path / "one.wav", [left])
    assert "has no channels that differ" in cli(*command, "json", tmp_path / "one.wav", check=False).stderr


def test_an_utterance_is_short_and_one_speakers():
    words = [Word("a", at / 2, at / 2 + 0.45, 1, speaker="AB"[at >= 40]) for at in range(46)]
    utterances = utterances_of(words)
    assert [word for each in utterances for word in each] == words and len(utterances[-1]) == 6
    assert max(each[-1].end - each[0].start for each in utterances) <= 8

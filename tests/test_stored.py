"""What each format stored. test_transcribe and test_search open the first format's model and index."""

import hashlib
import json
import shutil

import pytest

from helpers import STORED, say_into
from test_reading import clip
from test_spelling import record
from tickerasr.errors import TickerAsrError
from tickerasr.pictures.reading.glyph_model import GlyphModel
from tickerasr.speech.recognition.bundle import Bundle
from tickerasr.speech.spelling.speller import Speller
from tickerasr.studies.demonstration.voices import TRAINING_VOICES
from tickerasr.work.step import Step

SECOND = STORED.with_name("format2")
THIRD = STORED.with_name("format3")  # over whisper-tiny


@pytest.mark.parametrize("stored", [STORED, SECOND], ids=lambda path: path.name)
def test_a_glyph_model_reads(cli, tmp_path, stored):
    video = clip(tmp_path / "news.mkv", ["Snow closed the road to the north", "Prices rose again"])
    assert "closed the road" in cli("read", video, "--lang", "en", "--model", stored / "glyphs").stdout


def test_a_model_with_a_network_and_rescoring_transcribes(cli, compute, tmp_path):
    said = "belediye başkanı dün akşam havalimanını"
    options = "--model", SECOND / "model", "--engine", compute.choice.name
    assert cli("transcribe", *options, say_into(tmp_path / "a.wav", said)).stdout == f"a {said}\n"


def test_a_model_over_an_encoder_transcribes(cli, compute, tmp_path):
    said = "izmirde geçen hafta seksen dört"
    options = "--model", THIRD / "model", "--engine", compute.choice.name
    assert cli("transcribe", *options, say_into(tmp_path / "a.wav", said)).stdout == f"a {said}\n"


@pytest.mark.parametrize(("query", "file", "time"), [("YAGMUR", "news", 12.5), ("الرئيس", "akhbar", 2)])
def test_an_index_of_the_second_format_is_searched(cli, tmp_path, query, file, time):
    index = shutil.copy(SECOND / "index.db", tmp_path)
    (hit,) = json.loads(cli("search", "--index", index, query, "--format", "json").stdout)["hits"]
    assert (hit["file"], hit["time"]) == (f"/archive/{file}.mp4", time)


@pytest.mark.parametrize("stored", [STORED, THIRD], ids=lambda path: path.name)
def test_a_letter_model_spells(cli, tmp_path, stored):
    record(tmp_path / "call.wav", "sos", TRAINING_VOICES[0], 7)
    assert cli("spell", "--model", stored / "letters", tmp_path / "call.wav").stdout == "call s o s\n"


def test_a_finished_step_of_a_work_directory_is_kept(tmp_path):
    (source := tmp_path / "text").write_text("a\n")
    (out := tmp_path / "out").mkdir()
    (out / "result").touch()
    signature = {"inputs": [hashlib.sha256(b"a\n").hexdigest()], "settings": [3]}
    (out / ".done").write_text(json.dumps({"format": 1, "signature": signature, "files": {}, "outputs": ["result"]}))
    assert Step(out, [source], [3]).is_current() and not Step(out, [source], [4]).is_current()


@pytest.mark.parametrize(("content", "message"), [('{"format": 99}', "newer tickerasr"), ("[]", "json: is damaged")])
@pytest.mark.parametrize(("name", "kind"), [("model", Bundle), ("glyphs", GlyphModel), ("letters", Speller)])
def test_a_newer_or_damaged_description_is_refused(tmp_path, name, kind, content, message):
    folder = shutil.copytree(STORED / name, tmp_path / name)
    (folder / f"{name}.json").write_text(content)
    with pytest.raises(TickerAsrError, match=message):
        kind.read(folder)


@pytest.mark.parametrize(
    ("part", "kind"),
    [("glyphs/words.txt", GlyphModel), ("glyphs/HCLG.fst", GlyphModel), ("letters/pause.gmm", Speller)],
)
def test_a_damaged_part_is_refused_by_name(tmp_path, part, kind):
    folder = shutil.copytree((STORED / part).parent, (tmp_path / part).parent)
    (tmp_path / part).write_bytes((STORED / part).read_bytes()[:100])
    with pytest.raises(TickerAsrError, match=f"{part}: is missing or damaged"):
        kind.read(folder)

"""Our own transcripts are no source of text until a person has corrected them."""

import shutil

import pysubs2
import pytest
from imageio_ffmpeg import get_ffmpeg_exe
from praatio import textgrid

from helpers import ROOT, STORED, say_into, sh
from tickerasr.files import read_lines
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.languages.language import load_language
from tickerasr.media.subtitles.choosing import has_annotations, written_subtitles
from tickerasr.timed.drafts import is_draft
from tickerasr.work.outputs.single import remember_output

TIMED = {"srt": ".srt", "vtt": ".vtt", "textgrid": ".TextGrid", "eaf": ".eaf"}
PERSONS = "1\n00:00:00,300 --> 00:00:02,000\nYollar açık.\n"


@pytest.fixture(scope="module")
def drafts(cli, tmp_path_factory):
    """A recording and what transcribe printed of it, which is not remembered as a file."""
    folder = tmp_path_factory.mktemp("drafts")
    sound = say_into(folder / "talk.wav", "bugün hava güzel")
    for form, suffix in (TIMED | {"text": ".txt"}).items():
        printed = cli("transcribe", "--model", STORED / "model", "--format", form, sound).stdout
        sound.with_suffix(suffix).write_text(printed)
    return sound


def is_a_source(sound):
    return written_subtitles(sound, load_language("tr")) or has_annotations(sound, load_language("tr"))


def beside(drafts, folder, name, suffix, text=None):
    folder.mkdir(exist_ok=True)
    (folder / f"{name}{suffix}").write_text(text or drafts.with_suffix(suffix).read_text())
    return shutil.copy(drafts, folder / f"{name}.wav")


@pytest.mark.parametrize("suffix", TIMED.values())
def test_a_draft_is_known_however_it_was_copied_until_a_word_is_changed(drafts, tmp_path, suffix):
    text = drafts.with_suffix(suffix).read_text()
    sound = beside(drafts, tmp_path, "renamed", suffix)
    for encoding, ending in (("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")):
        sound.with_suffix(suffix).write_text(text, encoding, newline=ending)
        assert not is_a_source(sound)
    sound.with_suffix(suffix).write_text(text.replace("güzel", "soğuk"))
    assert "güzel" in text and is_a_source(sound)


@pytest.mark.parametrize("suffix", TIMED.values())
def test_another_computer_knows_a_draft_by_its_seal(drafts, tmp_path, monkeypatch, suffix):
    monkeypatch.setenv("TICKERASR_CACHE", str(tmp_path))
    assert is_draft(drafts.with_suffix(suffix))


def test_a_draft_that_was_only_saved_again_is_still_one(drafts, tmp_path):
    for suffix in TIMED.values():
        lines = drafts.with_suffix(suffix).read_text().splitlines()
        (tmp_path / f"stripped{suffix}").write_text("\r\n".join(map(str.rstrip, lines)))
    for suffix in (".srt", ".vtt", ".ass"):
        pysubs2.load(drafts.with_suffix(".srt")).save(tmp_path / f"converted{suffix}")
    grid = textgrid.openTextgrid(drafts.with_suffix(".TextGrid"), includeEmptyIntervals=True)
    grid.save(tmp_path / "short.TextGrid", "short_textgrid", includeBlankSpaces=True)
    assert [path.name for path in tmp_path.iterdir() if not is_draft(path)] == []
    (tmp_path / "typed.srt").write_text("1\n00:00:00,123 --> 00:00:02,000\nbugün hava güzel\n")
    assert not is_draft(tmp_path / "typed.srt")


def test_ffmpeg_shows_nothing_of_the_seal(drafts):
    for suffix in (".srt", ".vtt"):
        shown = sh(get_ffmpeg_exe(), "-i", drafts.with_suffix(suffix), "-f", "ass", "-").stdout
        assert shown.splitlines()[-1].endswith("güzel")


def test_one_that_an_earlier_release_wrote_is_known_by_the_cache(tmp_path):
    (tmp_path / "old.srt").write_text("1\n00:00:00,310 --> 00:00:02,000\neski bir taslak\n\n")
    assert not is_draft(tmp_path / "old.srt")
    remember_output(tmp_path / "old.srt")
    assert is_draft(tmp_path / "old.srt")


def test_a_run_takes_only_what_a_person_wrote_or_corrected(drafts, tmp_path):
    for form, suffix in TIMED.items():
        beside(drafts, tmp_path / "in", form, suffix)
    beside(drafts, tmp_path / "in", "mended", ".srt", drafts.with_suffix(".srt").read_text().replace("güzel", "soğuk"))
    beside(drafts, tmp_path / "in", "both", ".vtt")
    beside(drafts, tmp_path / "in", "both", ".srt", PERSONS)
    done = sh(ROOT / "run.sh", "--videos", "in", "--lang", "tr", "--work", "w", "--stop-stage", 3, cwd=tmp_path)
    spoken = {each.recording: each.text for each in DataDir.read(tmp_path / "w" / "data" / "spoken")}
    assert spoken.keys() == {"both", "mended"} and spoken["both"] == "yollar açık" and "soğuk" in spoken["mended"]
    assert "nobody has corrected it" in done.stderr


def test_loose_text_leaves_drafts_out_and_marks_another_machines(drafts, tmp_path):
    folder = tmp_path / "in"
    beside(drafts, folder, "talk", ".txt")
    beside(drafts, folder, "timed", ".srt")
    beside(drafts, folder, "typed", ".txt", "bugün hava çok güzel\n")
    beside(drafts, folder, "site", ".tr.auto.srt", PERSONS)
    done = sh(ROOT / "egs/loose_text/local/prepare_loose.py", "--lang", "tr", "in", "audio", "loose", cwd=tmp_path)
    assert DataDir.read(tmp_path / "loose").by_recording().keys() == {"site", "typed"}
    assert list(read_lines(tmp_path / "loose" / "machine_written")) == ["site its name says so"]
    assert "delete the recording's name" in done.stderr and "nobody has corrected it" in done.stderr

"""Choosing among a recording's programmes, sound tracks and channels."""

import json
import os
import re
import wave
from pathlib import Path

import numpy as np
import pytest

from films import about, beeps, every_five, ffmpeg, film, flashes, heard, joined, pitch, seen, tone
from helpers import ROOT, STORED, sh
from tickerasr.errors import TickerAsrError
from tickerasr.harvest.videos import extract_sounds
from tickerasr.languages.language import load_language
from tickerasr.media.audio import RATE, read_audio
from tickerasr.media.video import Video
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.step import Step

pytestmark = pytest.mark.usefixtures("in_tmp_path")


def two_tracks(options, name="x.mkv"):
    """The first is at 300 Hz and the second at 600."""
    return ffmpeg(f"{flashes(8)} {tone(300)} {tone(600)} -map 0 -map 1 -map 2 -c:a mp2 {options} {name}")


@pytest.mark.parametrize(
    ("tag", "lang"), [("tur", "tr"), ("tr", "tr"), ("rum", "ro"), ("ron", "ro"), ("scr", "hr"), ("en-GB", "en")]
)
def test_the_languages_track_is_taken(tag, lang, capsys):
    path = two_tracks(f"-metadata:s:a:0 language=ger -metadata:s:a:1 language={tag} -disposition:a:0 default")
    assert pitch(path, lang) == 600
    assert f"took sound track 2. It has 1 (ger, default), 2 ({tag})" in capsys.readouterr().err


def test_a_models_language_is_known_whatever_its_file_is_called():
    assert pitch(two_tracks("-metadata:s:a:1 language=tur", "x.ts"), str(STORED / "model" / "language.toml")) == 600


@pytest.mark.parametrize("lang", [None, "ru"])
def test_failing_that_the_default_track_is_taken(lang):
    assert pitch(two_tracks("-disposition:a:0 0 -disposition:a:1 default -metadata:s:a:1 language=tur"), lang) == 600


@pytest.mark.parametrize(
    "marks",
    ["-metadata:s:a language=tur -disposition:a:0 visual_impaired", "-metadata:s:a:0 language=qad"],
)
def test_audio_description_is_passed_over(marks):
    assert pitch(two_tracks(marks, "x.ts"), "tr") == 600


def test_a_track_can_be_chosen(monkeypatch):
    path = two_tracks("-metadata:s:a:0 language=tur -metadata:s:a:1 language=ger")
    for choice, expected in (("2", 600), ("de", 600), ("deu", 600), ("1", 300), ("0", 300)):
        monkeypatch.setenv("TICKERASR_AUDIO_TRACK", choice)
        assert pitch(path, "tr") == expected
    for choice in ("3", "fr", "-1", "Türkçe"):
        monkeypatch.setenv("TICKERASR_AUDIO_TRACK", choice)
        with pytest.raises(TickerAsrError, match=r"x\.mkv: .*--audio-track to one of 1 \(tur.*2 \(ger"):
            read_audio(path)


@pytest.mark.parametrize("tag", ["und", "tur"])
def test_an_empty_track_is_passed_over(tag, cli, monkeypatch):
    path = two_tracks(f"-filter:a:0 aselect=0 -metadata:s:a:0 language={tag}", "x.ts")
    assert json.loads(cli("locate", path).stdout) == {"bands": []}
    assert pitch(path, "tr") == 600
    assert seen(Video(joined(path, path))) == about(2, 7, 10, 15)
    monkeypatch.setenv("TICKERASR_AUDIO_TRACK", "1")
    with pytest.raises(TickerAsrError, match=r"is empty.*--audio-track"):
        read_audio(path)


def test_a_track_that_starts_late_is_not_taken_for_empty():
    assert heard(film("x.ts", "-af aselect='gt(t,11)'")) == about(12, 17)


def test_a_picture_that_starts_late_keeps_its_place():
    part = film("a.ts", "-vf select='gt(t,11)' -fps_mode passthrough")
    video = Video(joined(part, part))
    assert seen(video) == about(12, 17, 32, 37)
    assert heard(video.path) == every_five(8)


def test_sound_and_picture_come_from_one_programme(cli, monkeypatch, capsys):
    inputs = f"-f lavfi -i color=black:32x32:r=10:d=8 {flashes(8)} {tone(300)} {tone(600)} -map 0 -map 1 -map 2 -map 3"
    path = ffmpeg(f"{inputs} -program st=0 -program title=News:st=1:st=3 -program st=2 x.ts")
    assert seen(Video(path)) == about(2, 7)
    assert pitch(path) == 600
    assert "took programme 2. It has 1 (Service01, no sound), 2 (News), 3" in capsys.readouterr().err
    assert "took programme 1" in cli("locate", path, "--programme", "1").stderr
    assert "--programme to one of 1 (" in cli("locate", path, "--programme", "9", check=False).stderr
    monkeypatch.setenv("TICKERASR_PROGRAMME", "3")
    assert pitch(path) == 300
    monkeypatch.setenv("TICKERASR_PROGRAMME", "1")
    assert seen(Video(path)) == []
    with pytest.raises(TickerAsrError, match="programme 1 has no sound"):
        read_audio(path)


def test_each_programme_has_its_own_clock(monkeypatch):
    later = "-bsf:2 setts=pts=PTS+3000/TB:dts=DTS+3000/TB -bsf:3 setts=ts=TS+3000/TB"
    path = film(
        "x.ts", f"-map 0 -map 1 -map 0 -map 1 {later} -max_interleave_delta 1 -program st=0:st=1 -program st=2:st=3"
    )
    for programme in "12":
        monkeypatch.setenv("TICKERASR_PROGRAMME", programme)
        assert heard(path) == every_five(4)
        assert seen(Video(path)) == every_five(4)


@pytest.mark.parametrize("suffix", ["wav", "flac", "mp3", "m4a"])
def test_an_inverted_channel_is_turned_back(suffix, capsys):
    assert heard(ffmpeg(f"{beeps()} -af pan=stereo|c0=c0|c1=-1*c0 x.{suffix}")) == every_five(4)
    assert "inverted" in capsys.readouterr().err


def test_a_channel_may_be_inverted_in_part_of_a_file():
    left = np.random.default_rng(0).integers(-9000, 9000, 40 * RATE, np.int16)
    right = left.copy()
    right[round(3.4 * RATE) : round(33.1 * RATE)] *= -1
    with wave.open("x.wav", "wb") as sound:
        sound.setparams((2, 2, RATE, 0, "NONE", ""))
        sound.writeframes(np.column_stack([left, right]).tobytes())
    assert np.abs(read_audio(Path("x.wav")) - left).max() <= 1


@pytest.mark.parametrize("layout", ["5.1|FC=c0", "stereo|c0=c0", "stereo|c1=c0"])
def test_speech_may_be_in_one_channel(layout):
    assert heard(ffmpeg(f"{beeps()} -af pan={layout} x.ac3")) == every_five(4)


def test_wide_music_does_not_displace_the_centre():
    mix = "amerge,pan=5.1|FL=c0|FR=-1*c0|FC=0.1*c1"
    spectrum = np.abs(np.fft.rfft(read_audio(ffmpeg(f"{tone(300)} {tone(600)} -lavfi {mix} x.flac"))[:RATE]))
    assert spectrum[600] > 100 * RATE / 2


def test_extracted_sound_is_redone_for_another_release_language_or_setting(tmp_path, capsys):
    path = two_tracks("-metadata:s:a:0 language=eng -metadata:s:a:1 language=tur")
    # As the release before left it.
    with Step(tmp_path / "audio" / "x", [path], method="extract_sound").building() as draft:
        (draft / "sound.wav").touch()
        (draft / "warnings").touch()

    def extracted(lang):
        sounds = extract_sounds({"x": path}, tmp_path / "audio", load_language(lang), Jobs())
        assert sounds == {"x": tmp_path / "audio" / "x" / "sound.wav"}
        return sounds["x"]

    assert pitch(extracted("en")) == 300
    assert pitch(extracted("tr")) == 600
    written = extracted("tr").stat().st_mtime_ns
    capsys.readouterr()
    assert extracted("tr").stat().st_mtime_ns == written
    assert "x.mkv: took sound track 2" in capsys.readouterr().err
    Path("loose").mkdir()
    os.rename(path, "loose/x.mkv")
    Path("loose/x.txt").write_text("bir iki")
    command = [ROOT / "egs/loose_text/local/prepare_loose.py", "--lang", "tr", "loose", "audio", "out"]
    sh(*command, env={"TICKERASR_AUDIO_TRACK": "1"}, check=False)
    assert pitch(Path("audio/x/sound.wav")) == 300


def test_imported_data_gets_the_languages_track_and_says_so():
    Path("data").mkdir()
    Path("data/wav.scp").write_text(f"x {two_tracks('-metadata:s:a:1 language=tur').absolute()}\n")
    Path("data/text").write_text("x bir\n")
    Path("data/utt2spk").write_text("x x\n")
    for choice, number in (("", 2), ("1", 1)):
        command = [ROOT / "utils" / "import_data.py", "--lang", "tr", "data", "out"]
        assert f"took sound track {number}" in sh(*command, env={"TICKERASR_AUDIO_TRACK": choice}).stderr
        assert pitch(Path("out/wav/x.wav")) == 300 * number


def test_an_index_follows_the_chosen_track(cli):
    command = ["index", two_tracks("-metadata:s:a:1 language=tur"), "--index", "i.db", "--model", STORED / "model"]
    command += ["--sources", "speech", "--engine", "portable"]
    assert "took sound track 2" in cli(*command).stderr
    assert cli(*command, "--audio-track", "0").stdout == "x.mkv: up to date\n"
    assert cli(*command, "--audio-track", "1").stdout == "x.mkv: indexed speech\n"


def test_a_recipe_checks_its_options_before_any_work():
    done = sh(ROOT / "egs" / "asr" / "run.sh", "--work", "work", "--audio-track", "2", "--programme", "x", check=False)
    assert re.search(r"--programme is 'x', but must be a whole number", done.stderr)

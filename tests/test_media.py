"""Sound and picture on one clock, from awkward files.

The test programme has a beep and a white frame at the same moments, so that each says what time the other should have.
"""

import json
import os
import re
import tracemalloc
import wave
from pathlib import Path

import imageio_ffmpeg
import numpy as np
import pytest

from helpers import ROOT, STORED, sh
from tickerasr.errors import TickerAsrError
from tickerasr.harvest.videos import extract_sounds
from tickerasr.jobs.runner import Jobs
from tickerasr.jobs.step import Step
from tickerasr.media.audio import RATE, audio_blocks, read_audio
from tickerasr.media.timeline import Packet, Timeline
from tickerasr.media.video import Video
from tickerasr.text.language import load_language

H264 = "-c:v libx264 -preset ultrafast -bf 2 -g 10"
WRAP = 2**33 / 90000  # seconds


@pytest.fixture(autouse=True)
def _in_tmp(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def ffmpeg(arguments: str) -> Path:
    """Make the file that the last argument names."""
    sh(imageio_ffmpeg.get_ffmpeg_exe(), "-nostdin", "-y", "-v", "error", *arguments.split(), timeout=60)
    return Path(arguments.split()[-1])


def beeps(seconds=20, rate=48000):
    """Half a second of tone at 2, 7, 12 ... s."""
    return f"-f lavfi -i sine=440:r={rate}:d={seconds},volume='4*between(mod(t,5),2,2.5)':eval=frame,asetnsamples=256"


def flashes(seconds=20):
    return f"-f lavfi -i color=black:32x32:r=10:d={seconds},negate=enable='between(mod(n,50),20,24)'"


def tone(pitch):
    return f"-f lavfi -i sine={pitch}:r=48000:d=8"


def film(name, options="", seconds=20):
    return ffmpeg(f"{flashes(seconds)} {beeps(seconds)} {options} {name}")


def joined(*parts):
    whole = Path(f"joined{parts[0].suffix}")
    whole.write_bytes(b"".join(part.read_bytes() for part in parts))
    return whole


def heard(path):
    """When each beep begins."""
    samples = read_audio(path)
    loud = np.flatnonzero(np.abs(samples.astype(int)) > 1500)
    return list(loud[np.diff(loud, prepend=-RATE) > RATE / 2] / RATE)


def seen(video, start=0.0, interval=0.05):
    """When each flash begins."""
    times = np.array([frame.time for frame in video.frames(interval, start) if frame.pixels.mean() > 128])
    return list(times[np.diff(times, prepend=-9) > 1])


def pitch_of(samples):
    return round(np.abs(np.fft.rfft(samples[-2 * RATE : -RATE])).argmax(), -1)


def pitch(path, lang=None):
    arguments = [RATE, load_language(lang)] if lang else []
    return pitch_of(np.concatenate(list(audio_blocks(path, *arguments))))


def about(*times):
    return pytest.approx(list(times), abs=0.16)


def every_five(count):
    return about(*range(2, 5 * count, 5))


@pytest.mark.parametrize(
    ("suffix", "formats"),
    [
        ("ac3", ["-ac 2", "-ac 6", "-ac 2"]),
        ("ac3", ["-ar 48000", "-ar 32000"]),
        ("mp3", ["-ac 1", "-ac 2"]),
        ("mp3", ["-ar 44100", "-ar 22050", "-ar 48000"]),
        ("aac", ["-ac 2", "-ac 6", "-ac 1"]),
        ("aac", ["-ar 48000", "-ar 24000", "-ar 44100"]),
        ("ogg", ["-ac 2", "-ac 2"]),
        ("ts", ["-ac 2", "-ac 1"]),
    ],
)
def test_a_change_of_layout_or_rate_moves_nothing(suffix, formats, capsys):
    parts = [ffmpeg(f"{beeps(10)} {options} {at}.{suffix}") for at, options in enumerate(formats)]
    assert heard(joined(*parts)) == every_five(2 * len(parts))
    assert "warning" not in capsys.readouterr().err


@pytest.mark.parametrize("codec", ["ac3", "aac", "mp2"])
def test_a_change_of_layout_and_rate_in_a_broadcast_moves_nothing(codec):
    first = film("a.ts", f"-c:a {codec} -ac 1")
    path = joined(first, film("b.ts", f"-c:a {codec} -ac 2 -ar 32000 -output_ts_offset 20.1"))
    assert heard(path) == every_five(8)
    assert heard(path) == pytest.approx(seen(Video(path)), abs=0.1)


@pytest.mark.parametrize("name", ["x.ts", "x.mpg", "x.mkv"])
@pytest.mark.parametrize("lacking", ["sound", "picture", "both"])
def test_a_gap_keeps_its_length(name, lacking, capsys):
    options = "-fps_mode passthrough -c:v mpeg2video -bf 2 -c:a mp2"
    options += " -af aselect='not(between(t,9,24))'" if lacking != "picture" else ""
    options += " -vf select='not(between(t,9,24))'" if lacking != "sound" else ""
    video = Video(film(name, options, 35))
    assert heard(video.path) == (every_five(7) if lacking == "picture" else about(2, 7, 27, 32))
    assert seen(video) == (every_five(7) if lacking == "sound" else about(2, 7, 27, 32))
    assert (video.damage, capsys.readouterr().err) == ("", "")


def test_a_gap_in_a_stream_of_sound_alone_keeps_its_length_in_little_memory():
    path = ffmpeg(f"{beeps()} -af asetpts='PTS+gt(T,10)*500/TB' -c:a mp2 x.ts")
    tracemalloc.start()
    length = sum(map(len, audio_blocks(path)))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert length / RATE == pytest.approx(520, abs=0.1)
    assert peak < length  # bytes, and a sample takes two


@pytest.mark.parametrize("before_wrap", [10, 70])
def test_timestamps_may_wrap(before_wrap):
    video = Video(film("x.ts", f"-output_ts_offset {WRAP - before_wrap}", 80))
    assert heard(video.path) == every_five(16)
    assert seen(video) == every_five(16)
    assert seen(video, 70) == about(72, 77)


@pytest.mark.parametrize(
    "offsets", [(0, 0, 0), (0, 16), (0, 20000), (5000, 0, 5000), (100, 70, 40000, 100), (WRAP - 10, 3000)], ids=str
)
@pytest.mark.parametrize("codecs", ["-c:a mp2", f"{H264} -c:a aac"], ids=["mpeg2", "h264"])
def test_joined_streams_are_laid_end_to_end(offsets, codecs, capsys):
    parts = [film(f"{at}.ts", f"{codecs} -output_ts_offset {offset}") for at, offset in enumerate(offsets)]
    video = Video(joined(*parts))
    sound, picture = heard(video.path), seen(video)
    assert sound == pytest.approx(picture, abs=0.1)
    assert picture == pytest.approx(range(2, 20 * len(parts), 5), abs=0.3)
    assert video.damage == "" and "warning" not in capsys.readouterr().err
    assert seen(video, 25) == pytest.approx(picture[5:])
    assert seen(Video(video.path), 25) == pytest.approx(picture[5:])


def test_joined_parts_whose_sound_is_shorter_than_their_picture_do_not_drift():
    part = ffmpeg(f"{flashes(10)} {beeps(8)} a.ts")
    video = Video(joined(part, part, part, part))
    assert heard(video.path) == every_five(8)
    assert seen(video) == every_five(8)
    assert [frame.time for frame in video.frames(0.99)] == pytest.approx(range(40), abs=0.2)


def test_sound_that_begins_in_the_second_part_is_placed_there():
    silent = ffmpeg(f"{flashes()} {beeps()} -af aselect=0 a.ts")
    assert heard(joined(silent, film("b.ts"))) == about(22, 27, 32, 37)


def test_a_jump_in_the_sounds_clock_alone_is_named(capsys):
    first = film("a.ts")
    second = film("b.ts", "-output_ts_offset 20 -bsf:a setts=ts=TS+5000/TB -max_interleave_delta 1")
    assert len(read_audio(joined(first, second))) < 70 * RATE
    assert "out of step" in capsys.readouterr().err


@pytest.mark.parametrize("streams", [1, 2])
@pytest.mark.parametrize("error", [-50, 100, 9000])
def test_one_damaged_timestamp_moves_nothing(streams, error):
    stamps = [(stream, at / 10 + error * (at == 600 and not stream)) for at in range(900) for stream in range(streams)]
    timeline = Timeline((Packet(stream, stamp, stamp, 0.1) for stream, stamp in stamps), streamed=True)
    assert [run.first + run.offset for run in timeline.runs[0]] == pytest.approx([0, 60, 60.1])
    assert timeline.duration == pytest.approx(90) and not timeline.doubts


@pytest.mark.parametrize("name", ["x.ts", "x.mp4", "x.mkv"])
def test_seeking_keeps_the_clock(name):
    video = Video(film(name, f"{H264} -g 60 -sc_threshold 0 -output_ts_offset {900 * (name != 'x.mp4')}", 40))
    assert seen(video, 21) == about(22, 27, 32, 37)
    whole = seen(video)
    assert seen(video, 21) == pytest.approx(whole[4:], abs=0.002)
    assert video.damage == ""


@pytest.mark.parametrize("moved", ["-streamid 1:301", "-streamid 0:300", "-streamid 0:300 -streamid 1:301"])
@pytest.mark.parametrize("offset", [0, 20.1])
def test_a_stream_is_followed_to_its_new_pid(moved, offset):
    video = Video(joined(film("a.ts"), film("b.ts", f"{moved} -output_ts_offset {offset}")))
    assert heard(video.path) == every_five(8)
    assert seen(video) == every_five(8)


@pytest.mark.parametrize("offset", [0, 20.1])
@pytest.mark.parametrize(
    "change",
    [
        "-c:a ac3 -c:v libx264 -preset ultrafast",
        "-mpegts_service_id 7",
        "-mpegts_service_id 7 -mpegts_pmt_start_pid 99",
    ],
)
def test_a_stream_that_cannot_be_followed_is_named(change, offset, capsys):
    second = film("b.ts", f"-streamid 0:300 -streamid 1:301 {change} -output_ts_offset {offset}")
    video = Video(joined(film("a.ts"), second))
    assert heard(video.path)[:4] == every_five(4)
    assert "warning: joined.ts" in capsys.readouterr().err
    assert seen(video)[:4] == every_five(4)
    assert video.damage


def two_tracks(options, name="x.mkv"):
    """The first is at 300 Hz and the second at 600."""
    return ffmpeg(f"{flashes(8)} {tone(300)} {tone(600)} -map 0 -map 1 -map 2 -c:a mp2 {options} {name}")


@pytest.mark.parametrize(
    ("tag", "lang"), [("tur", "tr"), ("tr", "tr"), ("rum", "ro"), ("ron", "ro"), ("scr", "hr"), ("en-GB", "en")]
)
def test_the_languages_track_is_taken(tag, lang, capsys):
    path = two_tracks(f"-metadata:s:a:0 language=ger -metadata:s:a:1 language={tag} -disposition:a:0 default")
    assert pitch(path, lang) == 600
    assert f"took sound track 2 of 1 (ger, default), 2 ({tag})" in capsys.readouterr().err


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
    assert "took programme 2 of 1 (Service01, no sound), 2 (News), 3" in capsys.readouterr().err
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


def test_sound_may_outlast_the_picture_a_little():
    for seconds, damage in ((26, ""), (50, "its picture stops at 20 s of 50 s")):
        video = Video(ffmpeg(f"{flashes()} {beeps(seconds)} {H264} x.mp4"))
        assert seen(video) == every_five(4)
        assert video.damage == damage


def test_sound_that_stops_long_before_the_picture_is_named(capsys):
    assert heard(ffmpeg(f"{flashes(40)} {beeps(10)} x.ts")) == about(2, 7)
    assert "its sound stops at 10 s of 40 s" in capsys.readouterr().err


@pytest.mark.parametrize(
    "options",
    [
        "x.mp3",
        "-ac 1 x.m4a",
        "x.flac",
        "-ar 8000 x.wav",
        "-ac 6 x.wav",
        "x.opus",
        "x.ogg",
        "-ac 6 x.ac3",
        "x.mp4",
        "x.ts",
    ],
)
def test_an_ordinary_file_gives_ffmpegs_own_mix_in_one_pass(options, monkeypatch, capsys):
    noises = "anoisesrc=d=6:r=44100:seed=1[l];anoisesrc=d=6:r=44100:seed=2[r];[l][r]amerge"
    picture = flashes(6) if options in ("x.mp4", "x.ts") else ""
    path = ffmpeg(f"{picture} -f lavfi -i {noises} {options}")
    plain = ffmpeg(f"-i {path} -af aresample={RATE}:async=1:first_pts=0 -ac 1 -f s16le plain.raw")
    monkeypatch.setattr("tickerasr.media.clock._packets", lambda info: pytest.fail("its packets were listed"))
    assert np.array_equal(read_audio(path), np.fromfile(plain, "<i2"))
    assert not picture or seen(Video(path)) == about(2)
    assert capsys.readouterr().err == ""


def test_extracted_sound_is_redone_for_another_release_language_or_setting(tmp_path, capsys):
    path = two_tracks("-metadata:s:a:0 language=eng -metadata:s:a:1 language=tur")
    with Step(tmp_path / "audio" / "x", [path]).building() as draft:  # as the release before left it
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
    command = [ROOT / "local" / "prepare_loose.py", "--lang", "tr", "loose", "audio", "out"]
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

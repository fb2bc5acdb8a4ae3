"""Sound and picture on one clock, from awkward files."""

import tracemalloc

import numpy as np
import pytest

from films import H264, about, beeps, every_five, ffmpeg, film, flashes, heard, joined, seen
from tickerasr.media.audio import RATE, audio_blocks, read_audio
from tickerasr.media.timeline import Packet, Timeline
from tickerasr.media.video import Video

WRAP = 2**33 / 90000  # seconds
pytestmark = pytest.mark.usefixtures("in_tmp_path")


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
@pytest.mark.slow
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

"""Subtitle tracks and files: which is taken, and what of it is speech."""

import json
import struct
import subprocess

import imageio_ffmpeg
import numpy as np
import pytest
from PIL import Image, ImageDraw

from tickerasr.media.subtitles.sentences import in_sentences
from tickerasr.media.tracks import standard_code
from tickerasr.pictures.ticker.fonts import packaged_face
from tickerasr.timed.stories import shown_together
from tickerasr.timed.words import Word

ENGLISH = ["Heavy snow has closed the roads", "in the north of the country."]
SPANISH = ["La nieve ha cerrado las carreteras", "en el norte del país."]


def srt(path, lines, first=1):
    times = (f"00:00:0{at},000 --> 00:00:0{at + 1},500" for at in range(first, 9, 2))
    path.write_text(
        "".join(f"{n}\n{time}\n{line}\n\n" for n, (time, line) in enumerate(zip(times, lines, strict=False), 1))
    )
    return path


def video(path, *arguments):
    picture = "-f", "lavfi", "-i", "color=s=64x48:d=6:r=10"
    subprocess.run([imageio_ffmpeg.get_ffmpeg_exe(), "-v", "error", *picture, *arguments, path], check=True, timeout=60)
    return path


def read(cli, path, *options, lang="en"):
    done = cli("read", path, "--lang", lang, "--kind", "subtitles", "--format", "json", *options)
    return json.loads(done.stdout)["stories"], done.stderr


def texts(stories):
    return [story["text"] for story in stories]


@pytest.mark.parametrize(
    ("name", "codec"), [("a.mkv", "srt"), ("a.mkv", "ass"), ("a.mp4", "mov_text"), ("a.mkv", "webvtt")]
)
def test_the_track_in_the_language_is_taken_and_an_option_overrides_it(cli, tmp_path, name, codec):
    inputs = "-i", srt(tmp_path / "1.srt", SPANISH), "-i", srt(tmp_path / "2.srt", ENGLISH)
    tags = "-metadata:s:s:0", "language=spa", "-metadata:s:s:1", "language=eng"
    path = video(tmp_path / name, *inputs, "-map", "0", "-map", "1", "-map", "2", "-c:s", codec, *tags)
    stories, said = read(cli, path)
    assert texts(stories) == ENGLISH and "took subtitle track 2. It has 1 (" in said
    assert [(story["start"], story["end"]) for story in stories] == [(1, 2.5), (3, 4.5)]
    assert texts(read(cli, path, "--subtitle-track", "1")[0]) == SPANISH
    stories, said = read(cli, path, lang="tr")
    assert not stories and "none of its subtitles is usable and in Turkish" in said


def test_a_damaged_or_empty_file_is_named_and_the_next_is_taken(cli, tmp_path):
    path = video(tmp_path / "it's [a]: news.mkv")
    (tmp_path / f"{path.stem}.en.srt").write_text("not subtitles\n")
    (tmp_path / f"{path.stem}.en.vtt").write_text("WEBVTT\n")
    srt(tmp_path / f"{path.stem}.srt", ENGLISH)
    stories, said = read(cli, path)
    assert texts(stories) == ENGLISH and "en.srt, en) are damaged" in said and "en.vtt, en) are empty" in said
    refused = cli("read", path, "--lang", "en", "--kind", "subtitles", "--subtitle-track", "9", check=False)
    assert refused.returncode and "has no subtitle track 9" in refused.stderr


def test_an_untagged_translation_is_not_taken(cli, tmp_path):
    path = video(tmp_path / "news.mkv")
    srt(tmp_path / "news.srt", ["Снег закрыл дороги", "на севере страны."])
    stories, said = read(cli, path)
    assert not stories and "none of its subtitles is usable and in English" in said


def test_a_macrolanguage_and_its_main_member_are_one_language():
    assert standard_code("swh") == standard_code("swa") == "sw"
    assert standard_code("cmn-Hans") == "zh" != standard_code("yue")


def blu_ray_subtitles(path, lines):
    """A .sup file of white letters with a black outline."""

    def segment(seconds, kind, body):
        return b"PG" + struct.pack(">IIBH", round(seconds * 90000), 0, kind, len(body)) + body

    def composition(seconds, number, count):
        head = struct.pack(">HHBHBBBB", 720, 576, 16, number, 0x80, 0, 0, count)
        return segment(seconds, 0x16, head + struct.pack(">HBBHH", 0, 0, 0, 40, 440) * count)

    data = b""
    for number, text in enumerate(lines):
        image = Image.new("L", (640, 100))
        ImageDraw.Draw(image).text(
            (10, 5), text, 255, packaged_face("Arimo", 600).font(32), stroke_width=2, stroke_fill=1
        )
        shades = np.where(np.asarray(image) > 0, 1 + np.asarray(image) // 64, 0)
        runs = b"".join(
            b"".join(bytes([shade] if shade else [0, 1]) for shade in row) + b"\0\0" for row in shades.tolist()
        )
        runs = runs.replace(b"\0\1" * 60, b"\0\x3c")
        palette = bytes(2) + b"".join(bytes([shade, 16 + 73 * (shade - 1), 128, 128, 255]) for shade in range(1, 5))
        picture = struct.pack(">HBB", 0, 0, 0xC0) + (len(runs) + 4).to_bytes(3) + struct.pack(">HH", 640, 100) + runs
        start = 1 + 2 * number
        data += composition(start, 2 * number, 1) + segment(start, 0x14, palette) + segment(start, 0x15, picture)
        data += (
            segment(start, 0x80, b"") + composition(start + 1.5, 2 * number + 1, 0) + segment(start + 1.5, 0x80, b"")
        )
    path.write_bytes(data)
    return path


@pytest.mark.parametrize(("name", "codec"), [("a.ts", "dvbsub"), ("a.mkv", "dvdsub"), ("a.mkv", "copy")])
def test_pictures_go_through_the_reader(cli, tmp_path, name, codec):
    pictures = blu_ray_subtitles(tmp_path / "pictures.sup", ["Heavy snow has closed the roads\nin the north.", "Yes."])
    path = video(
        tmp_path / name,
        "-copyts",
        "-fix_sub_duration",
        "-i",
        pictures,
        "-map",
        "0",
        "-map",
        "1",
        "-c:s",
        codec,
        "-s:s",
        "720x576",
    )
    stories, _ = read(cli, path)
    assert texts(stories) == ["Heavy snow has closed the roads in the north.", "Yes."]
    assert np.allclose([(story["start"], story["end"]) for story in stories], [(1, 2.5), (3, 4.5)], atol=0.15)


def test_cues_are_joined_into_sentences():
    def story(text, start):
        return shown_together([Word(word, 0, 0, 1) for word in text.split()], start, start + 1, "subtitles")

    stories = [story("It cost $5", 0), story("million.", 1), story("Then it", 2), story("ended", 9)]
    assert [each.text for each in in_sentences(stories)] == ["It cost $5 million.", "Then it", "ended"]


def test_subtitles_are_indexed_again_when_their_file_changes(cli, tmp_path):
    path = video(tmp_path / "news.mkv")
    for lines, word in ((ENGLISH, "snow"), (["The rain has stopped."], "rain")):
        srt(tmp_path / "news.srt", lines)
        cli("index", path, "--lang", "en", "--index", tmp_path / "library.db")
        assert "\tsubtitles\t" in cli("search", "--index", tmp_path / "library.db", word).stdout
    assert not cli("search", "--index", tmp_path / "library.db", "snow").stdout

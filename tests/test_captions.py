"""Text that stands in the picture, drawn by libass in a font that the glyph network never learnt."""

import json
import re
import sys

import imageio_ffmpeg
import numpy as np
import pytest

from helpers import ROOT, sh
from test_reading import clip
from tickerasr.kaldi.formats.tables import read_table
from tickerasr.languages.language import load_language
from tickerasr.pictures.captions.faint_marks import with_faint_marks
from tickerasr.pictures.reading.cache import cached_seed
from tickerasr.pictures.reading.options import ReadOptions, SeedRequest
from tickerasr.pictures.reading.video_file import read_video_file
from tickerasr.pictures.ticker.fonts import packaged_face
from tickerasr.pictures.ticker.scan import TickerOptions
from tickerasr.timed.words import Cue

sys.path.insert(0, str(ROOT / "benchmarks"))
from burned_subtitles import STYLES, Look, burn

ENGLISH = load_language("en")
FONT = packaged_face("Arimo").path
# The scenes behind them are cut every few seconds, and have a logo, a clock and a sign.
CUES = [
    Cue(0.5, 5.0, ["Heavy snow has closed 13 roads"]),
    Cue(5.0, 7.0, ["Heavy snow has closed 18 roads"]),
    Cue(7.5, 9.0, ["The ferry will sail again"]),
    Cue(9.0, 11.0, ["when the wind has dropped."]),
]


@pytest.fixture(scope="module")
def read(portable):
    model = cached_seed(SeedRequest(ENGLISH, portable))
    return lambda path: read_video_file(
        path, model, ENGLISH, (TickerOptions(), ReadOptions()), portable, kind="captions"
    )


@pytest.mark.parametrize("style", STYLES[:-1])
@pytest.mark.slow
def test_each_caption_is_read_once_with_its_times(read, tmp_path, style):
    burn(tmp_path / "clip.mp4", CUES, Look(style, FONT, 432, STYLES.index(style)), CUES[-1].end)
    reading = read(tmp_path / "clip.mp4")
    # A still scene that shows between two outlines may pass for a hyphen.
    assert [story.text.replace("-", " ") for story in reading.stories] == [cue.lines[0] for cue in CUES]
    assert not reading.warnings
    assert np.allclose([story.start for story in reading.stories], [cue.start for cue in CUES], atol=0.2)
    if style != "roll-up":
        assert np.allclose([story.end for story in reading.stories], [cue.end for cue in CUES], atol=0.2)


def test_a_dash_does_not_part_a_line(read, tmp_path):
    cues = [Cue(0.5, 4.0, ["The ferry — our last — will sail", "when the wind has dropped."])]
    burn(tmp_path / "clip.mp4", cues, Look("outlined", FONT, 480, 0), 4)
    (story,) = read(tmp_path / "clip.mp4").stories
    assert re.findall(r"\w+", story.text) == re.findall(r"\w+", " ".join(cues[0].lines))


def test_small_outlined_subtitles_are_found_and_keep_their_spaces(read, tmp_path):
    cues = [Cue(0.5 + 2 * at, 2.5 + 2 * at, cue.lines) for at, cue in enumerate(CUES)]
    burn(tmp_path / "small.mp4", cues, Look("yellow", FONT, 360, 2), 9)
    padded = "pad=1280:720:320:360:gray"
    sh(imageio_ffmpeg.get_ffmpeg_exe(), "-i", tmp_path / "small.mp4", "-vf", padded, tmp_path / "clip.mp4")
    assert [story.text for story in read(tmp_path / "clip.mp4").stories] == [cue.lines[0] for cue in CUES]


def test_a_plain_ground_gives_back_a_dot_but_no_haze():
    matte = np.zeros((48, 200), np.float32)
    matte[18:32, 20:180:10] = 1
    pixels = 40 + 200 * matte
    pixels[14, 50] = 140
    pixels[34:36, 100:104] = 80
    ink = with_faint_marks(matte, pixels)
    assert ink[14, 50] == pytest.approx(0.5) and not ink[34:36].any()


def test_a_logo_a_clock_and_a_sign_are_no_captions(read, tmp_path):
    burn(tmp_path / "clip.mp4", [Cue(0, 0.01, ["."])], Look("outlined", FONT, 360, 1), 15)
    reading = read(tmp_path / "clip.mp4")
    assert not reading.stories and "no captions were found" in reading.absence


def test_a_crawl_is_no_caption(read, tmp_path):
    assert not read(clip(tmp_path / "crawl.mkv", ["Heavy snow closes 14 mountain roads in the north"])).stories


def test_a_clock_beside_a_crawl_is_no_caption(demo):
    sources = read_table(demo / "data" / "read" / "utt2source")
    assert set(sources.values()) == {"crawl"}


def test_the_commands_take_a_kind(cli, tmp_path):
    path = tmp_path / "clip.mp4"
    burn(
        path,
        [Cue(0.5, 3.0, ["Heavy snow has closed the roads", "in the north of the country."])],
        Look("boxed", FONT, 360, 0),
        3,
    )
    assert json.loads(cli("locate", path).stdout) == {"bands": []}
    assert len(json.loads(cli("locate", path, "--kind", "all").stdout)["captions"]) == 2
    lines = cli("read", path, "--lang", "en", "--kind", "all", "--format", "srt").stdout.splitlines()
    assert lines[2:] == ["Heavy snow has closed the roads", "in the north of the country.", ""]
    assert "--kind all" in cli("read", path, "--lang", "en").stderr

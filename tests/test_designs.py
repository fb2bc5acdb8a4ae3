"""Crawls as channels design them, rendered in a font that the glyph network never learnt, and read whole."""

import json
import subprocess
import sys
from types import SimpleNamespace

import cv2
import imageio_ffmpeg
import numpy as np
import pytest

from helpers import ROOT
from test_reading import clip
from tickerasr.kaldi.lattice.timing import TimedWord
from tickerasr.kaldi.lattice.wer import count_errors
from tickerasr.languages.language import load_language
from tickerasr.pictures.reading.band_reading import ReadPiece
from tickerasr.pictures.reading.cache import cached_seed
from tickerasr.pictures.reading.glyph_swaps import ReadWord, confirmed
from tickerasr.pictures.reading.options import ReadOptions, SeedRequest
from tickerasr.pictures.reading.picture_search import write_strip_picture
from tickerasr.pictures.reading.small_capitals import settle_small_letters
from tickerasr.pictures.reading.video_file import read_video_file
from tickerasr.pictures.ticker.fonts import packaged_face
from tickerasr.pictures.ticker.ink import ABOVE, BODY
from tickerasr.pictures.ticker.scan import TickerOptions, scanning
from tickerasr.studies.sliding_text.clips import CONDITIONS, render_clip

sys.path.insert(0, str(ROOT / "benchmarks"))
from crawl_designs import DESIGNS, Crawl, render

FACE = packaged_face("Arimo", 600)
ENGLISH = load_language("en")
STORIES = ["Heavy snow closes 14 mountain roads.", "Ferry prices will rise in May, says the port"]


@pytest.fixture(scope="module")
def read(portable):
    model = cached_seed(SeedRequest(ENGLISH, portable))

    def call(path, **options):
        return read_video_file(path, model, ENGLISH, (TickerOptions(), ReadOptions(**options)), portable)

    return call


def words(reading):
    return [word.text for story in reading.stories for word in story.words]


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.slow
def test_a_design_is_read(read, tmp_path, design):
    face = packaged_face("Arimo", 600, italic=design == "italic")
    path, shown = render(Crawl(design, face, ENGLISH, DESIGNS.index(design)), STORIES, tmp_path / "clip")
    reading = read(path)
    assert words(reading) == " ".join(shown).split() and not reading.warnings


def test_text_that_every_frame_shows_twice_is_read(read, tmp_path):
    path, _ = render(Crawl("plain", FACE, ENGLISH, 0), STORIES, tmp_path / "clip")
    subprocess.run([imageio_ffmpeg.get_ffmpeg_exe(), "-i", path, "-vf", "tmix=2", tmp_path / "twice.mp4"], check=True)
    assert count_errors(" ".join(STORIES).split(), words(read(tmp_path / "twice.mp4"))).total <= 1


@pytest.mark.parametrize(
    "story",
    [
        "Snow, ice and fog close 2.4 km of road. Ferries, buses and trains stop.",
        "Snow , ice and fog close 2.4 km of road . Ferries , buses and trains stop .",
        "Weather : who clears the snow ? Nobody, says the port. Update : it melts !",
    ],
)
def test_marks_are_spaced_as_the_channel_spaces_them(read, tmp_path, story):
    path, shown = render(Crawl("plain", packaged_face("Onest", 500), ENGLISH, 1), [story] * 2, tmp_path / "clip")
    assert words(read(path)) == " ".join(shown).split()


def test_short_words_in_blurred_capitals_are_not_taken_for_logos(read, tmp_path):
    story = "WE ARE TO SEE MOUNTAIN SNOW ON THE ROADS AND MEN OF THE PORT SAY SO BUT AN OLD FERRY HAS COME"
    render_clip([story] * 3, CONDITIONS["degraded"], tmp_path / "clip.avi")
    assert count_errors(story.split() * 3, words(read(tmp_path / "clip.avi"))).total <= 1


@pytest.mark.parametrize(
    ("drawn", "wanted"), [("Snow in Leeds and York", "Snow in Leeds and York"), ("snow In leeds And york", None)]
)
def test_tall_letters_show_small_capitals_only_if_stories_start_with_them(drawn, wanted):
    """The capitals of `drawn` are tall. Where no story starts with one, they are noise."""
    columns = np.zeros((10 * len(drawn), ABOVE + 2 * BODY))
    for at, letter in enumerate(drawn):
        columns[10 * at : 10 * at + 10, ABOVE - 4 * letter.isupper() : ABOVE + BODY] = letter != " "
    piece = SimpleNamespace(columns=lambda: columns, width=len(columns), cut_left=False, continues=False)
    glyphs = [TimedWord(letter, at, at + 1) for at, letter in enumerate(drawn.upper())]
    settled = ReadPiece(piece, glyphs)
    settle_small_letters([settled], ENGLISH)
    assert "".join(glyph.word for glyph in settled.glyphs) == (wanted or drawn.upper())


def test_a_stretch_in_another_script_costs_only_itself(read, tmp_path):
    reading = read(clip(tmp_path / "mixed.mkv", [STORIES[0], "Сильный снегопад закрыл горные дороги", STORIES[1]]))
    assert [story.text for story in reading.stories] == STORIES
    assert len(reading.warnings) == 1 and "was not read at 3 to 6 s" in reading.warnings[0]


@pytest.mark.parametrize("speed", [220, 223])  # which move the steps against the letters, as another processor may
def test_the_language_corrects_a_font_and_without_that_the_band_is_said_to_be_read_badly(read, tmp_path, speed):
    stories = [
        "The president told reporters that the next meeting starts at the station",
        "Students protest against the latest cuts to city transport",
        "Strong storms hit the western coast last night",
    ]
    odd = [story.replace("t", "ι") for story in stories]
    path = clip(tmp_path / "odd.mkv", odd, speed, packaged_face("Inter", 500))
    plain, adapted = read(path, adapt=False, max_misfit=99), read(path, max_misfit=99)
    truth = " ".join(stories).lower().split()
    after, before = (count_errors(truth, " ".join(words(each)).lower().split()).total for each in (adapted, plain))
    assert after <= 1 and before >= after + 2 and "read badly" in plain.warnings[0]
    wrong = [word for story in plain.stories for word in story.words if word.text.lower() not in truth]
    assert max(word.confidence for word in wrong) < 0.9


def mended(text, alike, known):
    spellings = [ReadWord(tuple(word), [tuple(alike)] * len(word)) for word in text.split()]
    return [each and "".join(each) for each in confirmed(spellings, lambda word: "".join(word) in known.split())]


def test_a_swap_needs_several_words_and_leaves_those_that_could_be_either():
    known = "social media accounts market cat cot for"
    several = mended("sociol morket occounts for cot xyz", "ao", known)
    assert several == ["social", "market", "accounts", "for", None, None]
    assert mended("sociol media cot", "ao", known) == [None, "media", "cot"]


def test_a_word_list_without_a_mark_does_not_teach_the_reader_to_miss_it():
    dotted, plain = "тёплый жёлтый звёзды", "теплый желтый звезды"
    assert mended(dotted, "её", known=plain) == [None] * 3
    assert mended(plain, "её", known=dotted) == dotted.split()


@pytest.mark.slow
def test_the_packaged_network_learns_a_users_font(cli, tmp_path):
    face = packaged_face("Onest", 500)
    video = clip(tmp_path / "news.mkv", STORIES, face=face)
    done = cli(
        "read", video, "--lang", "en", "--font", face.path, "--without-fonts", "Arimo", "--save-model", tmp_path / "m"
    )
    assert done.stdout.splitlines() == STORIES and "Training" not in done.stderr
    assert json.loads((tmp_path / "m" / "glyphs.json").read_text())["format"] == 4
    refused = cli("read", video, "--lang", "ru", "--font", tmp_path / "none.ttf", check=False)
    assert refused.returncode and "none.ttf" in refused.stderr


def test_a_long_strip_is_wrapped_into_rows(tmp_path):
    with scanning(clip(tmp_path / "news.mkv", STORIES), TickerOptions()) as scan:
        (strip,) = scan.tickers[0].strips
        strip.append(np.zeros((strip.height, 20_000)))
        write_strip_picture(scan, tmp_path / "strip.png")
    assert cv2.imread(str(tmp_path / "strip.png")).shape[:2] == (2 * strip.height, 16_000)

"""Which of the text in a picture is captions, and captions that are hard to follow. All of it is rendered."""

import json
import unicodedata

import numpy as np
import pytest

from screens import BLUE, INK, SCENE, WHITE, at, screen
from tickerasr.harvest.reading import read_source
from tickerasr.languages.language import load_language
from tickerasr.pictures.captions.faint_marks import with_faint_marks
from tickerasr.pictures.reading.cache import cached_seed
from tickerasr.pictures.reading.not_speech import is_name, is_score, is_translation
from tickerasr.pictures.reading.options import ReadOptions, SeedRequest
from tickerasr.pictures.reading.video_file import read_video_file
from tickerasr.pictures.ticker.scan import TickerOptions

ENGLISH = ["The river rose during the night", "Several roads are closed this morning", "More rain is expected"]
SPANISH = ["El río creció durante la noche", "Varias carreteras están cerradas hoy", "Se espera más lluvia"]
RUSSIAN = ["Ночью река вышла из берегов", "Несколько дорог сегодня закрыты", "Завтра снова будет дождь"]
SLIDE = ["Sorting a list", "Compare each pair of items", "Swap them if they are out of order", "Repeat to the end"]


def in_turn(texts, seconds=1.6):
    return [(0.5 + at * seconds, 0.5 + (at + 1) * seconds, text) for at, text in enumerate(texts)]


@pytest.fixture
def read(portable, tmp_path):
    def reading(events, seconds, lang="en", kind="captions", **look):
        language = load_language(lang)
        model = cached_seed(SeedRequest(language, portable))
        path = screen(tmp_path / "clip.mp4", events, seconds, **look)
        return read_video_file(path, model, language, (TickerOptions(), ReadOptions()), portable, kind=kind)

    return reading


def texts(reading):
    return [story.text for story in reading.stories]


@pytest.mark.parametrize(("colour", "seconds"), [("0000FF", 0.8), ("00C000", 0.6)])
def test_karaoke_gives_each_caption_whole_and_once(read, colour, seconds):
    sung = [
        " ".join(rf"{{\c&H{colour}&}}{word}{{\r}}" if at == now else word for at, word in enumerate(line.split()))
        for line in ENGLISH[:2]
        for now in range(6)
    ]
    assert texts(read(in_turn(sung, seconds), 1 + 12 * seconds)) == ENGLISH[:2]


def test_captions_of_one_word_and_of_a_moment_are_read(read):
    times = [(0.5, 2.5), (3, 4.5), (5, 7), (7.5, 7.9), (8.5, 9.5), (10, 11.5)]
    lines = [ENGLISH[0], "No.", ENGLISH[1], "Come over here now", "Why?", "More rain is expected tomorrow"]
    reading = read([(*span, line) for span, line in zip(times, lines, strict=True)], 12)
    assert texts(reading) == lines
    assert [story.start for story in reading.stories] == pytest.approx([start for start, _ in times], abs=0.1)


@pytest.mark.parametrize(
    ("tags", "look"),
    [
        (r"\fsp7\bord0\fs20", {}),
        (r"\bord0\shad1\fad(250,250)", {}),
        ("", {"crf": 38}),
        ("", {"after": ",gblur=sigma=1.1"}),
    ],
    ids=["spaced", "fading", "compressed", "blurred"],
)
@pytest.mark.slow
def test_worn_cyrillic_is_read(read, tags, look):
    events = in_turn(f"{{{tags}}}{line}" for line in RUSSIAN)
    assert texts(read(events, 6, "ru", background=SCENE, **look)) == RUSSIAN


@pytest.mark.parametrize(
    ("upper", "lower", "lang", "wanted"),
    [(ENGLISH, SPANISH, "en", ENGLISH), (ENGLISH, SPANISH, "es", SPANISH), (RUSSIAN, ENGLISH, "en", ENGLISH)],
)
def test_of_two_languages_only_the_users_is_taken(read, upper, lower, lang, wanted):
    reading = read(in_turn(map(r"\N".join, zip(upper, lower, strict=True))), 6, lang)
    assert texts(reading) == wanted
    assert not reading.warnings and "left out" in reading.notes[0]


def test_a_language_with_no_word_list_is_told_from_its_translation():
    quechua = "kunan p'unchaw mayuqa anchata wiñarqan ñankunapas wisq'asqam kachkan"
    spanish = " ".join(SPANISH)
    assert is_translation(spanish, quechua, load_language("qu"))
    assert not is_translation(quechua, spanish, load_language("qu"))
    assert not is_translation(ENGLISH[0], ENGLISH[1], load_language("en"))


def slide(start, end):
    return [(start, end, at(90, 30 + 60 * row, line, INK)) for row, line in enumerate([*SLIDE, "Then you have done"])]


def test_a_slide_is_no_caption_but_captions_over_it_are(read):
    assert texts(read(slide(0.5, 3) + slide(3.5, 6), 6, kind="all", background=WHITE)) == []
    assert texts(read(slide(0, 6) + in_turn(ENGLISH), 6, background=WHITE)) == ENGLISH


def test_a_headline_is_read_and_a_name_a_score_and_a_logo_are_not(read, cli, tmp_path):
    boxed = r"\bord5\3c&H802010&"
    events = [
        (0, 12, at(560, 16, "TV 24")),
        (0, 12, at(20, 16, "LIV 2 - 1 ARS   67:12", r"\fs20")),
        (1, 4, at(60, 270, "Maria Lindqvist", rf"{boxed}\fs28")),
        (1, 4, at(60, 304, "Head of the regional water authority", rf"{boxed}\fs18")),
        (7, 11, at(40, 290, "Floods close the main road north", rf"{boxed}\fs26")),
    ]
    assert texts(read(events, 12, background=SCENE)) == ["Floods close the main road north"]
    found = json.loads(cli("locate", tmp_path / "clip.mp4", "--kind", "captions").stdout)
    assert {place["kind"] for place in found["other"]} == {"name strap", "logo, clock or label"}


def test_a_sign_that_the_camera_passes_is_no_caption(read):
    passing = r"{\an5\move(312,300,330,302)}Please keep clear of the doors"
    assert texts(read([(1, 6, passing)], 7, background=SCENE)) == []
    assert texts(read([(1, 6, r"{\an5\pos(320,300)}Please keep clear of the doors")], 7, background=SCENE))


def test_a_fence_that_slides_by_is_no_crawl(cli, tmp_path):
    bars = "".join(f"m {x} 0 l {x + 3 + x % 4} 0 {x + 3 + x % 4} 18 {x} 18 " for x in range(0, 1500, 11))
    path = screen(tmp_path / "fence.mp4", [(0, 6, rf"{{\an7\bord0\move(0,300,-600,300)\p1}}{bars}")], 6, BLUE)
    assert json.loads(cli("locate", path).stdout) == {"bands": []}


@pytest.mark.parametrize("spacing", [4, 9])
def test_a_crawl_of_widely_spaced_letters_is_read(read, spacing):
    tape = (r"\h" * 8).join(ENGLISH[:2])
    end = -(13 + spacing) * 80
    events = [(0, 12, rf"{{\an7\bord0\fsp{spacing}\move(640,310,{end},310)}}{tape}")]
    assert texts(read(events, 12, kind="crawl")) == ENGLISH[:2]


def test_names_and_scores_are_told_from_headlines():
    assert is_name(["Ayşe", "Yılmaz"]) and is_name(["Jean-Luc", "O'Neill"])
    assert not any(is_name(text.split()) for text in ("FLOODS HIT", "Floods hit capital", "Thank You."))
    assert is_score("56:36 FCB 1 - 0 RMA") and not is_score("Barcelona beat Madrid 2 - 1 in the final")


def test_small_captions_that_change_with_the_shots_are_read(read):
    lines = ["WHERE IT ALL BEGAN", "ONE SMALL VILLAGE", "BY THE NORTHERN SEA", "MANY YEARS AGO"]
    shots = r",geq=lum='if(gt(Y\,300)\,lum(X\,Y)\,lum(X\,Y)+70*mod(floor(T/1.5)\,2))':cb='cb(X\,Y)':cr='cr(X\,Y)'"
    events = [(1.5 * at, 1.5 * at + 1.5, rf"{{\fsp4\bord0\fs14}}{line}") for at, line in enumerate(lines)]
    assert texts(read(events, 6, background=SCENE, after=shots)) == lines


def test_text_whose_kind_is_in_doubt_is_left_to_a_run(read, portable, tmp_path):
    signs = ["We came by boat", "It rained all day", "Then we ate fish"]
    events = [(10.0 * number, 10.0 * number + 9.5, at(30, 170, sign, r"\fs15")) for number, sign in enumerate(signs)]
    assert texts(read(events, 30)) == []
    language = load_language("en")
    glyphs = cached_seed(SeedRequest(language, portable)).folder
    read_source(tmp_path, tmp_path / "clip.mp4", "captions", None, glyphs, language, ReadOptions(), portable)
    stories = json.loads((tmp_path / "stories.json").read_text())
    assert " ".join(story["text"] for story in stories) == " ".join(signs)
    assert {story["source"] for story in stories} == {"doubtful"}


@pytest.mark.parametrize(
    ("lang", "lines"),
    [
        ("yo", ["Ọ̀pọ̀lọpọ̀ àwọn ọmọ ló lọ sí ilé ẹ̀kọ́ lónìí", "Ẹ̀gbọ́n mi ń ṣiṣẹ́ ní ọjà", "Òjò rọ̀ ní alẹ́ àná"]),
        ("aaa", ["Mbɔ́ka ɛ́zalí na m̃bula mɛ̃", "Ŋwáná ɗa nɔ̀ŋ kɔ́ sʉ̀ŋ", "Tɔ̃ ǹdé wa̱ ma̱ɛ́ yɔ́"]),
        ("aaa-Cyrl", ["Ӈэ̄вы ԓыгэн ӄора́ӈы", "Бу өлүөнэ үрдүгэр ҕа", "Мэ̄нэ̄кэ̄н бими һэгды"]),
    ],
    ids=["yoruba", "no published alphabet", "cyrillic"],
)
def test_any_mark_is_read_on_any_letter(read, lang, lines):
    wanted = [unicodedata.normalize("NFC", line) for line in lines]
    assert texts(read(in_turn(rf"{{\fs30}}{line}" for line in lines), 6, lang)) == wanted


def test_a_dot_that_the_matte_lost_is_put_back_and_a_pole_is_not():
    matte = np.zeros((48, 200), np.float32)
    matte[18:32, 10:190:8] = matte[18:32, 11:190:8] = 1
    pixels = 40 + 180 * matte
    pixels[13:15, 50:52] = pixels[:16, 101:103] = 220
    mended = with_faint_marks(matte, pixels)
    assert mended[13:15, 50:52].min() > 0.9 and not mended[:16, 101:103].any()


def test_a_restless_scene_does_not_keep_the_detector_from_short_captions(read):
    """Specks of every shape keep coming to rest above the captions, and have the detector look in vain."""
    rng = np.random.default_rng(0)
    specks = [
        (start, start + 0.4, at(x, y, rf"{{\p1}}m 0 0 l 2 0 2 {tall} 0 {tall}", r"\bord1"))
        for start in np.arange(0, 14, 0.4)
        for left in rng.integers(20, 560, 2)
        for x, y, tall in rng.integers((left, 250, 4), (left + 50, 295, 22), (30, 3))
    ]
    lines = ["We came here by boat in the spring", "It rained all day", "the rope", "two nets", "a sail", "his oars"]
    captions = [(0.5 + 2.2 * number, 1.5 + 2.2 * number, line) for number, line in enumerate(lines)]
    assert texts(read(specks + captions, 14)) == lines

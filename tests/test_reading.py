import itertools
import json
import shutil
from types import SimpleNamespace

import numpy as np
import pysubs2
import pytest
import webvtt

from helpers import STORED
from screens import FONTS
from test_ticker import H264, scroll, tape, ticker
from tickerasr.kaldi.lattice.timing import TimedWord
from tickerasr.kaldi.lattice.wer import count_errors
from tickerasr.languages.language import load_language
from tickerasr.pictures.glyphs.alphabet import in_one_script, token
from tickerasr.pictures.reading import cache
from tickerasr.pictures.reading.band_reading import ReadPiece
from tickerasr.pictures.reading.corrections import corrected_pieces
from tickerasr.pictures.reading.fold import fold
from tickerasr.pictures.reading.lookalikes import Lookalikes
from tickerasr.pictures.reading.options import SeedRequest
from tickerasr.pictures.reading.signs import settle_hyphens
from tickerasr.pictures.reading.words import words_of_band
from tickerasr.pictures.ticker.fonts import Face, packaged_face
from tickerasr.pictures.ticker.ink import ABOVE, BODY, ROWS
from tickerasr.studies.demonstration.studio import FINE, Studio
from tickerasr.timed.stories import Story
from tickerasr.timed.words import Word, cues, srt_lines, vtt_lines

PLAIN = packaged_face("Arimo", 500)
NEWS = [
    "Van'da 27 köy yolu kar yüzünden kapandı.",
    'Bakan: "Çalışmalar sürüyor"',
    "Şeker fiyatı %4,5 arttı, çay (yine) ucuzladı",
    "Ilgaz Dağı'nda görüş 50 metreye düştü",
]


def clip(path, stories, speed=150, face=PLAIN):
    scrolled = tape(stories, face=face)
    Studio(bars=[ticker(tape=scrolled, position=scroll(speed))]).render(
        path, (scrolled.shape[1] / FINE + 300) / speed, H264
    )
    return path


@pytest.fixture(scope="module")
def news(tmp_path_factory):
    return clip(tmp_path_factory.mktemp("news") / "news.mkv", NEWS)


@pytest.fixture
def read(cli):
    return lambda *arguments: cli("read", "--lang", "tr", *arguments)


def test_mixed_case_is_read_on_each_engine(read, news, compute):
    assert read(news, "--engine", compute.choice.name).stdout.splitlines() == NEWS


def test_words_have_times_and_confidences_in_every_format(read, news, tmp_path):
    stories = json.loads(read(news, "--format", "json").stdout)["stories"]
    words = [word for story in stories for word in story["words"]]
    assert [story["text"] for story in stories] == NEWS
    assert words[0]["start"] == pytest.approx(1, abs=0.1)  # half the band's width, at 150 pixels a second
    assert all(a["start"] < a["end"] <= b["start"] for a, b in itertools.pairwise(words))
    assert all(0.2 < word["confidence"] <= 1 for word in words)
    assert [
        cue.plaintext.replace("\n", " ") for cue in pysubs2.SSAFile.from_string(read(news, "--format", "srt").stdout)
    ] == NEWS
    assert [cue.text.replace("\n", " ") for cue in webvtt.from_string(read(news, "--format", "vtt").stdout)] == NEWS


def test_separators_split_stories_and_a_loop_folds(read, tmp_path):
    scores = ["MAÇ 21 SAYIYLA BİTTİ", "MAÇ 27 SAYIYLA BİTTİ", "YARIN HAVA GÜNEŞLİ"]
    video = clip(tmp_path / "loop.mkv", [" • ".join(scores * 2), " +++ ".join(scores)], 220)
    assert read(video).stdout.splitlines() == scores * 3
    assert read(video, "--fold").stdout.splitlines() == scores


def test_an_unknown_script_gets_a_warning_and_no_text(read, tmp_path):
    done = read(
        clip(tmp_path / "ru.mkv", ["Сильный снегопад закрыл горные дороги", "Цены для жителей подняли ещё в июле"])
    )
    assert done.stdout == "" and "not like those of Turkish" in done.stderr


def test_a_model_is_taught_saved_and_reused(read, cli, news, tmp_path):
    (tmp_path / "right.txt").write_text(f"{NEWS[0]}\n\nBu satır hiçbir yerde yok\n", encoding="cp1254")
    done = read(news, "--corrected", tmp_path / "right.txt", "--save-model", tmp_path / "saved")
    assert done.stdout.splitlines() == NEWS and "not in the ticker, and was not used: Bu satır" in done.stderr
    moved = shutil.move(tmp_path / "saved", tmp_path / "moved")
    assert cli("read", news, "--lang", "tr", "--model", moved, "--adapt", "false").stdout.splitlines() == NEWS


@pytest.mark.slow
def test_the_letters_of_another_script_are_learnt_once(cli, tmp_path):
    stories = ["ⴰⵣⵓⵍ ⴼⵍⵍⴰⵡⵏ ⴰ ⵉⵎⴷⴷⵓⴽⴽⴰⵍ", "ⵜⴰⵎⴰⵣⵉⵖⵜ ⴷ ⵜⵓⵜⵍⴰⵢⵜ ⵏⵏⵖ"]
    font = FONTS / "DejaVuSans.ttf"
    news = clip(tmp_path / "news.mkv", stories, face=Face("DejaVu Sans", font))
    (tmp_path / "glyphs.conf").write_text("--training-lines=1600\n--lm-lines=1000")
    command = "read", news, "--lang", "zgh", "--font", font
    first, second = (cli(*command, env={"TICKERASR_CONF": str(tmp_path)}) for _ in range(2))
    assert "Training glyph models" in first.stderr and "Training" not in second.stderr
    assert first.stdout == second.stdout
    assert count_errors(" ".join(stories).split(), first.stdout.split()).total <= 1


def story(text, at, unsure=(), cut=()):
    return Story(
        tuple(Word(w, at + n, at + n + 1, 0.4 if w in unsure else 0.99, w in cut) for n, w in enumerate(text.split()))
    )


def test_passes_vote_but_different_stories_stay_apart():
    passes = [
        story("ns 3 people", 0, cut=["ns"]),
        story("Fire ruins 5 homes in Iran", 10, unsure=["5"]),
        story("Bus hits wall and stuns 3 people", 20),
        story("Fire ruins 3 homes in Iran", 30),
        story("Bus hits wail and stuns 3 people", 40),
        story("Fire ruins 3 homes in Iran", 50),
        story("Bus hits wall and stuns 3 people", 60),
        story("Bus hits wall and stuns 4 people", 70),
        story("Fire ruins 3 homes in Peru", 80),
    ]
    assert [(each.text, each.start, each.passes) for each in fold(passes)] == [
        ("Fire ruins 3 homes in Iran", 10, 3),
        ("Bus hits wall and stuns 3 people", 20, 4),
        ("Bus hits wall and stuns 4 people", 70, 1),
        ("Fire ruins 3 homes in Peru", 80, 1),
    ]


def test_corrections_find_their_pieces():
    readings = [
        story(text, 0).words for text in ("first story here", "the qu1ck brownfox", "jumps ovcr it", "last one")
    ]
    assert corrected_pieces(readings, ["the quick brown fox jumps over it", "unrelated"]) == (
        {1: "the quick brown fox", 2: "jumps over it"},
        ["unrelated"],
    )


def test_look_alike_letters_follow_their_word_or_the_text():
    assert [in_one_script(word, 5) for word in ("MOCKBЫ", "ВМW", "PO")] == ["МОСКВЫ", "BMW", "РО"]


@pytest.mark.parametrize(("pause", "counts"), [(0, [14, 3]), (1, [16, 1])])
def test_a_last_word_is_not_left_alone_in_a_cue_unless_it_follows_a_pause(pause, counts):
    starts = [0.3 * number for number in range(16)] + [4.8 + pause]
    found = cues([[Word("word", start, start + 0.3, 1) for start in starts]])
    assert [len(" ".join(cue.lines).split()) for cue in found] == counts


def test_subtitles_are_readable_and_text_stays_text():
    words = story("a <b> & --> " + "word " * 40, 0).words
    assert all(
        len(line) <= 42 and len(cue.lines) <= 2 and cue.end - cue.start <= 7
        for cue in cues([words])
        for line in cue.lines
    )
    srt = pysubs2.SSAFile.from_string("\n".join(srt_lines(cues([words]))))
    assert srt[0].plaintext.replace("\u2060", "").startswith("a <b> & -->")
    assert webvtt.from_string("\n".join(vtt_lines(cues([words]))))[0].raw_text.startswith("a &lt;b&gt; &amp; --&gt;")


def test_a_models_copy_of_a_language_shares_its_cached_seed(portable, tmp_path, monkeypatch):
    monkeypatch.setenv("TICKERASR_CACHE", str(tmp_path))
    monkeypatch.setattr(
        cache, "ensure_seed", lambda request, out: shutil.copytree(STORED / "glyphs", out, dirs_exist_ok=True)
    )
    copy = shutil.copy(load_language("en").path, tmp_path / "language.toml")
    first, second = (cache.cached_seed(SeedRequest(load_language(n), portable)) for n in ("en", str(copy)))
    assert first.folder == second.folder


def test_a_short_hyphen_is_not_a_space_nor_a_three_a_letter():
    text = "AB CD EF GH З20"
    ink = np.zeros((10 * len(text), ROWS), np.float32)
    for at in (at for at, character in enumerate(text) if character != " "):
        ink[10 * at + 1 : 10 * at + 9, ABOVE : ABOVE + BODY] = 1
    ink[52:58, ABOVE + 9 : ABOVE + 11] = 1
    piece = SimpleNamespace(
        columns=lambda: ink, width=len(ink), time_at=float, cut_left=False, cut_right=False, continues=False
    )
    glyphs = [TimedWord(token(character), 10 * at, 10 * at + 10) for at, character in enumerate(text)]
    band = [ReadPiece(piece, glyphs)]
    settle_hyphens(band)
    (words,) = words_of_band(band, Lookalikes(load_language("en")))
    assert [word.text for word in words] == ["AB", "CD-EF", "GH", "320"]

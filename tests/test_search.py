import json
import shutil
import sqlite3
from pathlib import Path

import imageio_ffmpeg
import numpy as np
import pytest

import browser
import tickerasr
from helpers import STORED, say_into, sh
from tickerasr.cli.index import main as index_command
from tickerasr.errors import TickerAsrError
from tickerasr.languages.documents.pdf import page_pictures
from tickerasr.media.video import Frame
from tickerasr.search.query import read_translations, search, translated
from tickerasr.search.scenes import key_frames
from tickerasr.search.store import Passage, opened
from tickerasr.search.terms import terms_in
from tickerasr.studies.demonstration.lectures import film_slides, write_deck

MODEL = STORED / "model"
STORIES = [
    "Председник је посетио ЂАКОВО",
    "İSTANBUL'DA ılık hava",
    'cena <script>alert(1)</script> & "NEAR" -x* =1',
    "hava durumu: " + "ve " * 30 + "orman yangını sürüyor, orman kapalı",
    "orman bakanı",
]


@pytest.fixture
def index(tmp_path):
    with opened(tmp_path / "i.db", write=True) as index:
        passages = [
            Passage(100 * at, 100 * at + 50, text, range(100 * at, 100 * at + 99)) for at, text in enumerate(STORIES)
        ]
        index.put_passages(index.put_file(Path("/a <b>.mp4"), "", ""), "ticker", "", passages)
        yield index


def ask(index, query, **options):
    return [int(hit.time) for hit in search(index, [[[term]] for term in terms_in(query)], 10, **options).hits]


def test_matching_forgives_case_diacritics_and_script(index):
    assert ask(index, "predsednik") == ask(index, "ПРЕДСЕДНИК") == [0]
    assert ask(index, "djakovo") == ask(index, "Đakovo") == ask(index, "dakovo") == [3]
    assert ask(index, "Istanbul") == ask(index, "istanbulda") == [100] and ask(index, "ILIK") == [101]
    assert ask(index, "yangin") == [] and ask(index, "yangin", prefix=True) == [333]


def test_figures_find_their_inflected_words_and_a_partial_match_is_named(cli, tmp_path):
    with opened(tmp_path / "i.db", write=True) as index:
        story = Passage(0, 3, "около пятидесяти двух человек", [0, 1, 2, 3])
        index.put_passages(index.put_file(tmp_path / "a.mp4", "", ""), "speech", "", [story])
    ask = "search", "--index", tmp_path / "i.db", "--lang", "ru"
    whole, partial = cli(*ask, "52", "человек"), cli(*ask, "53", "человек")
    assert story.text in whole.stdout and not whole.stderr
    assert story.text in partial.stdout and "No story has all" in partial.stderr


def test_all_words_come_before_any_and_syntax_is_text(index):
    assert ask(index, "orman yangını") == [332] and ask(index, "orman yok") == [400, 332]
    assert ask(index, '"near" -x* (cena:') == [200] and ask(index, "orman", kind="speech") == []
    with pytest.raises(TickerAsrError, match="needs from 1"):
        ask(index, '"*"')


def test_translation(index, tmp_path):
    (tmp_path / "en-tr").write_text(
        "# words\r\nForest fire = orman yangını\r\nweather\thava, iklim\r\nmild ılık", encoding="utf-16"
    )
    listed = read_translations(tmp_path / "en-tr")
    found = [
        search(index, translated(terms_in(query), listed), 5).hits for query in ("forest fire", "mild weather Istanbul")
    ]
    assert [[hit.start for hit in hits] for hits in found] == [[300], [100]]
    (tmp_path / "en-tr").write_text("a b\nforest\n")
    with pytest.raises(TickerAsrError, match="en-tr:2"):
        read_translations(tmp_path / "en-tr")
    (tmp_path / "en-tr").write_text("# nothing yet\n")
    with pytest.raises(TickerAsrError, match="no translations"):
        read_translations(tmp_path / "en-tr")


def test_each_scene_gets_one_key_frame():
    rng = np.random.default_rng(0)
    scenes = [rng.integers(low, low + 60, (90, 160), np.uint8) for low in (20, 150, 80)]
    frames = (Frame(float(at), np.roll(scenes[at // 5], at, axis=1)) for at in range(15))
    assert [time for time, _ in key_frames(frames)] == [0, 5, 10]


def test_files_that_are_no_index_are_refused_and_left_alone(tmp_path):
    (tmp_path / "text").write_text("notes " * 99)
    (tmp_path / "cut").write_bytes((STORED / "index.db").read_bytes()[:9000])
    shutil.copyfile(STORED / "index.db", tmp_path / "newer")
    for name, statement in (("other", "CREATE TABLE t (x)"), ("newer", "PRAGMA user_version = 99")):
        sqlite3.connect(tmp_path / name, isolation_level=None).execute(statement).connection.close()
    for path in list(tmp_path.iterdir()):
        before = path.read_bytes()
        with pytest.raises(TickerAsrError, match=path.name), opened(path, write=True) as index:
            ask(index, "hava")
        assert path.read_bytes() == before


def test_the_first_formats_index_opens(cli, tmp_path):
    shutil.copyfile(STORED / "index.db", tmp_path / "i.db")
    hits = json.loads(
        cli("search", "--index", "i.db", "YAGMUR", "--format", "json", "--page", "p.html", cwd=tmp_path).stdout
    )["hits"]
    assert [(hit["file"], hit["source"], hit["time"]) for hit in hits] == [("/archive/news.mp4", "speech", 12.5)]
    assert "data:image/jpeg" in (tmp_path / "p.html").read_text()


def test_a_spoken_word_is_found_at_the_time_that_its_transcript_gives(tmp_path):
    sound = say_into(tmp_path / "a.wav", "bugün hava güzel. yarın yağmur var")
    command = [sound, "--index", tmp_path / "i.db", "--model", MODEL, "--sources", "speech"]
    assert index_command(list(map(str, command))) == 0
    with tickerasr.Recogniser(MODEL) as recogniser:
        words = recogniser.transcribe(sound).words
    with opened(tmp_path / "i.db") as index:
        times = [hit.time for word in words for hit in search(index, [[terms_in(word.text)]], 5).hits]
    assert len(words) == 6 and times == [word.start for word in words]


@pytest.mark.slow
def test_indexing_updates_only_what_changed_and_hits_play(cli, tmp_path):
    folder = tmp_path / "my #1 archive"
    write_deck(tmp_path / "d.pdf", [["Weather today"], ["Tomorrow", "<img src=x> rainfall"]])
    sound = say_into(tmp_path / "s.wav", "bugün hava güzel. yarın yağmur var", pause=2.2)
    film_slides(page_pictures(tmp_path / "d.pdf", range(2)), folder / "talk.mp4", sound)
    say_into(folder / "radio.wav", "yarın kar var")
    (folder / "junk.mp3").write_text("junk")
    command = ["index", folder, "--index", "i.db", "--model", MODEL, "--lang", "en", "--sources", "speech,slides"]
    done = cli(*command, cwd=tmp_path, check=False)
    assert done.returncode == 1 and "junk.mp3" in done.stderr and done.stdout.count("indexed") == 2

    (folder / "junk.mp3").unlink()
    (folder / "talk.mp4").rename(folder / "ders 100%.mp4")
    say_into(folder / "radio.wav", "bugün rüzgar var")
    states = [line.rpartition(": ")[2] for line in cli(*command, cwd=tmp_path).stdout.splitlines()]
    assert states == ["up to date", "indexed speech, slides, frames"]
    ask = ["search", "--index", "i.db"]
    assert cli(*ask, "kar", cwd=tmp_path).stdout == ""
    assert cli(*ask, "rainfall", cwd=tmp_path).stdout.split("\t")[:3] == [
        str(folder / "ders 100%.mp4"),
        "0:00:06",
        "slides",
    ]
    spoken = cli(
        *ask, "--spoken", say_into(tmp_path / "q.wav", "yağmur var"), "--model", MODEL, "--format", "json", cwd=tmp_path
    )
    (hit,) = json.loads(spoken.stdout)["hits"]
    assert 8 < hit["time"] < 9.5

    cli(*ask, "yağmur", "rainfall", "<b>", "--page", "hits.html", cwd=tmp_path)
    with browser.opened(tmp_path / "hits.html", tmp_path / "profile") as tab:
        assert tab.js("[...document.querySelectorAll('mark')].map(m => m.textContent).sort()") == ["rainfall", "yağmur"]
        assert tab.js("document.querySelectorAll('b, img:not([src^=data])').length") == 0
        tab.click("[...document.querySelectorAll('.hit')].find(h => h.textContent.includes('yağmur'))")
        assert hit["time"] - 1.1 < tab.until("video.played.length && video.played.start(0)") < hit["time"]
        tab.screenshot(tmp_path / "hits.png")
        assert not tab.seen("Runtime.exceptionThrown") and not tab.seen("Log.entryAdded")


def test_a_bulletin_is_found_by_its_ticker_and_its_speech(demo, cli, tmp_path):
    video = tmp_path / "a.avi"
    sh(
        imageio_ffmpeg.get_ffmpeg_exe(),
        "-i",
        demo / "rendered" / "videos" / "bulletin02.avi",
        "-t",
        45,
        "-c",
        "copy",
        video,
    )
    story = tickerasr.read_ticker(video, "tr")[0]
    assert (
        isinstance(story, tickerasr.Story)
        and story.text.split()[1] in (demo / "rendered/shown/bulletin02.txt").read_text()
    )
    assert index_command([str(video), "--index", str(tmp_path / "i.db"), "--model", str(demo / "model")]) == 0
    found = cli(
        "search", "--index", tmp_path / "i.db", "--format", "json", "--lang", "tr", *story.text.split()[1:3]
    ).stdout
    assert {hit["source"] for hit in json.loads(found)["hits"]} == {"speech", "ticker"}

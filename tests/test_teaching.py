"""What the speech teaches the reader."""

import shutil

from helpers import ROOT, sh, write_confs
from tickerasr.files import write_json, write_lines
from tickerasr.harvest.teaching import Verdict, compared, confirmed_runs, prepare_reader
from tickerasr.languages.language import load_language
from tickerasr.languages.normalise import normaliser
from tickerasr.pictures.reading.glyph_model import GlyphModel
from tickerasr.pictures.reading.options import GlyphOptions, SeedRequest
from tickerasr.timed.stories import Story
from tickerasr.timed.words import Word
from tickerasr.work.step import Step

TO_WORDS = normaliser(load_language("qug")).words
PAIRS = {("kayman", "shamuychik"), ("shamuychik", "wawkikuna"), ("ari", "mashi"), ("mashi", "rini")}


def test_only_sure_words_that_were_harvested_with_a_neighbour_are_taught():
    shown = {"Kayman": 1, "shamuychik,": 1, "wawkikuna": 0.5, "mana": 1, "Ari": 1, "mashi.": 1}
    story = Story(tuple(Word(text, 0, 1, confidence) for text, confidence in shown.items()))
    assert list(confirmed_runs(story, PAIRS, TO_WORDS)) == ["Kayman shamuychik,", "Ari mashi."]


def test_a_word_is_mended_by_becoming_a_known_one_and_spoilt_by_losing_what_was_confirmed():
    old = ["Kayman", "shamuychik", "wawkikuna", "pamikuna", "tukul", "ari", "mashi"]
    new = ["kayman", "shamuychik", "wawkikuna", "panikuna", "tukuy", "ari", "wasi"]
    old, new = ([Word(text, 0, 1, 1) for text in each] for each in (old, new))
    assert compared(old, new, {"panikuna", "mashi", "wasi"}, PAIRS, TO_WORDS) == Verdict(7, 1, 1)


def test_a_gain_must_be_clear():
    assert Verdict(400, 6, 1).is_a_gain
    assert not Verdict(400, 6, 2).is_a_gain and not Verdict(4000, 6, 0).is_a_gain


def test_an_unsure_word_that_changes_is_not_spoilt():
    old = [Word("ari", 0, 1, 1), Word("mashi", 0, 1, 0.4)]
    assert compared(old, [old[0], Word("washi", 0, 1, 1)], set(), PAIRS, TO_WORDS) == Verdict(2, 0, 0)


def test_the_subtitles_of_the_folder_give_the_reader_their_letters_and_words(portable, tmp_path):
    write_json(tmp_path / "stories.json", [{"text": "Kʉ̰̂ma tɔ̃"}] * 3)
    prepare_reader(
        SeedRequest(load_language("aaa"), portable, options=GlyphOptions(lm_lines=200)), [tmp_path], tmp_path
    )
    model = GlyphModel.read(tmp_path / "exp" / "glyphs")
    assert "ʉ̰̂" in model.lang.words and "tɔ̃" in model.vocabulary


def test_a_reader_that_has_been_taught_reads_again_and_the_run_harvests_again(demo, tmp_path):
    """One that was taught before is taught whatever a later harvest confirms, with no new trial."""
    work = tmp_path / "work"
    shutil.copytree(demo / "exp" / "glyphs", work / "exp" / "glyphs")
    with Step(work / "exp" / "taught", [], maker="teach_reader").building() as draft:
        write_lines(draft / "text.txt", ["Hava güzel"])
    conf = write_confs(tmp_path / "conf", glyphs="--lm-lines=300", spot="--general-words=300 --min-growth=0.5")
    videos = demo / "rendered" / "videos"
    sh(ROOT / "run.sh", "--videos", videos, "--lang", "tr", "--work", work, "--conf", conf, "--stop-stage", 4)
    taught = (work / "exp" / "taught" / "text.txt").read_text()
    assert len(taught.split()) > 100
    made = [(work / name / ".done").stat().st_mtime_ns for name in ("exp/taught", "exp/glyphs", "data/read")]
    assert made == sorted(made) and (work / "run.log").read_text().count("data/harvested: ") >= 2

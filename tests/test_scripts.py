"""Scripts that need shaping: their glyphs, reading their tickers, and their text in subtitles, pages and the index."""

import itertools
import json
import random
import shutil
import sqlite3
import sys

import pytest
from PIL import features

from helpers import ROOT, STORED
from tickerasr.errors import TickerAsrError
from tickerasr.languages.language import load_language
from tickerasr.languages.wordlists import packaged_frequencies
from tickerasr.media.tesseract import check_tesseract, installed_models
from tickerasr.pictures.glyphs.sample_text import shown_words
from tickerasr.pictures.glyphs.scripts import packaged_scripts
from tickerasr.pictures.ticker.fonts import face_with
from tickerasr.runs.report.hits import hits_page
from tickerasr.search.query import search
from tickerasr.search.store import Passage, opened
from tickerasr.search.terms import terms_in
from tickerasr.timed import words as timed

sys.path.insert(0, str(ROOT / "benchmarks"))
from crawl_designs import Crawl, render

STORIES = {
    "ar": ["وصل الرئيس إلى القاهرة في 25 مارس", "قالت شبكة CNN إن الأسعار ارتفعت"],
    "fa": ["قیمت‌ها در تهران ۲۵ درصد بالا رفت", "دولت گزارش تازه را منتشر کرد"],
    "he": ["ראש הממשלה יגיע לעיר ב-25 במרץ", "חברת Google הודיעה על שינוי"],
    "el": ["Η ΚΥΒΕΡΝΗΣΗ ΑΝΑΚΟΙΝΩΣΕ ΝΕΑ ΜΕΤΡΑ", "Το BBC μεταδίδει ότι ο καιρός αλλάζει"],
    "hi": ["प्रधानमंत्री ने आर्थिक स्थिति पर बात की", "दिल्ली में 25 लोग घायल हुए"],
    "bn": ["প্রধানমন্ত্রী অর্থনীতি নিয়ে কথা বলেছেন", "ঢাকায় ২৫ জন লোক আহত"],
    "ml": ["പ്രധാനമന്ത്രി ഇന്ന് കൊച്ചിയിൽ എത്തും", "കേരളത്തിൽ 25 പേർക്ക് രോഗം"],
    "mt": ["Il-gvern ħabbar miżuri ġodda", "Ix-xita għadha nieżla f'Għawdex"],
    "ka": ["მთავრობამ ახალი გეგმა წარადგინა", "ქალაქში ძლიერი წვიმაა"],
    "hy": ["Կառավարությունը նոր ծրագիր է ներկայացրել", "Քաղաքում ուժեղ անձրև է"],
    "am": ["መንግሥት አዲስ ዕቅድ አቀረበ", "በከተማው ከባድ ዝናብ ጣለ"],
    "th": ["รัฐบาลประกาศแผนใหม่วันนี้", "ฝนตกหนักในเมืองเชียงใหม่"],
    "my": ["အစိုးရက စီမံကိန်းအသစ် ကြေညာသည်", "မြို့ထဲမှာ မိုးရွာနေသည်"],
    "km": ["រដ្ឋាភិបាលប្រកាសផែនការថ្មី", "មានភ្លៀងខ្លាំងនៅក្នុងទីក្រុង"],
    "ta": ["அரசு புதிய திட்டத்தை அறிவித்தது", "சென்னையில் கொட்டும் கனமழை"],
    "bo": ["གཞུང་གིས་འཆར་གཞི་གསར་པ་བསྒྲགས།", "གྲོང་ཁྱེར་ནང་ཆར་པ་ཆེན་པོ་བབས།"],
    "iu": ["ᒐᕙᒪᒃᑯᑦ ᓄᑖᒥᒃ ᐸᕐᓇᐅᑎᖃᖅᑐᑦ", "ᐃᖃᓗᖕᓂ ᓯᓚᓗᒃᑐᖅ ᐅᓪᓗᒥ"],
}


def crawl(code, folder):
    language = load_language(code)
    if not features.check("raqm"):
        pytest.skip("Pillow can't shape text here")
    try:
        face = face_with(language.letters, language.name)
    except TickerAsrError as error:
        pytest.skip(str(error))
    if not face.has("2") or not face.has("C"):  # Noto's font for a script has only its letters
        stories = [" ".join(word for word in story.split() if not word.isascii()) for story in STORIES[code]]
        return render(Crawl("plain", face, language, 0), stories, folder / "clip")
    return render(Crawl("plain", face, language, 0), STORIES[code], folder / "clip")


@pytest.mark.parametrize(
    ("code", "text", "glyphs"),
    [
        ("ar", "لا 25", "2 5 _ لا"),
        ("ar", "بيت", "-ت -ي- ب-"),
        ("fa", "می‌ش", "ش -ی م-"),
        ("he", "א (b)", "( b ) _ א"),
        ("hi", "र्थि स्त्री", "ि थ र् _ स् त्र ी"),
        ("bn", "কোর্ট র‍্যা", "ে ক া ট র্ _ র ্য া"),
        ("ml", "പ്രോ", "േ ്ര പ ാ"),
    ],
)
def test_glyphs_are_named_by_their_text_in_the_order_of_drawing(code, text, glyphs):
    writing = packaged_scripts(load_language(code)).writing
    drawn = writing.drawn(text)
    assert " ".join(drawn).replace("\u200d", "-").replace("   ", " _ ") == glyphs
    runs = itertools.groupby((name for _, name in writing.reading_order(drawn)), " ".__eq__)
    assert [writing.spelled(list(run)) for is_space, run in runs if not is_space] == text.split()


@pytest.mark.parametrize("code", ["ar", "fa", "ur", "he", "hi", "bn"])
def test_the_words_of_a_language_come_back_from_their_glyphs(code):
    language = load_language(code)
    scripts = packaged_scripts(language)
    words = random.Random(0).sample([word for word in shown_words(language) if word.isprintable()], 500)
    drawn = list(map(scripts.writing.drawn, words))
    assert sum(scripts.writing.word(glyphs) != word for glyphs, word in zip(drawn, words, strict=True)) <= 2


@pytest.mark.slow
@pytest.mark.parametrize("code", STORIES)
def test_a_ticker_is_read_in_logical_order(cli, tmp_path, code):
    path, shown = crawl(code, tmp_path)
    result = json.loads(cli("read", path, "--lang", code, "--format", "json").stdout)
    assert [story["text"] for story in result["stories"]] == shown and result["reader"] == "glyphs"
    starts = [word["start"] for story in result["stories"] for word in story["words"]]
    assert starts == sorted(starts)


def test_a_listed_word_that_is_only_a_vowel_mark_is_left_out():
    assert "" not in packaged_frequencies(load_language("ar"))


@pytest.mark.slow
def test_the_wrong_script_is_refused(cli, tmp_path):
    done = cli("read", crawl("he", tmp_path)[0], "--lang", "ar")
    assert not done.stdout and "not read" in done.stderr


def test_tesseract_reads_where_it_is_asked_to(cli, tmp_path):
    if "kat" not in installed_models():
        pytest.skip("Tesseract lacks Georgian")
    path, shown = crawl("ka", tmp_path)
    done = cli(
        "read", path, "--lang", "ka", "--reader", "tesseract", "--format", "json", "--save-model", tmp_path / "model"
    )
    result = json.loads(done.stdout)
    assert [story["text"] for story in result["stories"]] == shown
    assert result["reader"] == "tesseract" and "Read with Tesseract (kat)" in done.stderr
    words = result["stories"][0]["words"]
    assert all(a["end"] <= b["start"] and a["confidence"] > 0.5 for a, b in itertools.pairwise(words))
    assert cli("read", path, "--lang", "ka", "--model", tmp_path / "model").stdout.splitlines() == shown
    assert "too many letters" in cli("read", path, "--lang", "ko", "--reader", "glyphs", check=False).stderr


@pytest.mark.parametrize(("model", "package"), [("chi_tra", "tesseract-ocr-chi-tra"), ("Thaana", "script-thaa")])
def test_a_missing_model_names_its_package(monkeypatch, model, package):
    monkeypatch.setattr("tickerasr.media.tesseract.installed_models", frozenset)
    with pytest.raises(TickerAsrError, match=package):
        check_tesseract(model)


def test_subtitles_keep_their_direction_and_chinese_has_no_spaces():
    def lines(text):
        words = [timed.Word(word, at, at + 1, 1) for at, word in enumerate(text.split())]
        return list(timed.srt_lines(timed.cues([words])))[2]

    assert lines("CNN قالت الشبكة") == "\u200fCNN قالت الشبكة" and lines("قالت CNN اليوم") == "قالت CNN اليوم"
    assert lines("天津 医院 3 人") == "天津医院3人"


@pytest.mark.parametrize(
    ("text", "query"),
    [
        ("قالَ الرَّئيسُ إنّ", "الرئيس ان"),
        ("علي ٢٥", "علی 25"),
        ('שָׁלוֹם צה"ל', "שלום צה״ל"),
        ("ज़्यादा", "ज्यादा"),
        ("天津医院候诊", "医院"),
    ],
)
def test_a_search_ignores_optional_marks_also_in_an_index_of_the_first_format(tmp_path, text, query):
    path = tmp_path / "library.db"
    with opened(path, write=True) as index:
        index.put_passages(index.put_file(path, "", ""), "ticker", "", [Passage(0, 1, text, [0] * len(text.split()))])
    with sqlite3.connect(path) as old:
        old.executescript(f"UPDATE words SET terms = '{text}'; PRAGMA user_version = 1")
    before = path.read_bytes()
    for write in (False, True, False):
        with opened(path, write=write) as index:
            (hit,) = search(index, [[terms_in(query)]], 5).hits
        assert (path.read_bytes() == before) != write
        before = path.read_bytes()
    assert ('dir="rtl"' in hits_page(query, [hit], [None])) == ("\u0590" < text < "\u0700")


def test_the_stored_index_is_whole_once_it_has_been_brought_up_to_date(tmp_path):
    path = shutil.copy(next(STORED.glob("*.db")), tmp_path / "library.db")
    query = "SELECT stories.*, terms FROM stories JOIN words ON words.rowid = id"
    with opened(path) as index:
        rows = index.connection.execute(query).fetchall()
    with opened(path, write=True) as index:
        assert rows and index.connection.execute(query).fetchall() == rows

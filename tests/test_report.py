import shutil

import browser
from helpers import ROOT, sh
from reviews import corpus
from tickerasr.files import read_json, write_json
from tickerasr.runs.report.results import Reference, facts
from tickerasr.runs.report.run import write_report
from tickerasr.runs.report.upkeep import update_report

OPENING = ["How much was harvested", "How far to trust it", "What to do next"]


def test_the_report_shows_the_run_and_needs_nothing_else(demo, tmp_path):
    page = shutil.copyfile(demo / "report.html", tmp_path / "moved.html")
    with browser.opened(page, tmp_path / "profile") as tab:
        headings = tab.js("[...document.querySelectorAll('h2')].map(h => h.textContent)")
        assert headings == [
            "The corpus",
            "Results",
            *(["Round by round"] if len(read_json(demo / "rounds.json")) > 1 else []),  # other tests run it again
            "Stories and speech",
            "Dropped",
            "Text in the pictures",
            "Tickers",
            "Training",
            "Confusions",
        ]
        assert "synthetic" in tab.js("document.querySelector('header').textContent")
        assert tab.js("[...document.images].every(image => image.naturalWidth)")
        assert tab.js("[...document.images].filter(image => image.naturalWidth > 100).length > 3")
        assert tab.js("document.querySelectorAll('.strip span').length > 20 && !!document.querySelector('polygon')")
        tab.js("window.clip = [...document.querySelectorAll('audio')].pop()")
        tab.click("clip", across=0.08)
        assert tab.until("clip.currentTime > 0 && clip.duration") > 0.5
        tab.screenshot(tmp_path / "report.png")
        tab.resize(360, 740)
        assert not tab.beyond(360)
        urls = {event["request"]["url"] for event in tab.seen("Network.requestWillBeSent")}
        assert {url for url in urls if not url.startswith("data:")} == {page.as_uri()}
        assert not tab.seen("Runtime.exceptionThrown") and not tab.seen("Log.entryAdded")


def test_the_answers_come_first_and_all_fits_a_phone_and_a_laptop(tmp_path):
    work = corpus(tmp_path / "work", "a_recording_with_a_long_name" * 3, ["çok " * 40, "uzun" * 30])
    row = {"wer": 42.1, "cer": 31.0, "interval": [40.0, 44.0], "oov": 3.0, "words": 500}
    row |= facts("held-out videos", False, Reference.HARVEST)
    gains = dict.fromkeys(["gain", "term_wer", "term_gain", "perplexity", "base_words_perplexity"], 12.5)
    of_corpus = dict.fromkeys(["minutes", "harvested", "harvested_time", "wrong"], 12.5)
    write_json(work / "results.json", {"sat": row | gains | {"in_model": True}, "harvest": row | of_corpus})
    (work / "model").mkdir()
    write_report(work)
    with browser.opened(work / "report.html", tmp_path / "profile") as tab:
        for width in (320, 390, 768, 1024, 1280):
            tab.resize(width, 720)
            assert not tab.beyond(width)
            seen = "[...document.querySelectorAll('h2, h3')].filter(h => h.getBoundingClientRect().bottom < 720)"
            assert tab.js(f"{seen}.map(h => h.textContent)")[:3] == OPENING
        opening = tab.js("document.querySelector('header').innerText")
        wanted = "0.1 minutes", "Nobody has checked", "42.1 errors in 100 words", "flatters", "tickerasr review"
        assert all(text in opening for text in wanted)
        tab.click("document.querySelector('audio')", across=0.08)
        assert tab.until("document.querySelector('audio').currentTime")


def test_users_text_stays_text(tmp_path):
    folder = tmp_path / "data" / "train"
    folder.mkdir(parents=True)
    files = {
        "utt2spk": "a a",
        "wav.scp": "a absent.wav",
        "text": "a <script>x</script> -->",
        "dropped": "b a 0 1 <i> | <u>&",
    }
    for name, text in files.items():
        (folder / name).write_text(text)
    sh(ROOT / "utils" / "write_report.py", "--title", "<em>", tmp_path)
    page = (tmp_path / "report.html").read_text()
    assert "&lt;script&gt;x&lt;/script&gt; --&gt;" in page and "&lt;u&gt;&amp;" in page
    assert not any(markup in page for markup in ("<em>", "<i>", "<u>", "<script>x"))


def test_a_report_is_written_again_only_after_a_change(tmp_path, monkeypatch):
    written = []
    monkeypatch.setattr("tickerasr.runs.report.run.run_report", lambda work, title: written.append(title) or title)
    (tmp_path / "data").mkdir()
    (tmp_path / "review").mkdir()

    def is_written(title="a"):
        written.clear()
        update_report(tmp_path, title)
        return bool(written)

    assert is_written() and not is_written()
    for name in ("data/text", "review/answers.jsonl", "results.json"):
        for content, is_news in (("one", True), ("one", False), ("two", True)):
            (tmp_path / name).write_text(content)
            assert is_written() == is_news
    (tmp_path / "report.html").unlink()
    assert is_written() and is_written("b") and (tmp_path / "report.html").read_text() == "b\n"

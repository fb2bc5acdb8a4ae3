import shutil

import browser
from helpers import ROOT, sh


def test_the_report_shows_the_run_and_needs_nothing_else(demo, tmp_path):
    page = shutil.copyfile(demo / "report.html", tmp_path / "moved.html")
    with browser.opened(page, tmp_path / "profile") as tab:
        headings = tab.js("[...document.querySelectorAll('h2')].map(h => h.textContent)")
        assert headings == [
            "Results",
            "Text in the pictures",
            "Tickers",
            "Stories and speech",
            "The corpus",
            "Dropped",
            "Training",
            "Confusions",
        ]
        assert "synthetic" in tab.js("document.querySelector('section p').textContent")
        assert tab.js("document.images.length > 3 && [...document.images].every(image => image.naturalWidth > 100)")
        assert tab.js("document.querySelectorAll('.strip text').length > 20 && !!document.querySelector('polygon')")
        tab.js("window.clip = [...document.querySelectorAll('audio')].pop(); clip.play()")
        assert tab.until("clip.currentTime > 0 && clip.duration") > 0.5
        tab.screenshot(tmp_path / "report.png")
        urls = {event["request"]["url"] for event in tab.seen("Network.requestWillBeSent")}
        assert {url for url in urls if not url.startswith("data:")} == {page.as_uri()}
        assert not tab.seen("Runtime.exceptionThrown") and not tab.seen("Log.entryAdded")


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

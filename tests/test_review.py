"""`tickerasr review`, on a made-up corpus in which each clip is a tone."""

import http.client
import json
import re
import shutil
import subprocess
from contextlib import contextmanager
from urllib.parse import urlsplit

import numpy as np
import pytest

from browser import opened
from helpers import ROOT, sh
from tickerasr.files import write_json, write_lines
from tickerasr.formats.datadir import DataDir, Utterance
from tickerasr.media.audio import RATE, write_wav
from tickerasr.review.answers import answers_path, read_answers
from tickerasr.review.figures import wilson_interval

MARKUP = "<img src=x onerror=alert(1)> b"
COUNT = 40


def word(at):
    return "ka" + "bcdfghjk"[at // 8] + "aeiıoöuü"[at % 8]


def said(at):
    return f"bugün {word(at)} geldi"


def corpus(work, name="news", texts=None, shift=0.0, part="harvested"):
    """Every fifth utterance has a wrong word. The last ten stretches of sound were not harvested."""
    sound = work / "audio" / name / "sound.wav"
    tones = [8000 * np.sin(np.arange(2 * RATE) * (0.1 + at / 100)) for at in range(COUNT + 10)]
    write_wav(sound, [np.pad(tone, RATE // 2) for tone in tones])
    texts = texts or [said(at).replace("geldi", "gitti") if at % 5 == 0 else said(at) for at in range(COUNT)]
    harvest = [
        Utterance(f"{name}-{at:05d}-001", name, name, 3 * at + 0.4 + shift, 3 * at + 2.6, text, confidence=0.99)
        for at, text in enumerate(texts)
    ]
    segments = [Utterance(f"{name}-p{at:05d}", name, name, 3 * at, 3 * at + 3) for at in range(len(tones))]
    for folder, utterances in {part: harvest, "loose": segments}.items():
        DataDir(utterances, {name: str(sound)}).write(work / "data" / folder)
    write_json(work / "data" / part / "result.json", {"minutes": 1.5, "yield": 60, "estimated_error": 1.0})
    write_json(work / "data" / part / "timeline.json", {})
    write_json(work / ".run.json", {"lang": "tr"})
    return work


@contextmanager
def serving(work):
    command = [ROOT / ".venv" / "bin" / "tickerasr", "review", work, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process.stdout.readline().strip()
        finally:
            process.kill()


def call(address, name, body=None, **headers):
    url = urlsplit(address)
    connection = http.client.HTTPConnection(url.netloc, timeout=30)
    own = {"Origin": f"http://{url.netloc}", "Content-Type": "application/json"}
    path = name if name.startswith("/") else url.path + name
    connection.request("POST" if body else "GET", path, body and json.dumps(body), own | headers)
    response = connection.getresponse()
    return response.status, response.read()


def on_screen(tab, number):
    tab.until(f"document.getElementById('count').textContent.startsWith('{number} of') && !busy")
    return tab.js("document.getElementById('text').textContent")


@pytest.mark.slow
def test_planted_errors_are_measured_in_a_browser_and_a_kill_loses_no_answer(tmp_path):
    work = corpus(tmp_path / "work")
    for attempt, count in enumerate((15, COUNT - 15)):
        with serving(work) as address, opened(address, tmp_path / f"profile{attempt}") as tab:
            for number in range(1, count + 1):
                text = on_screen(tab, number)
                if "gitti" in text:
                    tab.press("Digit2", "2")
                    assert tab.js("document.activeElement.value") == text
                    tab.js("document.activeElement.select()")
                    tab.call("Input.insertText", text=text.replace("gitti", "Geldi."))
                    tab.press("Enter")
                else:
                    tab.press("Digit1", "1")
            on_screen(tab, count + 1)
            assert tab.until("document.getElementById('sound').duration") > 1
            assert not [entry for entry in tab.seen("Log.entryAdded") if "favicon" not in str(entry)]
    assert len(read_answers(answers_path(work))) == COUNT
    sh(ROOT / "utils" / "write_report.py", work)
    report = (work / "report.html").read_text()
    assert "estimated 1.0%" in report and "checked 40 utterances, corrected 8" in report
    assert re.search(r"Those hold 20\.0% of the words \(95% interval 10\.5 to 34\.8\)", report)


def test_text_is_shown_as_text_and_in_its_direction(tmp_path):
    work = corpus(tmp_path / "work", texts=[MARKUP, "مساء الخير 2"])
    with serving(work) as address, opened(address, tmp_path / "profile") as tab:
        seen = {}
        for number in (1, 2):
            text = on_screen(tab, number)
            seen[text] = tab.js("getComputedStyle(document.getElementById('typed')).direction")
            assert tab.js("document.images.length") == 0
            tab.press("Digit3", "3")
        assert seen == {MARKUP: "ltr", "مساء الخير 2": "rtl"}


def test_it_serves_only_its_clips_and_hears_only_its_page(tmp_path):
    work = corpus(tmp_path / "work")
    answer = {"number": 0, "verdict": "right"}
    with serving(work) as address:
        assert urlsplit(address).hostname == "127.0.0.1"
        assert call(address, "sound/0")[1].startswith(b"RIFF")
        for name in ("/", "/round", "sound/999", "sound/-1", "sound/../../.run.json", "../audio/news/sound.wav"):
            assert call(address, name)[0] == 404
        assert call(address, "round", Host="elsewhere.example")[0] == 404
        assert call(address, "answer", answer, Origin="http://elsewhere.example")[0] == 403
        assert call(address, "answer", answer, **{"Content-Type": "text/plain"})[0] == 403
        assert call(address, "/answer", answer)[0] == 403
        for bad in (
            {"number": "0"},
            {"verdict": "fine"},
            {"verdict": "corrected", "text": " ? "},
            {"text": "a" * 30000},
        ):
            assert call(address, "answer", answer | bad)[0] == 400
        assert not answers_path(work).exists()
        assert call(address, "answer", answer)[0] == 200


def test_answers_outlast_another_name_and_another_harvest(tmp_path):
    work = corpus(tmp_path / "work")
    with serving(work) as address:
        for clip in json.loads(call(address, "round")[1]):
            text = "Bir 2 üç" if clip["sample"] == "speech" else clip["text"].replace("gitti", "geldi")
            verdict = "unusable" if word(1) in text else "corrected"
            assert call(address, "answer", {"number": clip["number"], "verdict": verdict, "text": text})[0] == 200
    with open(answers_path(work), "a") as stream:
        stream.write('{"format": 1, "cli')
    shutil.rmtree(work / "audio")
    shutil.rmtree(work / "data")
    corpus(work, "monday_news", shift=0.1, part="unreviewed")
    folders = (work / "data" / name for name in ("unreviewed", "harvested", "reviewed"))
    assert "no whole answer" in sh(ROOT / "local" / "apply_review.py", "--lang", "tr", work, *folders).stderr
    test, harvest = (DataDir.read(work / "data" / name) for name in ("reviewed", "harvested"))
    assert [u.text for u in test] == ["bir iki üç"] * 10
    tested = {int(u.start // 3) for u in test}
    assert max(tested) >= COUNT
    assert [u.text for u in harvest] == [said(at) for at in range(COUNT) if at not in {1, *tested}]


def test_the_interval_holds_the_truth_about_95_times_in_100():
    rng = np.random.default_rng(0)
    for rate in (0.02, 0.2):
        intervals = [wilson_interval(wrong / 50, 50) for wrong in rng.binomial(50, rate, 500)]
        assert 0.9 < np.mean([low <= 100 * rate <= high for low, high in intervals]) < 0.99


@pytest.mark.parametrize("options", [[], ["--port", "70000"]])
def test_a_folder_with_no_harvest_is_refused(cli, tmp_path, options):
    write_lines(tmp_path / "data" / "x", [])
    done = cli("review", tmp_path, "--no-browser", *options, check=False)
    assert done.returncode and ("--port must be" if options else "has no harvest to check") in done.stderr

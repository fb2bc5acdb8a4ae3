"""The review page in Chromium, with a mouse, keys and a person's timing."""

import subprocess
import time

import pytest

from browser import opened
from helpers import ROOT
from reviews import corpus, said, serving
from tickerasr.harvest.review.answers import answers_path, read_answers, read_history

MARKUP = "<img src=x onerror=alert(1)> b"


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    with opened("about:blank", tmp_path_factory.mktemp("profile")) as tab:
        yield tab
        assert not tab.seen("Runtime.exceptionThrown")


@pytest.fixture
def small(tmp_path):
    """Three clips of part 1, and the same sound in part 2."""
    return corpus(tmp_path / "work", texts=[said(at) for at in range(3)], spare=0)


def by(name):
    return f"document.getElementById('{name}')"


def visible(tab):
    return tab.js("document.body.innerText")


def heard(tab, number):
    """Wait until this clip has been on the screen for a moment, and return its text."""
    is_shown = f"{by('count')}.textContent.startsWith('{number} of') && {by('clip')}.checkVisibility()"
    tab.until(f"{is_shown} && hasSettled(performance.now() - 20)")
    return tab.js(f"{by('text')}.textContent")


def retype(tab, text):
    tab.press("Digit2")
    tab.js("document.activeElement.select()")
    tab.call("Input.insertText", text=text)


def verdicts(work):
    return [(answer.verdict, answer.text) for answer in read_history(answers_path(work))]


def test_a_silent_clip_is_explained_the_player_seeks_and_the_keys_work_after_it(small, tmp_path):
    with serving(small) as address, opened(address, tmp_path / "profile") as tab:
        first = heard(tab, 1)
        tab.until("document.body.innerText.includes('to hear the clip') && sound.paused && sound.duration")
        place = tab.js(f"{by('right')}.offsetTop")
        tab.click(by("sound"), across=0.035)
        tab.until("sound.currentTime > 0 && !document.body.innerText.includes('to hear the clip')")
        assert tab.js(f"{by('right')}.offsetTop") == place
        tab.press("Digit1")
        second = heard(tab, 2)
        tab.until("sound.ended")
        tab.click(by("sound"), across=0.6)
        assert 0.4 < tab.until("!sound.ended && !sound.seeking && sound.currentTime / sound.duration") < 0.9
        tab.press("Digit3")
        heard(tab, 3)
        assert not [entry for entry in tab.seen("Log.entryAdded") if "favicon" not in str(entry)]
    assert verdicts(small) == [("right", first), ("unusable", second)]


def test_a_double_click_or_press_is_one_answer(small, tab):
    with serving(small) as address:
        tab.load(address)
        heard(tab, 1)
        tab.click(by("right"), times=2)
        heard(tab, 2)
        tab.press("Enter")  # which must not click that button again
        for key in ("Digit1", "Digit2"):
            first = time.time()
            tab.press(key)
            time.sleep(0.25)
            tab.press(key, timestamp=first + 0.25)
            text = heard(tab, 3)
        assert tab.js("document.activeElement.value") == text
        tab.press("Escape")
        tab.click(by("correct"), times=2)
        assert tab.js("document.activeElement.value") == text
    assert len(verdicts(small)) == 2


def test_keys_do_what_they_say_and_typing_is_never_lost(small, tab):
    with serving(small) as address:
        tab.load(address)
        first = heard(tab, 1)
        retype(tab, "yarın gelir")
        tab.press("Tab")
        tab.press("Tab")
        assert "Back to the choices" in tab.js("document.activeElement.textContent")
        tab.press("Enter")
        assert heard(tab, 1) == first and "yarın gelir" in visible(tab)
        tab.press("Digit2")
        tab.call("Input.insertText", text=" mi")
        tab.press("Escape")
        tab.load(address)
        heard(tab, 1)
        assert not verdicts(small)
        tab.press("Digit2")
        tab.press("Enter")
        heard(tab, 2)
    assert verdicts(small) == [("corrected", "yarın gelir mi")]


def test_an_empty_draft_takes_the_keys_like_any_other(tmp_path, tab):
    work = corpus(tmp_path, texts=[""], spare=0)
    with serving(work) as address:
        tab.load(address)
        assert heard(tab, 1) == ""
        tab.press("Digit1")
        tab.until("document.body.innerText.includes('Type what is said') && !busy")
        tab.press("KeyA", "a")
        assert tab.js("document.activeElement.value") == "a"
        tab.press("Escape")
        heard(tab, 1)
        tab.press("Digit3")
        tab.until(f"{by('result')}.textContent.includes('1 unusable')")
    assert verdicts(work) == [("unusable", "")]


def test_a_second_tab_overwrites_nothing_unseen(small, tab, tmp_path):
    with serving(small) as address, opened(address, tmp_path / "profile") as other:
        tab.load(address)
        heard(other, 1)
        heard(tab, 1)
        retype(tab, "bir")
        tab.press("Enter")
        heard(tab, 2)
        retype(other, "iki")
        other.press("Enter")
        other.until("document.body.innerText.includes('another window')")
        assert heard(other, 1) == "bir" and "iki" in visible(other)
        assert verdicts(small) == [("corrected", "bir")]
        other.press("Digit2")
        other.press("Enter")
        heard(other, 2)
    assert verdicts(small)[-1] == ("corrected", "iki")


def test_any_answer_can_be_seen_and_changed_after_a_kill_and_at_the_end(tmp_path, tab):
    work = corpus(tmp_path / "work", texts=[said(0), said(1)], spare=0)
    command = [ROOT / ".venv" / "bin" / "tickerasr", "review", work, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            tab.load(process.stdout.readline().strip())
            first = heard(tab, 1)
            retype(tab, "Dün gitti.")
            tab.press("Enter")
            heard(tab, 2)
        finally:
            process.kill()
    tab.press("Digit1")
    tab.until("document.body.innerText.includes('Not saved')")
    with serving(work) as address:
        tab.resize(360, 740)
        tab.load(address)
        heard(tab, 2)
        tab.press("Backspace")
        assert heard(tab, 1) == "Dün gitti."
        assert all(text in visible(tab) for text in (first, "Your answer: Corrected")) and not tab.beyond(360)
        tab.press("ArrowRight")
        for number in range(2, tab.js("clips.length") + 1):
            assert heard(tab, number) != first
            tab.press("Digit1")
        tab.until(f"{by('result')}.textContent.includes('checked 2 utterances, corrected 1')")
        tab.load(address)
        tab.until(f"{by('result')}.textContent.includes('checked 2')")
        assert not tab.beyond(360)
        tab.click("document.querySelector('#answers button')")
        heard(tab, 1)
        tab.click(by("unusable"))
        tab.until(f"{by('result')}.textContent.includes('corrected 0 and found 1 unusable')")
    tab.resize(1100, 900)
    assert read_answers(answers_path(work))[0].verdict == "unusable"
    assert "found 1 unusable" in (work / "report.html").read_text()


def test_text_is_shown_as_text_and_in_its_direction(tmp_path, tab):
    with serving(corpus(tmp_path, texts=[MARKUP, "مساء الخير 2"])) as address:
        tab.load(address)
        seen = {}
        for number in (1, 2):
            text = heard(tab, number)
            seen[text] = tab.js(f"getComputedStyle({by('typed')}).direction")
            assert tab.js("document.images.length") == 0
            tab.press("ArrowRight")
    assert seen == {MARKUP: "ltr", "مساء الخير 2": "rtl"}

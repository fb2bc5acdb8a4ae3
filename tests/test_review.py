"""`tickerasr review`: its server, its answers, and what the next run makes of them."""

import json
import re
import runpy
import shutil
import sys
from urllib.parse import urlsplit

import numpy as np
import pytest

from helpers import ROOT
from reviews import COUNT, call, corpus, give, said, serving, sitting, word
from tickerasr.cli import export
from tickerasr.files import write_lines
from tickerasr.harvest.corpus import Corpus
from tickerasr.harvest.review.answers import answers_path, read_answers
from tickerasr.harvest.review.applying import apply_review
from tickerasr.harvest.review.figures import measured_in, wilson_interval
from tickerasr.harvest.unspoken import gather_unspoken
from tickerasr.harvest.untranscribed import gather_untranscribed
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.languages.language import load_language
from tickerasr.runs.report.run import run_report


@pytest.fixture
def script(monkeypatch, capsys):
    """Run one of local/ in this process, and return its messages."""

    def run(name, *arguments):
        monkeypatch.setattr(sys, "argv", [name, *map(str, arguments)])
        runpy.run_path(str(ROOT / "local" / name))["main"]()
        return capsys.readouterr().err

    return run


@pytest.fixture
def rerun(script, capsys):
    """What a run does with the answers, once it has harvested data/unreviewed."""

    def run(work, part=None, corrected_part=None, lang="tr"):
        messages = script("find_answers.py", "--lang", lang, work)
        before = Corpus(work / "data" / "unreviewed", part)
        apply_review(work, load_language(str(lang)), before, Corpus(work / "data" / "harvested", corrected_part))
        return messages + capsys.readouterr().err

    return run


def texts_in(work, name):
    folder = work / "data" / name
    return [u.text for u in DataDir.read(folder)] if (folder / "utt2spk").exists() else []


def answer_all(review, choose):
    """`choose` gives a clip's verdict and text."""
    while clip := next((clip for clip in review.clips() if not clip["verdict"]), None):
        review.answer(clip["number"], *choose(clip), clip["version"])


def test_planted_errors_are_measured(tmp_path):
    work = corpus(tmp_path)
    assert "Nobody has checked" in run_report(work, "")
    answer_all(sitting(work), lambda clip: ("corrected", clip["text"].replace("gitti", "Geldi.") or "bir"))
    report = run_report(work, "")
    assert "checked 40 utterances, corrected 8" in report and "lack 50 of the review" in report
    assert re.search(r"Those hold 20\.0% of the words \(95% interval 10\.5 to 34\.8\)", report)


def test_an_export_says_that_answers_are_waiting(tmp_path, rerun, capsys):
    work = corpus(tmp_path / "work", texts=["bir", "iki"], part="unreviewed")
    rerun(work)
    give(work, "harvest", 0, 0, "bir", "unusable")
    command = [str(work / "data" / "harvested"), "--format", "nemo", "--out", str(tmp_path / "out")]
    export.main(command)
    assert "lacks 1 answers" in capsys.readouterr().err
    rerun(work)
    export.main(command)
    assert "lacks" not in capsys.readouterr().err and len(list(tmp_path.glob("out/*/*.wav"))) == 1


def test_the_server_sends_the_bytes_that_are_asked_for(tmp_path):
    with serving(corpus(tmp_path)) as address:
        whole = call(address, "sound/0")[1]
        for asked, part in {"10-19": whole[10:20], "100-": whole[100:], "-7": whole[-7:], "0-9999999": whole}.items():
            assert call(address, "sound/0", Range=f"bytes={asked}") == (206, part)
        assert call(address, "sound/0", Range=f"bytes={len(whole)}-")[0] == 416
        assert call(address, "sound/0", Range="bytes=0-1,5-6") == (200, whole)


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
        assert call(address, "answer", answer | {"verdict": "unusable"})[0] == 409


def test_answers_outlast_another_name_and_another_harvest(tmp_path, rerun):
    def choose(clip):
        text = "Bir 2 üç" if clip["sample"] == "speech" else clip["text"].replace("gitti", "geldi")
        return "unusable" if word(1) in text else "corrected", text

    work = corpus(tmp_path / "work")
    answer_all(sitting(work), choose)
    with open(answers_path(work), "a") as stream:
        stream.write('{"format": 1, "cli')
    shutil.rmtree(work / "audio")
    shutil.rmtree(work / "data")
    assert "no whole answer" in rerun(corpus(work, "monday_news", shift=0.1, part="unreviewed"))
    assert texts_in(work, "reviewed") == ["bir iki üç"] * 10
    tested = {int(u.start // 3) for u in DataDir.read(work / "data" / "reviewed")}
    assert max(tested) >= COUNT
    assert texts_in(work, "harvested") == [said(at) for at in range(COUNT) if at not in {1, *tested}]


def test_answers_outlast_their_work_directory_and_keep_to_their_sound_and_language(tmp_path, rerun, data_home):
    def afresh(name, **options):
        return corpus(tmp_path / name, "renamed", ["bir", "iki", "üç"], part="unreviewed", **options)

    review = sitting(corpus(tmp_path / "work", texts=["bir", "iki", "üç"]))
    clips = {clip["text"]: clip["number"] for clip in review.clips() if clip["sample"] == "harvest"}
    review.answer(clips["bir"], "corrected", "on bir", "")
    review.answer(clips["iki"], "unusable", "", "")
    shutil.rmtree(tmp_path / "work")
    (tmp_path / "mine.toml").write_text('base = "tr"\n')
    for name, lang in {"work": "tr", "adjusted": tmp_path / "mine.toml"}.items():
        assert "Found 2 answers" in rerun(afresh(name), lang=lang)
        assert texts_in(tmp_path / name, "harvested") == ["on bir", "üç"]
    assert "Found" not in rerun(tmp_path / "work")

    for name, lang, gain in (("other_sound", "tr", 0.5), ("other_language", "az", 0.9)):
        work = afresh(name, gain=gain)
        (work / ".run.json").write_text(json.dumps({"lang": lang}))
        assert "Found" not in rerun(work, lang=lang) and not answers_path(work).exists()
        shutil.copytree(tmp_path / "work" / "review", work / "review")
        assert "2 answers of the review are about other sound" in rerun(work, lang=lang)
        assert texts_in(work, "harvested") == ["bir", "iki", "üç"] and not measured_in(work)

    shutil.rmtree(data_home / "tickerasr" / "answers" / "tr")
    shutil.rmtree(tmp_path / "work" / "review")
    rerun(tmp_path / "work")
    assert texts_in(tmp_path / "work", "harvested") == ["bir", "iki", "üç"]


@pytest.mark.parametrize("at_a_review", [False, True])
def test_a_releases_answers_get_their_copy_and_an_edit_by_hand_holds(tmp_path, script, rerun, at_a_review):
    work = corpus(tmp_path / "old", texts=["bir", "iki"])
    give(work, "harvest", 0, 0, "bir", "corrected", "on bir")
    record = json.loads(answers_path(work).read_text())
    del record["language"]
    for text in ("on bir", "on iki"):
        answers_path(work).write_text(line := json.dumps(record | {"time": 1760000000, "text": text}) + "\n")
        sitting(work) if at_a_review else script("find_answers.py", "--lang", "tr", work)
        assert answers_path(work).read_text() == line
    rerun(corpus(tmp_path / "new", texts=["bir", "iki"], part="unreviewed"))
    assert texts_in(tmp_path / "new", "harvested") == ["on iki", "iki"]


def test_an_answer_is_saved_though_its_copy_cannot_be(tmp_path, data_home, capsys):
    (data_home / "tickerasr").write_text("")
    sitting(corpus(tmp_path)).answer(0, "right", "", "")
    assert len(read_answers(answers_path(tmp_path))) == 1 and "second copy" in capsys.readouterr().err


def test_part_2_offers_the_corrected_text_and_nothing_that_is_unusable(tmp_path):
    review = sitting(corpus(tmp_path, texts=["bir", "iki", "üç"], spare=0))

    def clips(sample):
        return {clip["text"]: clip for clip in review.clips() if clip["sample"] == sample}

    def answer(sample, text, *given):
        review.answer(clips(sample)[text]["number"], *given, clips(sample)[text]["version"])

    answer("harvest", "bir", "corrected", "on bir")
    answer("harvest", "iki", "unusable", "")
    assert clips("speech").keys() == {"on bir", "üç"}
    answer("speech", "on bir", "corrected", "yüz bir")
    assert clips("harvest")["on bir"]["deciding"] == clips("speech")["yüz bir"]["number"]


def test_the_same_sound_in_both_parts_takes_one_answer(tmp_path):
    work = corpus(tmp_path, texts=["bir"], spare=0)
    for sample in ("harvest", "speech"):
        give(work, sample, 0, 0, "bir", "unusable")
    review = sitting(work)
    review.answer(1, "corrected", "on bir", review.clips()[1]["version"])
    assert [(clip["verdict"], clip["text"], clip["deciding"]) for clip in review.clips()] == [
        ("corrected", "on bir", None)
    ] * 2


CORRECTION = "harvest", 0, 0, "bir iki", "corrected", "bir yedi"
WIDE = "speech", 0, 1, "bir iki üç"


@pytest.mark.parametrize(
    ("answers", "harvested", "tested"),
    [
        ([CORRECTION, (*WIDE, "right")], [], ["bir yedi üç"]),
        ([(*WIDE, "corrected", "ve bir iki üç"), CORRECTION], [], ["ve bir yedi üç"]),
        ([CORRECTION, (*WIDE, "corrected", "bir altı üç")], [], ["bir altı üç"]),
        ([(*WIDE, "corrected", "bir altı üç"), CORRECTION], ["bir yedi", "üç"], []),
        ([CORRECTION, ("speech", 0, 1, "bir yedi üç", "right"), (*CORRECTION[:4], "right")], [], ["bir iki üç"]),
        ([(*CORRECTION[:5], "bir iki on"), (*WIDE, "corrected", "bir iki on üç")], [], ["bir iki on üç"]),
        ([CORRECTION, (*WIDE, "unusable")], [], []),
        ([(*WIDE, "unusable"), CORRECTION], [], []),
        ([(*CORRECTION[:4], "unusable"), (*WIDE, "right")], ["üç"], []),
        ([(*WIDE, "unusable"), (*WIDE, "right")], [], ["bir iki üç"]),
        ([(*WIDE, "right"), ("speech", 1, 1, "üç", "corrected", "beş")], ["bir iki"], ["beş"]),
    ],
)
def test_overlapping_clips_have_one_answer(tmp_path, rerun, answers, harvested, tested):
    work = corpus(tmp_path, texts=["bir iki", "üç", "dört"], part="unreviewed")
    for answer in answers:
        give(work, *answer)
    rerun(work)
    assert (texts_in(work, "harvested"), texts_in(work, "reviewed")) == ([*harvested, "dört"], tested)


def test_what_is_unusable_is_so_in_the_copy_that_is_kept(tmp_path, rerun):
    work = corpus(tmp_path, texts=["bir", "iki", "üç"], part="unreviewed")
    write_lines(work / "data" / "unreviewed" / "repeats", ["news 9.00 12.00 news 3.00 6.00"])
    give(work, "speech", 3, 5, "", "unusable")
    rerun(work)
    assert texts_in(work, "harvested") == ["bir", "üç"]


def test_answers_reach_every_data_directory_and_the_report_gives_one_account(tmp_path, rerun):
    texts = [" ".join(word(at) + ending for ending in ("", "m", "n", "r", "s")) for at in range(COUNT)]
    work = corpus(tmp_path, texts=texts, part="unreviewed")
    data = work / "data"
    whole = DataDir.read(data / "unreviewed")
    whole.subset(whole.utterances[:5]).write(data / "unreviewed_verbatim")
    shutil.copy(data / "unreviewed" / "result.json", data / "unreviewed_verbatim")
    give(work, "harvest", 0, 0, texts[0], "corrected", "bambaşka bir söz")
    give(work, "harvest", 1, 1, texts[1], "unusable")
    give(work, "speech", 2, 2, texts[2], "unusable")
    give(work, "speech", 3, 3, texts[3], "right")
    give(work, "speech", COUNT, COUNT, "", "unusable")
    give(work, "harvest", 20, 29, "", "unusable")
    rerun(work, data / "unreviewed_verbatim", data / "verbatim")
    assert texts_in(work, "harvested") == ["bambaşka bir söz", *texts[4:20], *texts[30:]]
    assert texts_in(work, "verbatim") == ["bambaşka bir söz", texts[4]]

    harvest = DataDir.read(data / "harvested")
    for name, part in {"train": slice(-2), "dev": slice(-2, -1), "test": slice(-1, None)}.items():
        harvest.subset(harvest.utterances[part]).write(data / name)
    left = DataDir.read(gather_untranscribed(work, 2))
    assert {int((u.start + 1) // 3) for u in left} == set(range(COUNT + 1, COUNT + 10))
    unsaid = " ".join(word(at) + "z" for at in range(60))
    stories = [Utterance(f"news-{at:05d}", "news", "news", 0, 1, text) for at, text in enumerate([*texts, unsaid])]
    whole.subset(stories).write(data / "spoken")
    gather_unspoken(work)
    assert (data / "unspoken" / "text.txt").read_text().splitlines() == [unsaid]

    report = run_report(work, "")
    assert "1.0 minutes were harvested" in report and ">1.0</td>" in report and ">133</td>" in report
    assert "0:00:59 kept" in report and report.count("/dropped</h3>") == 1
    assert "corrected 1, removed 12 as unusable, and took 1 out" in report and "still lack" not in report
    assert re.search(r"a listener found it unusable</td><td[^>]*>12<", report)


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

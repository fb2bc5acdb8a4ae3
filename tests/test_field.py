"""The loop: annotate a little, get drafts, correct them, and run again. Synthetic speech, and a GMM system."""

import json
import shutil
from types import SimpleNamespace

import numpy as np
import pytest

from helpers import ROOT, sh, write_confs
from tickerasr.files import write_lines
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.tables import read_table
from tickerasr.languages.documents.annotated import read_transcription
from tickerasr.languages.language import load_language
from tickerasr.media.audio import RATE, write_wav
from tickerasr.studies.demonstration.news import made_up_news
from tickerasr.studies.demonstration.speech import NOISE, say_sentence
from tickerasr.studies.demonstration.voices import TRAINING_VOICES, with_noise
from tickerasr.timed.annotations.elan_writing import eaf_lines
from tickerasr.timed.annotations.tiers import Annotation, Tier
from tickerasr.timed.words import Cue, srt_lines

TURKISH = load_language("tr")
NAMES = ("Ali", "Eda Öz")
SWAPPED = (2, 5, 8, 11)  # in the first story


def record(path, count, seed):
    """Two voices in turn."""
    news = made_up_news(TURKISH, seed)
    sentences = [say_sentence(next(news), TURKISH, TRAINING_VOICES[at % 2], seed) for at in range(count)]
    parts = [with_noise(each.samples, NOISE, at, lead=0.4) for at, each in enumerate(sentences)]
    write_wav(path, parts)
    edges = (np.cumsum([0, *map(len, parts)]) / RATE).round(2).tolist()
    return [Annotation(a + 0.25, b - 0.25, each.text) for a, b, each in zip(edges, edges[1:], sentences, strict=False)]


def annotate(sound, annotations):
    tiers = []
    for at, name in enumerate(NAMES):
        own = annotations[at::2]
        tiers.append(Tier(f"tx@{at}", own, "speech", participant=name))
        translations = [each._replace(text="It is in the news.") for each in own]
        tiers.append(Tier(f"ft@{at}", translations, "translation", f"tx@{at}"))
    text = "\n".join(eaf_lines(tiers, sound, sound.parent)).replace('AUTHOR=""', 'AUTHOR="Nur Can"')
    sound.with_suffix(".eaf").write_text(text)


@pytest.fixture(scope="module")
def field(tmp_path_factory):
    base = tmp_path_factory.mktemp("field")
    folder, work = base / "in", base / "work"
    said = {f"story{number}": record(folder / f"story{number}.wav", 14, number) for number in range(5)}
    given = {name: list(own) for name, own in said.items()}
    for at, other in zip(SWAPPED, SWAPPED[::-1], strict=True):
        given["story0"][at] = said["story0"][at]._replace(text=said["story0"][other].text)
    for name, own in given.items():
        annotate(folder / f"{name}.wav", own)
    said["new"] = record(folder / "new.wav", 8, 9)
    conf = write_confs(base / "conf", vocabulary="--max-words=300", spot="--general-words=300 --min-growth=0.5")
    options = "--videos", folder, "--lang", "tr", "--conf", conf, "--work", work
    done = sh(ROOT / "run.sh", *options, timeout=900)
    return SimpleNamespace(folder=folder, work=work, said=said, options=options, log=done.stderr)


def test_each_annotation_is_an_utterance_unless_it_fits_badly(field):
    harvested = DataDir.read(field.work / "data" / "harvested")
    right = {
        (name, pytest.approx(each.start), pytest.approx(each.end)) == (u.recording, *u.span)
        for name, own in field.said.items()
        if name != "new"
        for at, each in enumerate(own)
        for u in harvested
        if (u.recording, round(u.start, 2)) == (name, round(each.start, 2))
    }
    assert right == {True} and len(harvested) == 5 * 14 - len(SWAPPED)
    dropped = [row.split()[:2] for row in read_table(field.work / "data" / "harvested" / "dropped").values()]
    assert sorted(float(start) for _, start in dropped) == [round(field.said["story0"][at].start, 2) for at in SWAPPED]
    assert "4 of 70 annotations fit their sound badly" in field.log and "story0.wav at 00:00:" in field.log
    assert {u.speaker for u in harvested if u.recording == "story1"} == {"story1-Ali", "story1-Eda_Öz"}


def test_an_export_keeps_speakers_spelling_and_translations_and_gives_credit(field, cli, tmp_path):
    cli("export", field.work / "data" / "harvested", "--format", "nemo", "--out", tmp_path / "out")
    rows = list(map(json.loads, (tmp_path / "out" / "train_manifest.json").read_text().splitlines()))
    assert {row["speaker"] for row in rows} == set(NAMES) and {row["translation"] for row in rows} == {
        "It is in the news."
    }
    assert {row["shown_text"] for row in rows} <= {each.text for own in field.said.values() for each in own}
    for card in (tmp_path / "out", field.work / "model"):
        assert "by Nur Can" in (card / "README.md").read_text() and "Nobody has" not in (card / "README.md").read_text()


def test_a_folder_serves_as_a_data_directory(field, tmp_path):
    sh(ROOT / "utils" / "import_data.py", "--lang", "tr", field.folder, tmp_path / "data")
    imported = DataDir.read(tmp_path / "data")
    assert len(imported) == 70 and imported.by_speaker().keys() == {"Ali", "Eda_Öz"}


def test_a_corrected_draft_is_learnt_from_and_measured_on_the_same_test(field, cli, tmp_path):
    folder = shutil.copytree(field.folder, tmp_path / "in")
    work = shutil.copytree(field.work, tmp_path / "work")
    cli("transcribe", "--model", work / "model", folder / "new.wav", "--format", "eaf", "--out", folder)
    drafts = read_transcription(folder / "new.eaf", TURKISH).entries
    for draft in drafts:
        (at,) = (at for at, each in enumerate(field.said["new"]) if each.span.overlap(draft.span) > 0.5)
        assert draft.speaker == NAMES[at % 2]
    first = field.said["new"][0]
    assert first.span.overlap(drafts[0].span) > 0.9 * first.span.duration
    text = (folder / "new.eaf").read_text()
    (folder / "new.eaf").write_text(text.replace(f">{drafts[0].text}<", f">{first.text}<", 1))
    radio = record(folder / "radio.wav", 10, 11)
    write_lines(folder / "radio.srt", srt_lines([Cue(each.start + 1, each.end + 1, [each.text]) for each in radio]))

    done = sh(ROOT / "run.sh", *field.options, "--videos", folder, "--work", work, timeout=900)
    harvested = DataDir.read(work / "data" / "harvested").by_recording()
    assert [u.start for u in harvested["new"]] == [drafts[0].span.start] and "drafts that nobody has" in done.stderr
    assert sum(u.duration for u in harvested["radio"]) > 0.7 * sum(each.span.duration for each in radio)
    before, after = json.loads((work / "rounds.json").read_text())
    assert before["test"] == after["test"] and before["minutes"] < after["minutes"]
    assert "Round by round" in (work / "report.html").read_text() and "the round before" in done.stderr

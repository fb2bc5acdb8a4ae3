"""A made-up work directory in which each clip is the same two seconds of speech, at a loudness of its own."""

import http.client
import json
import threading
from contextlib import contextmanager
from functools import cache
from urllib.parse import urlsplit

import numpy as np

from tickerasr.files import write_json
from tickerasr.harvest.review.answers import Answer, Clip, answers_path, append
from tickerasr.harvest.review.server import Server
from tickerasr.harvest.review.sitting import Review
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.languages.language import load_language
from tickerasr.media.audio import RATE, write_wav
from tickerasr.runs.report.review import review_page
from tickerasr.runs.report.run import write_report
from tickerasr.studies.demonstration.speech import say_sentence
from tickerasr.studies.demonstration.voices import TRAINING_VOICES

COUNT = 40


def word(at):
    return "ka" + "bcdfghjk"[at // 8] + "aeiıoöuü"[at % 8]


def said(at):
    return f"bugün {word(at)} geldi"


@cache
def speech():
    text = "bugün hava çok güzel olacak ve yarın yine yağmur yağacak"
    return say_sentence(text, load_language("tr"), TRAINING_VOICES[0], 0).samples[: 2 * RATE].astype(float)


def corpus(work, name="news", texts=None, shift=0.0, part="harvested", spare=10, gain=0.9):
    """Every fifth utterance has a wrong word. The last `spare` stretches of sound were not harvested."""
    sound = work / "audio" / name / "sound.wav"
    texts = texts or [said(at).replace("geldi", "gitti") if at % 5 == 0 else said(at) for at in range(COUNT)]
    parts = [speech() * (gain - at / 200) for at in range(len(texts) + spare)]
    write_wav(sound, [np.pad(each, RATE // 2) for each in parts])
    harvest = [
        Utterance(f"{name}-{at:05d}-001", name, name, 3 * at + 0.4 + shift, 3 * at + 2.6, text, confidence=0.99)
        for at, text in enumerate(texts)
    ]
    segments = [Utterance(f"{name}-p{at:05d}", name, name, 3 * at, 3 * at + 3) for at in range(len(parts))]
    for folder, utterances in {part: harvest, "loose": segments}.items():
        DataDir(utterances, {name: str(sound)}).write(work / "data" / folder)
    spans = [[u.start, u.end] for u in harvest]
    stories = [{"text": text, "shown": [span], "said": [span]} for text, span in zip(texts, spans, strict=True)]
    minutes = sum(u.duration for u in harvest) / 60
    words = sum(len(u.words) for u in harvest)
    accounts = {
        "result": {"minutes": round(minutes, 2), "yield": 60},
        "timeline": {name: {"sound": [[0, 3 * len(parts)]], "stories": stories, "kept": spans}},
        "sources": {"crawl": {"words": words, "words_kept": words, "minutes": minutes}},
    }
    for file, content in accounts.items():
        write_json(work / "data" / part / f"{file}.json", content)
    (work / "data" / part / "dropped").write_text(f"{name}-9 {name} 0.00 0.30 too short | ha\n")
    write_json(work / ".run.json", {"lang": "tr"})
    return work


def give(work, sample, first, last, shown, verdict, text=""):
    """An answer about the clips from `first` to `last`."""
    clip = Clip(sample, "news", 3 * first + 0.4, 3 * last + 2.6, shown)
    append([Answer.about(clip, verdict, text, work / "audio" / "news" / "sound.wav")], answers_path(work))


def sitting(work, code="tr"):
    return Review(work, load_language(code), code)


@contextmanager
def serving(work):
    with Server(sitting(work), review_page("Checking"), 0, lambda: write_report(work)) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server.address
        finally:
            server.shutdown()


def call(address, name, body=None, **headers):
    url = urlsplit(address)
    connection = http.client.HTTPConnection(url.netloc, timeout=30)
    own = {"Origin": f"http://{url.netloc}", "Content-Type": "application/json"}
    path = name if name.startswith("/") else url.path + name
    connection.request("POST" if body else "GET", path, body and json.dumps(body), own | headers)
    response = connection.getresponse()
    return response.status, response.read()

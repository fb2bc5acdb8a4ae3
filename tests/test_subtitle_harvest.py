"""The main job on videos that have no ticker. The speech is synthetic."""

import itertools
import re
import subprocess
import sys

import imageio_ffmpeg
import numpy as np
import pytest

from helpers import ROOT, sh
from tickerasr.files import read_json, write_lines
from tickerasr.harvest.loose import Line
from tickerasr.harvest.subtitle_check import are_spoken
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.tables import read_table
from tickerasr.languages.language import load_language
from tickerasr.languages.normalise import normaliser
from tickerasr.media.audio import RATE, write_wav
from tickerasr.pictures.ticker.fonts import packaged_face
from tickerasr.runs.report.run import run_report
from tickerasr.studies.demonstration.news import made_up_news
from tickerasr.studies.demonstration.speech import NOISE, say_sentence
from tickerasr.studies.demonstration.voices import TRAINING_VOICES, with_noise
from tickerasr.timed.spans import Span
from tickerasr.timed.words import Cue, srt_lines

sys.path.insert(0, str(ROOT / "benchmarks"))
from burned_subtitles import Look, burn

TURKISH = load_language("tr")
LATE = 3.0
NAMES = ["Kemal", "Zeynep", "SPİKER", "Muhabir", "Osman", "NERMİN"]


def bulletin(path, seed, count):
    """Its sound, each sentence with its times, and cues that come late and break the sentences in two."""
    parts, said, cues, time = [], [], [], 0.0
    for text in itertools.islice(made_up_news(TURKISH, seed), count):
        parts += [say_sentence(text, TURKISH, TRAINING_VOICES[0], seed).samples, np.zeros(RATE // 3)]
        length = len(parts[-2]) / RATE
        said.append((time, time + length, normaliser(TURKISH).words(text)))
        words = text.split()
        for at, half in enumerate((words[: len(words) // 2], words[len(words) // 2 :])):
            cues.append(Cue(time + LATE + at * length / 2, time + LATE + (at + 1) * length / 2, [" ".join(half)]))
        time += length + 1 / 3
    duration = write_wav(path, [with_noise(np.concatenate([*parts, np.zeros(4 * RATE)]), NOISE, seed)])
    return duration, said, cues


def blank_video(path, sound, duration):
    picture = "-f", "lavfi", "-i", f"color=s=64x48:r=2:d={duration}"
    subprocess.run(
        [imageio_ffmpeg.get_ffmpeg_exe(), "-v", "error", *picture, "-i", sound, path], check=True, timeout=99
    )


@pytest.mark.slow
def test_each_source_is_harvested_once_and_a_translation_is_not(tmp_path):
    (videos := tmp_path / "videos").mkdir()
    sound = tmp_path / "sound.wav"
    truth = {}
    duration, truth["beside"], cues = bulletin(sound, 1, 30)
    blank_video(videos / "beside.mkv", sound, duration)
    # Names that nobody says, and said words that look like the description of a sound.
    labelled = [cue._replace(lines=[f"{NAMES[at % 6]}: {cue.lines[0]}"]) for at, cue in enumerate(cues[:24:2])]
    shouted = [cue._replace(lines=[TURKISH.upper(cue.lines[0]).rstrip(".")]) for cue in cues[25:45:2]]
    cues[:24:2] = labelled
    cues[25:45:2] = shouted
    write_lines(videos / "beside.tr.srt", srt_lines(cues))
    duration, truth["both"], cues = bulletin(sound, 2, 8)
    burn(videos / "both.mkv", cues, Look("boxed", packaged_face("Onest").path, 288, 0), duration, sound)
    write_lines(videos / "both.srt", srt_lines(cues[:8]))
    duration, _, cues = bulletin(sound, 3, 6)
    blank_video(videos / "translated.mkv", sound, duration)
    write_lines(videos / "translated.srt", srt_lines(c._replace(lines=["The minister will come today."]) for c in cues))

    done = sh(
        ROOT / "run.sh", "--videos", videos, "--lang", "tr", "--work", tmp_path / "work", "--stop-stage", 4, timeout=600
    )
    assert "translated.mkv: its text was not heard" in done.stderr
    harvest = DataDir.read(tmp_path / "work" / "data" / "harvested").by_recording()
    assert harvest.keys() == truth.keys()
    for name, utterances in harvest.items():
        ordered = sorted(utterances, key=lambda each: each.start)
        assert all(a.end <= b.start + 0.01 for a, b in itertools.pairwise(ordered))
        during = [
            " ".join(w for a, b, words in truth[name] if a < u.end and u.start < b for w in words) for u in ordered
        ]
        right = [u for u, said in zip(ordered, during, strict=True) if u.text in said]
        assert sum(len(u.words) for u in right) > 0.8 * sum(len(words) for _, _, words in truth[name])
        assert len(right) >= len(ordered) - 1
    kept = " ".join(each.text for each in harvest["beside"])
    assert not any(TURKISH.lower(name) in kept.split() for name in NAMES)
    assert sum(" ".join(normaliser(TURKISH).words(cue.lines[0])) in kept for cue in shouted) >= 8
    assert len(read_table(tmp_path / "work" / "data" / "spoken" / "utt2optional")) > len(labelled)
    yields = read_json(tmp_path / "work" / "data" / "harvested" / "sources.json")
    assert yields.keys() == {"captions", "subtitles"} and all(each["minutes"] > 0 for each in yields.values())

    # Only the picture whose subtitles are all that is said was left alone.
    searched = {path.parent.name for path in (tmp_path / "work" / "exp" / "strips").glob("*/captions.json")}
    assert searched == {"both", "translated"}
    warnings = [line for line in done.stderr.splitlines() if line.startswith("warning")]
    assert len(warnings) == len(set(warnings)) and "skipping" not in done.stderr
    page = run_report(tmp_path / "work", "bootstrap")
    assert re.search(r"<h3>both</h3>.*?>captions</td><td[^>]*>yes<.*?data:image/jpeg", page)
    assert re.search(r">logo, clock or label</td><td[^>]*>no<", page)


def test_the_sound_tells_whether_subtitles_are_what_is_said(tmp_path):
    sound = tmp_path / "sound.wav"
    _, said, _ = bulletin(sound, 1, 14)
    speech = [Span(start, end) for start, end, _ in said]
    others = [normaliser(TURKISH).words(text) for text in itertools.islice(made_up_news(TURKISH, 2), len(said))]
    right = [Line(words, [Span(start + LATE, end + LATE)], "subtitles") for start, end, words in said]
    assert are_spoken(right, sound, speech, TURKISH)
    assert not are_spoken(right[:7], sound, speech, TURKISH)
    wrong = [line._replace(words=words) for line, words in zip(right, others, strict=True)]
    assert not are_spoken(wrong, sound, speech, TURKISH)


def test_unspoken_text_goes_to_the_lm_unless_it_is_held_out(tmp_path):
    def words(first):
        return " ".join(f"w{number}" for number in range(first, first + 60))

    parts = {
        "spoken": [*(("a", words(first)) for first in (0, 100, 200, 300)), ("b", words(300)), ("b", words(400))],
        "train": [("a", words(0))],
        "dev": [("a", "w210 w211 w212 w213")],
        "test": [("b", words(300))],
    }
    for part, rows in parts.items():
        utterances = [Utterance(f"{name}-{at}", name, name, 0, 1, text) for at, (name, text) in enumerate(rows)]
        DataDir(utterances, {name: f"{name}.wav" for name, _ in rows}).write(tmp_path / "data" / part)
    sh(ROOT / "egs/bootstrap/local/unspoken_text.py", tmp_path)
    assert (tmp_path / "data" / "unspoken" / "text.txt").read_text() == words(100) + "\n"

"""Using a model: the command, its formats, the Python API, and what earlier releases stored."""

import json
import random
import shutil

import imageio_ffmpeg
import numpy as np
import pysubs2
import pytest
import webvtt
from praatio import textgrid

import tickerasr
from helpers import STORED, say_into, sh
from tickerasr.media.audio import write_wav
from tickerasr.timed import words as timed
from tickerasr.timed.annotations.layout import as_textgrid, turns_of

SAID = "bugün hava güzel. yarın yağmur var"
MODEL = STORED / "model"


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    return say_into(tmp_path_factory.mktemp("sound") / "a.wav", SAID, pause=0.8)


def test_the_first_formats_model_transcribes_on_each_engine(sound, compute):
    with tickerasr.Recogniser(str(MODEL), engine=compute.choice.name) as recogniser:
        transcript = recogniser.transcribe(sound)
        with pytest.raises(tickerasr.TickerAsrError, match=r"absent\.wav: no such file"):
            recogniser.transcribe("absent.wav")
    assert isinstance(transcript, tickerasr.Transcript) and isinstance(transcript.words[0], tickerasr.Word)
    assert [" ".join(word.text for word in segment) for segment in transcript.segments] == SAID.split(". ")
    assert 0.7 < transcript.words[0].start < 0.9 < transcript.words[-1].end < transcript.duration - 0.6


def test_independent_parsers_read_every_format(cli, sound, tmp_path):
    for form in ("json", "ctm", "srt", "vtt", "textgrid"):
        cli("transcribe", "--model", MODEL, sound, "--format", form, "--out", tmp_path)
    words = [(w["start"], w["end"], w["text"]) for w in json.loads((tmp_path / "a.json").read_text())["words"]]
    grid = textgrid.openTextgrid(str(tmp_path / "a.TextGrid"), includeEmptyIntervals=False)
    assert list(map(tuple, grid.getTier("words").entries)) == words
    assert [cue.text for cue in webvtt.read(str(tmp_path / "a.vtt"))] == SAID.split(". ")
    cues = pysubs2.load(str(tmp_path / "a.srt"))
    assert [cue.text for cue in cues] == SAID.split(". ")
    assert [(cue.start / 1000, cue.end / 1000) for cue in cues] == [
        (words[0][0], words[2][1]),
        (words[3][0], words[5][1]),
    ]
    rows = [line.split() for line in (tmp_path / "a.ctm").read_text().splitlines()]
    assert [(float(row[2]), row[4]) for row in rows] == [(start, text) for start, _, text in words]


@pytest.mark.skipif(not shutil.which("sctk"), reason="Debian's sctk is not installed")
def test_sclite_scores_our_ctm(cli, sound, tmp_path):
    cli("transcribe", "--model", MODEL, sound, "--format", "ctm", "--out", tmp_path)
    (tmp_path / "a.stm").write_text(f"a 1 s 0 99 {SAID.replace('.', '')}\n")
    scored = sh("sctk", "sclite", "-r", "a.stm", "stm", "-h", "a.ctm", "ctm", "-o", "pralign", "stdout", cwd=tmp_path)
    assert "(#C #S #D #I) 6 0 0 0" in scored.stdout


def test_any_kind_of_audio_under_any_name(cli, sound, tmp_path):
    kinds = {
        "stereo 44 .wav": "-ac 2 -ar 44100 -c:a pcm_s24le", "float.wav": "-ar 48000 -c:a pcm_f32le", "-dash.mp3": "",
        "it's: JOB.m4a": "", "a/şu.flac": "", "b/şu.flac": "-ar 22050", "late.ts": "-output_ts_offset 90",
    }  # fmt: skip
    for name, options in kinds.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        sh(imageio_ffmpeg.get_ffmpeg_exe(), "-i", sound, *options.split(), f"file:{tmp_path / name}")
    write_wav(tmp_path / "silence.wav", [np.zeros(48000)])
    write_wav(tmp_path / "blip.wav", [np.full(80, 9000)])
    done = cli(
        "transcribe", "--model", MODEL, *(f"./{name}" for name in kinds), "silence.wav", "blip.wav", cwd=tmp_path
    )
    heard = {key: " ".join(words) for key, *words in map(str.split, done.stdout.splitlines())}
    assert list(heard.values()) == [SAID.replace(".", "")] * len(kinds) + ["", ""]
    assert "silence.wav: no speech" in done.stderr


@pytest.mark.parametrize("name", ["final.mdl", "tree", "words.txt", "lm.arpa.gz", "model.json"])
def test_a_damaged_model_is_refused_by_name(tmp_path, name):
    model = shutil.copytree(MODEL, tmp_path / "model")
    (model / name).write_bytes((model / name).read_bytes()[:-40])
    with pytest.raises(tickerasr.TickerAsrError, match=name):
        tickerasr.Recogniser(model)


@pytest.mark.parametrize("seed", range(10))
def test_any_words_make_readable_subtitles_that_parse_back(tmp_path, seed):
    rng, clock, words = random.Random(seed), 0.0, []
    for _ in range(80):
        start = round(clock + rng.choice([0, 0, 0.1, 1.5]), 2)
        clock = round(start + rng.uniform(0.1, 0.9), 2)
        text = rng.choice(["<b>", "&amp;", "-->", '"a"', "=1", "12", "şu", "x" * rng.randint(1, 20)])
        words.append(timed.Word(text, start, clock, rng.random()))
    cues, texts = timed.cues([words]), [word.text for word in words]
    assert all(len(cue.lines) <= 2 and max(map(len, cue.lines)) <= 42 and 0 < cue.end - cue.start <= 7 for cue in cues)
    srt = pysubs2.SSAFile.from_string("\n".join(timed.srt_lines(cues)), "srt")
    assert [word for cue in srt for word in cue.plaintext.replace("\u2060", "").split()] == texts
    assert len(webvtt.from_string("\n".join(timed.vtt_lines(cues)))) == len(cues)
    (tmp_path / "a").write_text("\n".join(as_textgrid(turns_of(words, clock), {}, clock, is_draft=True)) + "\n")
    assert [
        entry.label for entry in textgrid.openTextgrid(str(tmp_path / "a"), False).getTier("words").entries
    ] == texts

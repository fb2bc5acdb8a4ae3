"""Sound that comes again, scripts that are read again, and subtitles that a machine wrote. The speech is synthetic."""

import itertools

import numpy as np
import pytest

from films import ffmpeg
from helpers import ROOT, sh
from tickerasr.files import read_lines, write_lines
from tickerasr.harvest.rereadings import on_one_side
from tickerasr.harvest.sounds import read_repeats
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.tables import write_table
from tickerasr.languages.language import load_language
from tickerasr.media.audio import RATE, read_audio, write_wav
from tickerasr.speech.audio.fingerprint import fingerprint
from tickerasr.speech.audio.music import music_bed
from tickerasr.speech.audio.repeats import find_repeats
from tickerasr.studies.demonstration.news import made_up_news
from tickerasr.studies.demonstration.speech import NOISE, say_sentence
from tickerasr.studies.demonstration.voices import TRAINING_VOICES, with_noise
from tickerasr.timed.words import Cue, srt_lines

TURKISH = load_language("tr")
WORDS = [word for line in itertools.islice(made_up_news(TURKISH, 0), 200) for word in line.split() if word.isalpha()]


def talk(seed, voice=0):
    """About 15 s of words in no order, so that no two talks share a phrase."""
    text = " ".join(np.random.default_rng(seed).choice(WORDS, 30))
    return with_noise(say_sentence(text, TURKISH, TRAINING_VOICES[voice], seed).samples, NOISE, seed, lead=0.3)


def seconds(*parts):
    return sum(map(len, parts)) / RATE


def repeats_in(**sounds):
    return find_repeats({name: fingerprint(np.array_split(sound, 3)) for name, sound in sounds.items()})


@pytest.mark.parametrize("codec", ["-ar 8000 -b:a 16k x.mp3", "-af volume=0.1 -b:a 16k x.opus", "-ar 44100 x.m4a"])
def test_a_story_is_found_again_through_another_codec(in_tmp_path, tmp_path, codec):
    before, story, after = talk(1), talk(2), talk(3)
    write_wav(tmp_path / "a.wav", [talk(4)[:33333], story, talk(5)])
    (repeat,) = repeats_in(first=np.concatenate([before, story, after]), second=read_audio(ffmpeg(f"-i a.wav {codec}")))
    assert (repeat.recording, repeat.original) == ("second", "first")
    assert repeat.span == pytest.approx((33333 / RATE, 33333 / RATE + seconds(story)), abs=0.8)
    assert repeat.offset == pytest.approx(seconds(before) - 33333 / RATE, abs=0.1)


def test_each_copy_of_a_jingle_is_given_the_first():
    jingle = music_bed(5 * RATE, 3000, 1)
    sounds = {name: np.concatenate([jingle, talk(at), jingle]) for at, name in enumerate("abcd")}
    found = repeats_in(**sounds)
    assert [each.recording for each in found if each.span.duration > 4] == list("abbccdd")
    assert all(each.original == "a" and each.original_span.end < 5.6 for each in found)


def test_other_speech_is_no_repeat():
    bed = music_bed(12 * RATE, 0.3 * talk(1).std(), 1)
    over_one_bed = {f"bed{seed}": talk(seed)[: len(bed)] + bed for seed in (1, 2)}
    assert repeats_in(**over_one_bed, reader=talk(3), other_reader=talk(3, voice=1)) == []
    assert repeats_in(a=np.zeros(9 * RATE), b=np.zeros(9 * RATE), empty=np.zeros(0), blip=np.ones(99)) == []


@pytest.mark.slow
def test_a_run_keeps_the_copy_that_has_text_and_nothing_of_the_test(tmp_path):
    story, other, tested = talk(1), talk(2), talk(3)
    videos = tmp_path / "in"
    write_wav(videos / "a_bare.wav", [np.zeros(777), 0.5 * story])
    write_wav(videos / "b.wav", [story, tested])
    write_wav(videos / "c.wav", [other, story])
    for name in "bc":
        write_lines(videos / f"{name}.srt", srt_lines([Cue(1, 3, ["Bugün hava çok güzel."])]))
    write_wav(tmp_path / "t.wav", [tested])
    DataDir([Utterance("t", "t", "t", text="bir")], {"t": str(tmp_path / "t.wav")}).write(tmp_path / "test")
    sh(ROOT / "run.sh", "--videos", videos, "--lang", "tr", "--work", "w", "--stop-stage", 3, cwd=tmp_path)
    options = "--lang", "tr", "--test", "../test", "--untranscribed", "data/no_text", "--text-dir", "exp/text"
    done = sh(
        ROOT / "steps/segment_speech.py",
        *options,
        "data/spoken",
        "audio",
        "data/loose",
        cwd=tmp_path / "w",
    )
    data = tmp_path / "w" / "data"
    pairs = [(each.recording, each.original) for each in read_repeats(data / "loose")]
    assert pairs == [("a_bare", "b"), ("b", "test-t"), ("c", "b")]
    ends = {name: segments[-1].end for name, segments in DataDir.read(data / "loose").by_recording().items()}
    assert ends == pytest.approx({"b": seconds(story), "c": seconds(other)}, abs=0.8)
    assert not (data / "no_text" / "utt2spk").exists() and "warning" not in done.stderr


def utterances(recording, *texts):
    return [Utterance(f"{recording}-{at}-1", recording, recording, at, at + 1, text) for at, text in enumerate(texts)]


def test_a_script_that_is_read_again_is_kept_on_one_side():
    script = ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]
    greeting = "good evening and welcome to the news at nine"
    held = utterances("held", greeting, "its own words", " ".join(script))
    again = utterances("again", "other words", " ".join(script[:6]), " ".join(script[6:]), "and more")
    daily = [u for day in "abcd" for u in utterances(day, greeting)]
    rest, test = on_one_side(DataDir(again + daily), DataDir(held))
    assert [u.id for u in test] == ["again-1-1", "again-2-1", "held-1-1", "held-2-1"]
    assert len(rest) == 7
    assert [u.id for u in on_one_side(DataDir(again + daily), DataDir(held), frozenset(["again"]))[1]] == ["held-1-1"]


SITE = "\n\n".join(
    f"00:00:0{at}.000 --> 00:00:0{at}.990 align:start position:0%\nbugün<00:00:0{at}.400><c> {word}</c>"
    for at, word in enumerate(["hava", "yol", "deniz"], 1)
)
PLAIN = "00:00:01.000 --> 00:00:03.000\nBugün hava çok güzel."


@pytest.mark.slow
def test_subtitles_that_a_machine_wrote_are_named_and_a_persons_are_preferred(tmp_path):
    rolled = [
        Cue(at + part, at + part + size, [f"bugün {at}"]) for at in range(4) for part, size in ((0, 0.01), (0.01, 0.9))
    ]
    files = {
        "site.tr.vtt": f"WEBVTT\nKind: captions\n\n{SITE}",
        "named.tr-orig.vtt": f"WEBVTT\n\n{PLAIN}",
        "noted.vtt": f"WEBVTT\n\nNOTE Transcribed by Whisper\n\n{PLAIN}",
        "rolled.srt": "\n".join(srt_lines(rolled)),
        "both.tr.auto.vtt": f"WEBVTT\n\n{SITE}",
        "both.tr.vtt": f"WEBVTT\nKind: captions\n\n{PLAIN}",
        "auto.vtt": f"WEBVTT\n\n{PLAIN}",
    }
    for name, text in files.items():
        write_lines(tmp_path / "in" / name, [text])
        write_wav(tmp_path / "in" / f"{name.partition('.')[0]}.wav", [np.zeros(5 * RATE)])
    sh(ROOT / "run.sh", "--videos", "in", "--lang", "tr", "--work", "w", "--stop-stage", 3, cwd=tmp_path)
    listed = read_lines(tmp_path / "w" / "data" / "spoken" / "machine_written")
    assert [line.split()[0] for line in listed] == ["named", "noted", "rolled", "site"]


def test_a_machines_subtitles_are_held_out_only_if_there_are_no_others(tmp_path):
    names = [f"r{at}" for at in range(6)]
    DataDir([u for name in names for u in utterances(name, *(f"{name} {at}" for at in range(9)))]).write(
        tmp_path / "all"
    )
    command = ROOT / "utils/hold_out.py", "--unit", "recording", "--not-from", "machines", "all", "rest", "held"
    write_table(tmp_path / "machines", dict.fromkeys(names[2:], "its name says so"))
    assert "warning" not in sh(*command, cwd=tmp_path).stderr
    assert DataDir.read(tmp_path / "held").by_recording().keys() < {"r0", "r1"}
    assert len(DataDir.read(tmp_path / "rest")) == 45
    write_table(tmp_path / "machines", dict.fromkeys(names, "its name says so"))
    assert "only how far the two machines agree" in sh(*command, cwd=tmp_path).stderr

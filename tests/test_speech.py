"""What is speech and what is not. The voices are synthetic; benchmarks/speech_detection.py has real ones."""

import numpy as np
import pytest

import tickerasr
from helpers import STORED
from tickerasr.languages.language import load_language
from tickerasr.media.audio import RATE, write_wav
from tickerasr.speech.audio.music import music_bed
from tickerasr.speech.audio.speech import Detection, detect_speech
from tickerasr.studies.demonstration.speech import NOISE, say_sentence
from tickerasr.studies.demonstration.voices import TRAINING_VOICES, with_noise

TURKISH = load_language("tr")
TIME = np.arange(10 * RATE) / RATE
NOTES = 2 * np.pi * np.cumsum(np.repeat(220 * 2 ** (np.random.default_rng(0).integers(0, 13, 40) / 12), 4000)) / RATE
NOT_SPEECH = {
    "beeps": 8000 * np.sin(2 * np.pi * 800 * TIME) * (TIME % 0.6 < 0.3),
    "a tune": sum(4000 / overtone * np.sin(overtone * NOTES) for overtone in range(1, 9)) * (TIME % 0.25 < 0.2),
    "chords": music_bed(len(TIME), 3000.0, 7),
    "bursts of noise": np.random.default_rng(0).normal(0, 2000, len(TIME)) * (TIME % 0.9 < 0.5),
    "steady noise": np.random.default_rng(0).normal(0, 500, len(TIME)),
    "silence": np.zeros(len(TIME)),
    "nothing": np.zeros(0),
}
MODELS = {  # each with a sentence that it knows
    "gmm": (STORED / "model", "hava güzel"),
    "network": (STORED.with_name("format2") / "model", "belediye başkanı dün akşam havalimanını"),
}


def said(text):
    return say_sentence(text, TURKISH, TRAINING_VOICES[0], 0).samples.astype(float)


def pause(seconds):
    return np.zeros(round(seconds * RATE))


@pytest.fixture(scope="module", params=MODELS)
def transcribe(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("speech") / "a.wav"

    def words(*parts):
        sound = np.concatenate(parts)
        write_wav(path, [np.round(sound + np.random.default_rng(0).normal(0, 1, len(sound)))])
        return recogniser.transcribe(path).words

    model, words.sentence = MODELS[request.param]
    with tickerasr.Recogniser(model) as recogniser:
        yield words


@pytest.mark.parametrize("name", NOT_SPEECH)
def test_music_tones_and_noise_are_no_speech(name):
    assert detect_speech([NOT_SPEECH[name]]).chunks() == []


def test_they_give_no_words_alone_or_between_sentences(transcribe):
    assert transcribe(NOT_SPEECH["beeps"]) == transcribe(NOT_SPEECH["a tune"]) == []
    sentence = said(transcribe.sentence)
    words = transcribe(pause(0.4), sentence, pause(0.2), NOT_SPEECH["beeps"][: RATE // 2], sentence, pause(0.4))
    beep = 0.6 + len(sentence) / RATE
    assert len(words) >= 4 and not [word for word in words if beep - 0.15 < word.start < word.end < beep + 0.5]


@pytest.mark.parametrize(("noise", "gain"), [(0, 1), (30, 1), (300, 1), (1, 0.02)])
def test_speech_and_its_pauses_are_found_at_any_level(noise, gain):
    sentence = said("belediye başkanı dün akşam havalimanını açtı")
    length = len(sentence) / RATE
    sound = gain * np.concatenate([pause(1), sentence, pause(0.6), sentence, pause(30)])
    detected = detect_speech(np.array_split(sound + np.random.default_rng(0).normal(0, noise, len(sound)), 7))
    assert np.allclose(detected.spans(), [(1, 1 + length), (1.6 + length, 1.6 + 2 * length)], atol=0.12)
    assert detected.duration == pytest.approx(len(sound) / RATE, abs=0.01)


def test_a_quiet_speaker_beside_a_loud_one_is_transcribed(transcribe):
    sentence = with_noise(said(transcribe.sentence), NOISE, 0, lead=0.4)
    words = transcribe(*[sentence] * 6, 10 ** (-30 / 20) * sentence, sentence)
    assert " ".join(word.text for word in words) == " ".join([transcribe.sentence] * 8)


def test_long_speech_is_cut_where_it_pauses():
    chances = np.tile([1.0] * 680 + [0.0] * 20, 15)
    segments = Detection(chances, np.zeros(len(chances))).chunks()
    assert max(segment.duration for segment in segments) <= 20 and sum(each.duration for each in segments) > 104
    assert all(6.8 <= segment.end % 7 <= 7 for segment in segments[:-1])

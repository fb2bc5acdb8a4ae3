"""Who speaks when. The voices are synthetic: docs/transcribing.md has the figures on real ones."""

import numpy as np
import pytest

from tickerasr.languages.language import load_language
from tickerasr.media.audio import RATE, write_wav
from tickerasr.speech.voices.diarising import diarise, stretches_in
from tickerasr.speech.voices.naming import KnownVoices
from tickerasr.speech.voices.prints import Frames
from tickerasr.studies.demonstration.news import made_up_news
from tickerasr.studies.demonstration.speech import NOISE, say_sentence
from tickerasr.studies.demonstration.voices import TRAINING_VOICES, with_noise
from tickerasr.timed.spans import Span


def conversation(path, turns, seed=0):
    language = load_language("tr")
    news = made_up_news(language, seed)
    parts = [say_sentence(next(news), language, TRAINING_VOICES[voice], seed).samples for voice in turns]
    write_wav(path, [with_noise(part, NOISE, at, lead=0.2) for at, part in enumerate(parts)])
    starts = np.cumsum([0.2, *(len(part) / RATE + 0.4 for part in parts)])
    return [Span(start, start + len(part) / RATE) for start, part in zip(starts, parts, strict=False)]


@pytest.mark.parametrize("turns", [[0] * 10, [0, 1] * 5, [0, 1, 2, 0, 2, 1, 1, 0, 2, 0, 1, 2]])
def test_the_number_of_speakers_is_found(tmp_path, turns):
    spans = conversation(tmp_path / "a.wav", turns)
    assert diarise(stretches_in(tmp_path / "a.wav", RATE, spans), spans, spans, None).speakers == turns
    assert len(set(diarise(stretches_in(tmp_path / "a.wav", RATE, spans), spans, spans, 2).speakers)) == 2


def test_a_moment_of_speech_or_none_is_one_speakers(tmp_path):
    spans = conversation(tmp_path / "a.wav", [0])
    assert diarise(stretches_in(tmp_path / "a.wav", RATE, [Span(0.3, 0.6)]), [Span(0.3, 0.6)], spans, 3).speakers == [0]
    nobody = diarise(stretches_in(tmp_path / "a.wav", RATE, []), [], spans, None)
    assert KnownVoices.learnt([]).names_for(nobody, are_distinct=False) == ["Speaker 1"]


def test_only_a_known_voice_gets_its_name(tmp_path):
    spans = conversation(tmp_path / "old.wav", [0, 1] * 4)
    sittings = [(name, [Frames.of(tmp_path / "old.wav", s) for s in spans[at::2]]) for at, name in enumerate("AB")]
    KnownVoices.learnt(sittings).write(tmp_path)
    spans = conversation(tmp_path / "new.wav", [2, 1] * 4, seed=1)
    found = diarise(stretches_in(tmp_path / "new.wav", RATE, spans), spans, spans, None)
    assert KnownVoices.read(tmp_path).names_for(found, are_distinct=False) == ["Speaker 1", "B"]

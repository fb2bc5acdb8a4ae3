"""Telling a recording's speakers apart. Synthetic speech."""

import itertools

import numpy as np
import pytest

from tickerasr.harvest.holdout import hold_out
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.languages.language import load_language
from tickerasr.media.audio import RATE, write_wav
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.audio.speakers import cluster, voice_moments
from tickerasr.speech.audio.speech import detect_speech
from tickerasr.speech.recognition.turns import by_speaker
from tickerasr.studies.demonstration.news import made_up_news
from tickerasr.studies.demonstration.speech import NOISE, say_sentence
from tickerasr.studies.demonstration.voices import TRAINING_VOICES, with_noise
from tickerasr.timed.spans import Span


@pytest.mark.parametrize("count", [1, 3])
def test_stretches_go_to_their_speakers_across_blocks(count):
    rng = np.random.default_rng(count)
    voices = [(rng.normal(0, 0.5, 13), np.eye(13) + rng.normal(0, 0.2, (13, 13))) for _ in range(count)]
    true = [*range(count), *rng.integers(count, size=200).tolist()]
    stretches = [rng.standard_normal((300, 13)) @ voices[at][1] + voices[at][0] for at in true]
    assert cluster(list(map(voice_moments, stretches))) == true


def test_no_speech_and_constant_sound_are_one_speaker():
    assert cluster([]) == []
    assert cluster([voice_moments(np.ones((length, 13))) for length in (900, 0, 900)]) == [0, 0, 0]


def test_turns_are_cut_where_the_speaker_changes_with_hardly_a_pause(tmp_path):
    language = load_language("tr")
    news = made_up_news(language, 1)
    voices = itertools.islice(itertools.cycle(TRAINING_VOICES[:2]), 16)
    said = [np.pad(say_sentence(next(news), language, voice, 0).samples, (0, round(0.4 * RATE))) for voice in voices]
    turns = [Span(*pair) for pair in itertools.pairwise(np.cumsum([0, *map(len, said)]) / RATE)]
    sound = with_noise(np.concatenate(said), NOISE, 0, lead=0)
    write_wav(tmp_path / "a.wav", [sound])
    detected = detect_speech([sound])
    speakers = by_speaker(tmp_path / "a.wav", detected.chunks(), detected.spans(), MfccOptions())
    seconds = np.array([
        [sum(span.overlap(turn) for span in own for turn in turns[voice::2]) for voice in (0, 1)] for own in speakers
    ])  # fmt: skip
    assert len(speakers) == 2 and seconds.max(axis=1).sum() > 0.9 * turns[-1].end


def test_a_story_with_two_speakers_is_held_out_whole():
    utterances = [
        Utterance(f"news-s00{speaker}-{story:05d}-00{speaker}", f"news-s00{speaker}", "news", 0, 1)
        for speaker in (1, 2)
        for story in range(10)
    ]
    held = hold_out(DataDir(utterances), 0.1, "story")[1]
    assert len(held) == 2 and len({utterance.id.split("-")[2] for utterance in held}) == 1

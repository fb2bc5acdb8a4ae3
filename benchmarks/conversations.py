"""Recordings in which real voices take turns, made of a corpus's clips."""

import random
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from corpora import Clip, read_corpus

from tickerasr.files import read_lines
from tickerasr.media.audio import RATE, read_audio
from tickerasr.speech.audio.speech import detect_speech
from tickerasr.timed.spans import Span

_TURNS = (1.5, 10.0)  # seconds
_PAUSES = (0.2, 0.7)  # seconds
_LENGTHS = (40.0, 200.0)  # seconds
_LEVEL = 2000.0  # of each turn, so that loudness tells nothing
_FLOOR = 10.0  # the deviation of the noise in a pause
_FEWEST_CLIPS = 2
_LAST_TUNING_SPEAKER, _LAST_TEST_SPEAKER = 1099, 3999  # of LibriSpeech's test-clean

Voices = dict[str, list[Clip]]


class Conversation(NamedTuple):
    samples: np.ndarray
    turns: list[tuple[Span, str]]


def voices_of(folder: Path, *, tuning: bool) -> tuple[str, Voices]:
    """The corpus's name, and each speaker's clips. Only Mboshi's are the same for tuning and for the test."""
    if transcripts := sorted(folder.glob("*/*/*.trans.txt")):
        name, clips = "LibriSpeech", []
        for path in transcripts:
            speaker = int(path.parent.parent.name)
            if speaker <= _LAST_TEST_SPEAKER and (speaker <= _LAST_TUNING_SPEAKER) == tuning:
                rows = (line.partition(" ") for line in read_lines(path))
                clips += [Clip(path.with_name(f"{key}.flac"), str(speaker), text) for key, _, text in rows]
    else:
        corpus = read_corpus(folder)
        name = corpus.name
        clips = (
            [*corpus.train, *corpus.tuning, *corpus.test]
            if name == "Jinghpaw"
            else corpus.train
            if tuning
            else corpus.test
        )
    voices: Voices = {}
    for clip in clips:
        if clip.path.exists():
            voices.setdefault(clip.speaker, []).append(clip)
    return name, {speaker: own for speaker, own in voices.items() if len(own) >= _FEWEST_CLIPS}


def conversations(voices: Voices, sizes: Sequence[int], count: int) -> Iterator[Conversation]:
    rng = random.Random(0)
    sizes = [size for size in sizes if size <= len(voices)]
    for number in range(count):
        speakers = rng.sample(sorted(voices), sizes[number % len(sizes)])
        # One person's clips in a row are mostly of one sitting, as they would be in a conversation.
        streams = {speaker: _turns(voices[speaker], rng) for speaker in speakers}
        parts: list[np.ndarray] = []
        turns: list[tuple[Span, str]] = []
        time, length = 0.0, rng.uniform(*_LENGTHS)
        while time < length:
            others = [each for each in speakers if not turns or each != turns[-1][1]] or speakers
            speaker = speakers[len(turns)] if len(turns) < len(speakers) else rng.choice(others)
            samples = next(streams[speaker], None)
            if samples is None:
                break
            pause = np.random.default_rng(len(turns)).normal(0, _FLOOR, round(rng.uniform(*_PAUSES) * RATE))
            turns.append((Span(time, time + len(samples) / RATE), speaker))
            parts += [samples * _LEVEL / samples.std(), pause]
            time += (len(samples) + len(pause)) / RATE
        yield Conversation(np.clip(np.concatenate(parts), -32768, 32767).astype(np.int16), turns)


def _turns(clips: Sequence[Clip], rng: random.Random) -> Iterator[np.ndarray]:
    """Each begins and ends at a pause."""
    first = rng.randrange(len(clips))
    for clip in (*clips[first:], *clips[:first]):
        samples = read_audio(clip.path, RATE, *(clip.place or ())) if not clip.is_cut else read_audio(clip.path)
        spans = detect_speech([samples]).spans(min_pause=0.1)
        while spans:
            wanted = rng.uniform(*_TURNS)
            count = max(sum(span.end - spans[0].start <= wanted for span in spans), 1)
            start, end, spans = spans[0].start, spans[count - 1].end, spans[count:]
            if end - start >= _TURNS[0] / 2:
                yield samples[round(start * RATE) : round(end * RATE)].astype(float)

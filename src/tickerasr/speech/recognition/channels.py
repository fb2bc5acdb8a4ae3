"""A recording in which each speaker has a channel. Each microphone also hears the others, but more faintly."""

import itertools
from dataclasses import replace
from pathlib import Path

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.media.audio import RATE, audio_blocks
from tickerasr.media.probe import probe
from tickerasr.media.sound import Remarks
from tickerasr.speech.audio.speech import FRAME_SHIFT, levels
from tickerasr.speech.recognition.transcribe import Transcriber, Transcript
from tickerasr.timed.words import Word

_LOUD = 95  # the percentile of a channel's levels at which its own speaker is
_MOST_GAIN = 10.0  # decibels by which microphones may be set apart. A channel that is fainter still has no speaker
_BOTH_SPEAK = 4.0  # decibels
_ALIKE = 1.0  # decibels. Channels that never differ by more are one sound


def by_channels(transcriber: Transcriber, path: Path) -> Transcript:
    count = max((track.num_channels for track in probe(path).tracks), default=0)
    loudness = np.array([_levels(path, channel) for channel in range(count)])
    if count < 2 or not loudness.size or np.percentile(np.ptp(loudness, axis=0), _LOUD) < _ALIKE:
        raise TickerAsrError(f"{path}: has no channels that differ. Leave out --speakers, or give it their number.")
    usual = np.percentile(loudness, _LOUD, axis=1, keepdims=True)
    loudness -= np.maximum(usual, usual.max() - _MOST_GAIN)
    powers = 10 ** (loudness / 10)
    segments = []
    for channel in range(count):

        def is_its_own(word: Word, channel: int = channel) -> bool:
            own = powers[:, round(word.start / FRAME_SHIFT) : round(word.end / FRAME_SHIFT) + 1].sum(axis=1)
            return bool(own[channel] * 10 ** (_BOTH_SPEAK / 10) >= own.max())

        transcript = transcriber(path, checks_language=False, speakers=1, channel=channel)
        for segment in transcript.segments:
            runs = (run for is_own, run in itertools.groupby(segment, is_its_own) if is_own)
            segments += [tuple(replace(word, speaker=f"Channel {channel + 1}") for word in run) for run in runs]
    return Transcript(tuple(sorted(segments, key=lambda segment: segment[0].start)), transcript.duration)


def _levels(path: Path, channel: int) -> np.ndarray:
    hop = round(FRAME_SHIFT * RATE)
    parts, rest = [np.zeros(0)], np.zeros(0, np.int16)
    for block in audio_blocks(path, RATE, None, Remarks(), channel):
        samples = np.concatenate([rest, block])
        parts.append(levels(samples[: len(samples) // hop * hop]))
        rest = samples[len(samples) // hop * hop :]
    return np.concatenate(parts)

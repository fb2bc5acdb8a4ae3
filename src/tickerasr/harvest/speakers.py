"""Giving harvested utterances their speakers, and finding those whose voices other recordings lack."""

import bisect
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from tickerasr.harvest.loose import read_segments
from tickerasr.kaldi.formats.archive import load_matrix
from tickerasr.kaldi.formats.datadir import DataDir, Utterance, has_speech
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.audio.speakers import cluster, is_new_voice, voice_moments

_TELLING_SECONDS = 120.0  # of new voices, for an error rate on those alone

Voices = Mapping[str, np.ndarray]  # each speaker's moments


def _moments(utterances: Sequence[Utterance], segments: Sequence[Utterance], shift: float) -> Iterator[np.ndarray]:
    """From the features of their recording's segments."""
    for utterance in utterances:
        middle = utterance.start + utterance.duration / 2
        segment = segments[max(bisect.bisect_right(segments, middle, key=lambda each: each.start) - 1, 0)]
        first = max(round((utterance.start - segment.start) / shift), 0)
        yield voice_moments(load_matrix(str(segment.features))[first : first + round(utterance.duration / shift)])


def voices_in(data: DataDir, sources: Sequence[Path]) -> Voices:
    """The `sources` have the features of the speech that it is from."""
    voices = {}
    for source in filter(has_speech, sources):
        segments = read_segments(source).by_recording()
        shift = MfccOptions.of_data(source).seconds_per_frame
        for speaker, own in data.by_speaker().items():
            if in_time := sorted(segments.get(own[0].recording, ()), key=lambda segment: segment.start):
                voices[speaker] = np.sum(list(_moments(own, in_time, shift)), axis=0)
    return voices


def by_new_voices(held: DataDir, rest: DataDir, voices: Voices) -> DataDir | None:
    """The part of `held` whose speakers sound like none of the `rest`, if that is enough to measure on."""
    known = np.array([voices[speaker] for speaker in rest.by_speaker() if speaker in voices])
    new = {each for each in held.by_speaker() if each in voices and len(known) and is_new_voice(voices[each], known)}
    found = held.subset(utterance for utterance in held if utterance.speaker in new)
    return found if found.duration >= _TELLING_SECONDS else None


def with_speakers(utterances: Sequence[Utterance], segments: Sequence[Utterance], shift: float) -> list[Utterance]:
    """One recording's utterances, in order of time. Where it has several speakers, ids start with theirs."""
    labels = cluster(list(_moments(utterances, segments, shift)))
    if not any(labels):
        return list(utterances)
    speakers = [f"{utterance.recording}-s{label + 1:03d}" for utterance, label in zip(utterances, labels, strict=True)]
    return [
        replace(utterance, id=speaker + utterance.id.removeprefix(utterance.recording), speaker=speaker)
        for utterance, speaker in zip(utterances, speakers, strict=True)
    ]


def annotations_with_speakers(annotations: Sequence[Utterance], shift: float) -> list[Utterance]:
    """One recording's, in order of time. Their voices are told apart only if its files name nobody."""
    is_unnamed = annotations and annotations[0].speaker == annotations[0].recording
    return with_speakers(annotations, annotations, shift) if is_unnamed else list(annotations)

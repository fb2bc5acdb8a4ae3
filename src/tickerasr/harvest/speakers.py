"""Giving harvested utterances their speakers."""

import bisect
from collections.abc import Sequence
from dataclasses import replace

from tickerasr.kaldi.formats.archive import load_matrix
from tickerasr.kaldi.formats.datadir import Utterance
from tickerasr.speech.audio.speakers import cluster, voice_moments


def with_speakers(utterances: Sequence[Utterance], segments: Sequence[Utterance], shift: float) -> list[Utterance]:
    """One recording's utterances, in order of time. Where it has several speakers, ids start with theirs."""
    moments = []
    for utterance in utterances:
        middle = utterance.start + utterance.duration / 2
        segment = segments[max(bisect.bisect_right(segments, middle, key=lambda each: each.start) - 1, 0)]
        first = max(round((utterance.start - segment.start) / shift), 0)
        moments.append(
            voice_moments(load_matrix(str(segment.features))[first : first + round(utterance.duration / shift)])
        )
    labels = cluster(moments)
    if not any(labels):
        return list(utterances)
    speakers = [f"{utterance.recording}-s{label + 1:03d}" for utterance, label in zip(utterances, labels, strict=True)]
    return [
        replace(utterance, id=speaker + utterance.id.removeprefix(utterance.recording), speaker=speaker)
        for utterance, speaker in zip(utterances, speakers, strict=True)
    ]

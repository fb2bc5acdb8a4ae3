"""Dividing a recording's speech among its speakers."""

import bisect
import itertools
from collections.abc import Sequence
from pathlib import Path

from tickerasr.media.audio import read_audio
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.audio.speakers import cluster, voice_moments
from tickerasr.speech.audio.spectra import Spectra
from tickerasr.timed.spans import Span

_SHORTEST_TURN = 1.5  # seconds. Less tells too little about a voice


def windows(spans: Sequence[Span], seconds: float) -> list[Sequence[Span]]:
    """Runs of spans that each last about this long."""
    count = max(round(sum(span.duration for span in spans) / seconds), 1)
    return [spans[at * len(spans) // count : (at + 1) * len(spans) // count] for at in range(count)]


def by_speaker(sound: Path, spans: Sequence[Span], speech: Sequence[Span], options: MfccOptions) -> list[list[Span]]:
    """Each speaker's spans. A span is cut at a pause in the `speech` if the speaker changes there."""
    parts: list[tuple[Span, Span]] = []  # each with the span that it is part of
    moments = []
    for span in spans:
        cepstra = Spectra.of(read_audio(sound, options.sample_frequency, *span), options).mfcc()
        for part in _between_pauses(span, speech):
            first, last = (round((time - span.start) / options.seconds_per_frame) for time in part)
            parts.append((span, part))
            moments.append(voice_moments(cepstra[first:last]))
    speakers: dict[int, list[Span]] = {}
    labelled = zip(cluster(moments), parts, strict=True)
    for (label, _), group in itertools.groupby(labelled, key=lambda item: (item[0], item[1][0])):
        turn = [part for _, (_, part) in group]
        speakers.setdefault(label, []).append(Span(turn[0].start, turn[-1].end))
    return list(speakers.values())


def _between_pauses(span: Span, speech: Sequence[Span]) -> list[Span]:
    first, end = (bisect.bisect(speech, (time,)) for time in span)
    cuts = [span.start]
    for before, after in itertools.pairwise(speech[max(first - 1, 0) : end]):
        middle = round((before.end + after.start) / 2, 2)
        if min(middle - cuts[-1], span.end - middle) >= _SHORTEST_TURN:
            cuts.append(middle)
    return [Span(*pair) for pair in itertools.pairwise([*cuts, span.end])]

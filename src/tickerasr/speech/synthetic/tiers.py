"""Which of several tiers is what a recording says. Only that one fits its own sound better than other sound."""

import itertools
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.languages.language import Language
from tickerasr.languages.normalise import normaliser
from tickerasr.media.audio import RATE, audio_blocks
from tickerasr.media.sound import Remarks
from tickerasr.speech.synthetic.dtw import FRAME_SHIFT, best_match, frames_of
from tickerasr.speech.synthetic.voice import Voice
from tickerasr.timed.annotations.tiers import Annotation, Tier
from tickerasr.timed.spans import Span

_TRIED = 40  # annotations
_LENGTHS = (1.0, 12.0)  # seconds
_FEWEST = 4
_SURE = 2.0  # standard errors
_VOICE = "sw"  # which reads any letters much as IPA has them, and so favours no tier
_FEWEST_FRAMES = 10


def tier_that_is_said(recording: Path, language: Language, tiers: Sequence[Tier], origin: float) -> Tier | None:
    """None unless one is clearly ahead of each other."""
    usable = (each.span for each in tiers[0].filled if _LENGTHS[0] <= each.span.duration <= _LENGTHS[1])
    shared = (span for span in usable if all(any(tier.during(span)) for tier in tiers))
    spans = sorted(itertools.islice(shared, _TRIED), key=lambda span: span.duration)
    if len(spans) < _FEWEST:
        return None
    try:
        frames = _frames_until(recording, max(span.end for span in spans) + origin, language)
    except TickerAsrError:  # whoever needs the sound says why
        return None
    sounds = [frames[max(round((a + origin) / FRAME_SHIFT), 0) : round((b + origin) / FRAME_SHIFT)] for a, b in spans]
    heard = [(span, sound) for span, sound in zip(spans, sounds, strict=True) if len(sound) >= _FEWEST_FRAMES]
    if len(heard) < _FEWEST:
        return None
    voice = Voice(_VOICE, language, borrowed=True)
    leads = np.array(
        [[_lead(_longest(tier, heard[at][0]), voice, heard, at) for at in range(len(heard))] for tier in tiers]
    )
    best = int(leads.mean(axis=1).argmax())
    gaps = leads[best] - np.delete(leads, best, axis=0)
    return tiers[best] if np.all(gaps.mean(axis=1) > _SURE * gaps.std(axis=1, ddof=1) / len(heard) ** 0.5) else None


def _longest(tier: Tier, span: Span) -> Annotation:
    return max(tier.during(span), key=lambda annotation: span.overlap(annotation.span))


def _frames_until(recording: Path, end: float, language: Language) -> np.ndarray:
    blocks = []
    for block in audio_blocks(recording, RATE, language, Remarks()):
        blocks.append(block)
        if sum(map(len, blocks)) > (end + 1) * RATE:
            break
    return frames_of(blocks)


def _lead(annotation: Annotation, voice: Voice, heard: Sequence[tuple[Span, np.ndarray]], at: int) -> float:
    """Of its own sound, over that of the annotations which are nearest in length."""
    words = normaliser(voice.language).words(annotation.text)
    reading = voice.read(words) if words else None
    if not reading or len(reading.frames) < _FEWEST_FRAMES:
        return 0.0
    starts = list(reading.word_starts.values())
    others = sorted(range(len(heard)), key=lambda other: abs(other - at))[:3]
    own, *rest = (best_match(reading.frames, starts, heard[other][1]).similarities.mean() for other in others)
    return float(own - np.mean(rest))

"""The two random samples that a listener is given: of the harvest, and of all the speech."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from tickerasr.harvest.review.answers import HARVEST, SPEECH, UNUSABLE, Answer, Clip
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.media.audio import RATE, read_audio
from tickerasr.speech.audio.speech import detect_speech
from tickerasr.timed.spans import Span

ROUND = {HARVEST: 50, SPEECH: 10}  # clips. A round takes about ten minutes
_LONGEST = 7.0  # seconds of a clip to type out
_SHORTEST = 1.0
_PAUSE = 0.6  # seconds


def pools(work: Path, harvest: DataDir, sounds: Mapping[str, Path]) -> dict[str, Iterator[Clip]]:
    """All the clips of each sample, in an order that is random and the same every time."""
    return {HARVEST: _of_harvest(harvest), SPEECH: _of_speech(work, harvest, sounds)}


def is_open(clip: Clip, answers: Iterable[Answer]) -> bool:
    """Only the test set asks about sound that has an answer. Without that, it would have only the hard speech."""
    near = (answer for answer in answers if answer.clip.shares_sound(clip))
    return all(clip.sample == SPEECH and each.clip.sample == HARVEST and each.verdict != UNUSABLE for each in near)


def draft_of(span: Span, harvested: Iterable[Utterance]) -> str:
    inside = (u for u in sorted(harvested, key=lambda each: each.start) if _is_mostly_in(u.span, span))
    return " ".join(u.text or "" for u in inside)


def _is_mostly_in(own: Span, span: Span) -> bool:
    return span.overlap(own) > min(own.duration, span.duration) / 2


def _lot(utterance: Utterance) -> float:
    """A random number from 0 to 1 that is the same every time."""
    digest = hashlib.sha256(f"{utterance.recording} {utterance.start:.1f}".encode()).digest()
    return (int.from_bytes(digest[:6]) + 0.5) / 2**48


def _of_harvest(harvest: DataDir) -> Iterator[Clip]:
    for u in sorted(harvest, key=_lot):
        yield Clip(HARVEST, u.recording, *u.span, u.text or "")


def _of_speech(work: Path, harvest: DataDir, sounds: Mapping[str, Path]) -> Iterator[Clip]:
    """Each second of the speech is as likely to be in it. The harvest's words there are a draft of the text."""
    parts = [DataDir.read_if_any(work / "data" / name) for name in ("loose", "annotated", "no_text")]
    segments = (u for part in parts for u in part if u.recording in sounds)
    harvested = harvest.by_recording()
    # Weighted sampling by Efraimidis and Spirakis (2006).
    for segment in sorted(segments, key=lambda u: -(_lot(u) ** (1 / u.duration))):
        samples = read_audio(sounds[segment.recording], RATE, *segment.span)
        spans = [each for each in detect_speech([samples]).chunks(_LONGEST, _PAUSE) if each.duration >= _SHORTEST]
        if spans:
            moment = _lot(segment) * 2**20 % 1 * segment.duration
            start, end = min(spans, key=lambda each: max(each.start - moment, moment - each.end))
            span = Span(round(segment.start + start, 2), round(segment.start + end, 2))
            yield _with_draft(segment.recording, span, harvested.get(segment.recording, []))


def _with_draft(recording: str, span: Span, harvested: Sequence[Utterance]) -> Clip:
    """The clip is widened to the utterances that are mostly in it, and narrowed to leave out the others."""
    start, end = span
    for u in sorted(harvested, key=lambda each: each.start):
        own = u.span
        if _is_mostly_in(own, span):
            start, end = min(start, own.start), max(end, own.end)
        elif span.overlap(own):
            start, end = (own.end, end) if own.start < span.start else (start, own.start)
    span = Span(start, end) if end - start >= _SHORTEST else span
    return Clip(SPEECH, recording, *span, draft_of(span, harvested))

"""Timed words as tiers that a person can correct: one for each speaker's utterances, with the words beneath."""

import itertools
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from tickerasr.spacing import joined
from tickerasr.timed.annotations.drafts import DRAFT_PROPERTY, DRAFT_TIER, draft_tier, recorded
from tickerasr.timed.annotations.elan_writing import eaf_lines
from tickerasr.timed.annotations.praat import textgrid_lines
from tickerasr.timed.annotations.tiers import Annotation, Tier
from tickerasr.timed.spans import Span
from tickerasr.timed.words import Phone, Word

_PAUSE = 0.5  # seconds, which always ends an utterance
_LONGEST = 8.0  # seconds. More is hard to keep in mind while typing
_SHORTEST = 1.0  # seconds, that a longer one is cut into
_MARGIN = 0.2  # seconds of a pause that go with an utterance, so that none sounds cut off
_NOBODY = "utterances"  # the tier of speech whose speaker isn't known

Phones = Mapping[Word, Sequence[Phone]]


class Turn(NamedTuple):
    """An utterance with its words."""

    annotation: Annotation
    words: Sequence[Word]
    speaker: str


def utterances_of(words: Iterable[Word]) -> list[list[Word]]:
    """In order of time. Each is one speaker's."""
    own: dict[str, list[list[Word]]] = {}
    last = None
    for word in sorted(words, key=lambda word: word.start):
        runs = own.setdefault(word.speaker, [])
        is_interrupted = last and runs and last.speaker != word.speaker and last.start >= runs[-1][-1].end
        if not runs or word.start - runs[-1][-1].end >= _PAUSE or (is_interrupted and last and last.end <= word.start):
            runs.append([])
        runs[-1].append(word)
        last = word
    return sorted((part for runs in own.values() for run in runs for part in _short(run)), key=lambda p: p[0].start)


def _short(words: list[Word]) -> Iterator[list[Word]]:
    """Cut at the longest pauses, and among equal ones near the middle."""
    waiting = [words]
    while waiting:
        run = waiting.pop()
        start, end = run[0].start, run[-1].end
        cuts = [at for at in range(1, len(run)) if min(run[at - 1].end - start, end - run[at].start) >= _SHORTEST]
        if end - start <= _LONGEST or not cuts:
            yield run
            continue
        _, _, at = max((round(run[at].start - run[at - 1].end, 2), -abs(2 * at - len(run)), at) for at in cuts)
        waiting += [run[at:], run[:at]]


def turns_of(words: Iterable[Word], duration: float) -> list[Turn]:
    utterances = utterances_of(words)
    turns = []
    latest = 0.0
    for at, own in enumerate(utterances):
        start, end = own[0].start, own[-1].end
        following = min((each[0].start for each in utterances[at + 1 : at + 9] if each[0].start >= end), default=None)
        before = (start - latest) / 2 if at else start
        after = duration - end if following is None else (following - end) / 2
        span = round(start - min(max(before, 0), _MARGIN), 3), round(end + min(max(after, 0), _MARGIN), 3)
        turns.append(Turn(Annotation(*span, joined(word.text for word in own)), own, own[0].speaker))
        latest = max(latest, end)
    return turns


def as_eaf(turns: Sequence[Turn], phones: Phones, recording: Path, folder: Path, *, is_draft: bool) -> list[str]:
    tiers = []
    for speaker, own in _by_speaker(turns).items():
        name = speaker or _NOBODY
        tiers.append(Tier(name, [turn.annotation for turn in own], type="utterance", participant=speaker))
        tiers += tiers_beneath(own, phones, f"{name} - ", name, speaker, with_confidence=is_draft)
    properties = {DRAFT_PROPERTY: recorded(turn.annotation for turn in turns)} if is_draft else {}
    return eaf_lines(tiers, recording, folder, properties)


def as_textgrid(turns: Sequence[Turn], phones: Phones, duration: float, *, is_draft: bool) -> Iterator[str]:
    """All speakers share the tiers of words, unless they speak at once."""
    speakers = _by_speaker(turns)
    spans = sorted(turn.annotation.span for turn in turns)
    overlaps = any(first.end > second.start for first, second in itertools.pairwise(spans))
    tiers = [Tier(speaker or _NOBODY, [turn.annotation for turn in own]) for speaker, own in speakers.items()]
    for prefix, own in ({f"{name} - ": own for name, own in speakers.items()} if overlaps else {"": turns}).items():
        tiers += tiers_beneath(own, phones, prefix, "", "", with_confidence=True)
        if is_draft:
            tiers.append(draft_tier((turn.annotation for turn in own), prefix + DRAFT_TIER))
    return textgrid_lines(tiers, duration)


def tiers_beneath(
    turns: Sequence[Turn], phones: Phones, prefix: str, parent: str, speaker: str, *, with_confidence: bool
) -> list[Tier]:
    """Those of the words, of their confidences and of any phones."""
    placed = [
        (word, _within(Span(word.start, word.end), turn.annotation.span)) for turn in turns for word in turn.words
    ]
    placed = [(word, span) for word, span in placed if span.duration > 0]
    words = Tier(
        f"{prefix}words", [Annotation(*span, word.text) for word, span in placed], "timed words", parent, speaker
    )
    tiers = [words]
    if with_confidence:
        sureness = [Annotation(*span, f"{word.confidence:.2f}") for word, span in placed]
        tiers.append(Tier(f"{prefix}confidence", sureness, "word confidence", words.name, speaker))
    sounds = ((phone, _within(Span(phone.start, phone.end), span)) for w, span in placed for phone in phones.get(w, ()))
    if own := [Annotation(*span, phone.text) for phone, span in sounds if span.duration > 0]:
        tiers.append(Tier(f"{prefix}phones", own, "timed phones", words.name, speaker))
    return tiers


def earlier_by(tier: Tier, seconds: float) -> Tier:
    moved = (
        each._replace(start=round(each.start - seconds, 3), end=round(each.end - seconds, 3))
        for each in tier.annotations
    )
    return replace(tier, annotations=list(moved))


def free_prefix(name: str, taken: Collection[str]) -> str:
    prefixes = (f"{name}{f' {number}' if number > 1 else ''} - " for number in itertools.count(1))
    return next(prefix for prefix in prefixes if not any(each.startswith(prefix) for each in taken))


def _within(span: Span, outer: Span) -> Span:
    return Span(max(span.start, outer.start), min(span.end, outer.end))


def _by_speaker(turns: Sequence[Turn]) -> dict[str, list[Turn]]:
    speakers: dict[str, list[Turn]] = {}
    for turn in turns:
        speakers.setdefault(turn.speaker, []).append(turn)
    return speakers

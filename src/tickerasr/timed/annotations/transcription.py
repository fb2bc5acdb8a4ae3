"""What an annotation file says is spoken: when, by whom, and how it is translated."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from typing import NamedTuple

from tickerasr.timed.annotations.choosing import Choice, Clues, choose_tiers, names_of
from tickerasr.timed.annotations.drafts import Drafts, heard_words
from tickerasr.timed.annotations.marks import Conventions
from tickerasr.timed.annotations.roles import Role, name_as_speaker, read_name
from tickerasr.timed.annotations.tiers import Annotation, Document, Medium, Tier
from tickerasr.timed.spans import Span

_PAUSE = 0.35  # seconds between two words of one utterance, at most
_LONG = 12.0  # seconds, after which any word may begin the next
_OVERLAP = 0.1  # seconds
_NUMBERED = re.compile(r"(?:speaker|channel|spk|sp|s|p|part\w*)?[ _-]?(?:\d+|[a-z])|unknown|unspecified", re.I)
_NOBODY = ("unspecified", "unknown", "tickerasr", "pympi")


@dataclass(frozen=True)
class Transcribed:
    """One annotation of speech, on the recording's clock."""

    span: Span
    text: str  # without the transcriber's marks
    written: str
    speaker: str = ""
    translations: tuple[tuple[str, str], ...] = ()  # each with the name of its tier
    is_draft: bool = False
    is_word: bool = False  # in a tier of single words
    tier: str = ""
    id: str = ""


class Transcription(NamedTuple):
    entries: list[Transcribed]  # in order of time
    annotators: Sequence[str] = ()
    note: str = ""  # which tiers were taken
    doubt: str = ""


def transcription_in(document: Document, clues: Clues, origin: float = 0.0, letters: str = "") -> Transcription:
    """`origin` is as in `Medium`. A sign that is among the language's `letters` is no mark."""
    choice = choose_tiers(document, clues)
    drafts = Drafts(document)
    labels = next((t for t in document.tiers if t.filled and read_name(t).role == Role.SPEAKERS), None)
    entries = []
    for tier in choice.speech:
        conventions = Conventions.of([each.text for each in tier.filled], tier.is_of_words, letters)
        others = [other for other in choice.speech if other is not tier]
        speaker = speaker_of(tier, document, is_alone=not others)
        for annotation in (_with_its_words(each, tier, document) if each in drafts else each for each in tier.filled):
            is_overlapped = any(_shared(annotation, other) > _OVERLAP for other in others)
            text = conventions.said(annotation.text, is_overlapped)
            span = Span(round(max(annotation.start + origin, 0), 3), round(annotation.end + origin, 3))
            if any(map(str.isalnum, text)) and span.end > 0:
                translations = ((other.name, _text_at(annotation, other)) for other in choice.translations[tier])
                entry = Transcribed(span, text, annotation.text, tier=tier.name, id=annotation.id)
                entries.append(
                    replace(
                        entry,
                        speaker=(labels and not others and _text_at(annotation, labels)) or speaker,
                        translations=tuple(pair for pair in translations if pair[1]),
                        is_draft=annotation in drafts,
                        is_word=tier.is_of_words and tier.is_timed,
                    )
                )
    entries.sort(key=lambda entry: entry.span)
    return Transcription(entries, _annotators(document, choice), _note(document, choice), _doubt(choice))


def _with_its_words(draft: Annotation, tier: Tier, document: Document) -> Annotation:
    """A person may have corrected the words beneath an utterance, and not the utterance."""
    tiers = heard_words(document)
    own = [each for each in tiers if each.parent == tier.name or each.name in ("words", f"{tier.name} - words")]
    text = " ".join(word.text for each in own for word in each.during(draft.span))
    return draft._replace(text=text) if text and "".join(text.split()) != "".join(draft.text.split()) else draft


def speaker_of(tier: Tier, document: Document, *, is_alone: bool) -> str:
    """A tier that was renamed may still have the participant that a draft gave it."""
    name = read_name(tier)
    given = [each for own in (tier, *document.ancestors(tier)) for each in (own.participant, read_name(own).speaker)]
    speaker = next(filter(None, given), "")
    is_renamed = speaker.startswith(("Speaker ", "Channel ")) and name.rest and name.role == Role.UNKNOWN
    return name_as_speaker(tier) if (is_renamed and not is_a_name(speaker)) or not (speaker or is_alone) else speaker


def is_a_name(speaker: str) -> bool:
    """A label such as `A` or `Speaker 2` stands for someone else in each file."""
    return bool(speaker) and not _NUMBERED.fullmatch(speaker)


def origin_for(media: Sequence[Medium], recording: str, is_sound: bool) -> float:
    """That of the medium with this file's name, or else with its stem, or else of its kind."""
    own = PurePosixPath(file_key(recording))

    def likeness(medium: Medium) -> tuple[bool, ...]:
        names = [PurePosixPath(file_key(path)) for path in medium.paths]
        return (
            any(own.name == n.name for n in names),
            any(own.stem == n.stem for n in names),
            medium.is_sound == is_sound,
        )

    return max(media, key=likeness).origin if media else 0.0


def file_key(name: str) -> str:
    """Names pass through file systems that ignore case, and that take accents apart."""
    return unicodedata.normalize("NFC", name).lower()


def as_utterances(entries: Iterable[Transcribed]) -> list[Transcribed]:
    """In a tier of single words, those that follow each other at once are joined."""
    result: list[Transcribed] = []
    open_at: dict[tuple[str, str], int] = {}
    for entry in entries:
        at = open_at.get((entry.tier, entry.speaker))
        if at is not None and entry.is_word and _goes_on(result[at], entry):
            last = result[at]
            texts = {"text": f"{last.text} {entry.text}", "written": f"{last.written} {entry.written}"}
            result[at] = replace(last, span=Span(last.span.start, entry.span.end), **texts)  # type: ignore[arg-type]
        else:
            open_at[entry.tier, entry.speaker] = len(result)
            result.append(entry)
    return result


def _goes_on(last: Transcribed, entry: Transcribed) -> bool:
    is_near = entry.span.start - last.span.end < _PAUSE and last.span.duration < _LONG
    return is_near and last.is_draft == entry.is_draft and not (last.translations or entry.translations)


def _shared(annotation: Annotation, tier: Tier) -> float:
    return sum(annotation.span.overlap(other.span) for other in tier.during(annotation.span))


def _text_at(annotation: Annotation, tier: Tier) -> str:
    """Of the annotations that mostly coincide with it."""

    def texts() -> Iterator[str]:
        for other in tier.during(annotation.span):
            if annotation.span.overlap(other.span) > other.span.duration / 2 or read_name(tier).role == Role.SPEAKERS:
                yield other.text

    return " ".join(dict.fromkeys(texts()))


def _annotators(document: Document, choice: Choice) -> list[str]:
    tiers = [*choice.speech, *(tier for each in choice.translations.values() for tier in each)]
    names = (
        name.strip() for each in (*(t.annotator for t in tiers), document.author) for name in re.split("[,;]", each)
    )
    return [name for name in dict.fromkeys(names) if any(map(str.isalpha, name)) and name.lower() not in _NOBODY]


def _note(document: Document, choice: Choice) -> str:
    translations = list(dict.fromkeys(tier for each in choice.translations.values() for tier in each))
    left = [tier for tier in document.tiers if tier.filled and tier not in (*choice.speech, *translations)]
    parts = [f"the speech was taken from {names_of(choice.speech)}"] if choice.speech else []
    if choice.by_ear:
        parts[0] += ", as that fits the sound"
    if translations:
        parts.append(f"its translation from {names_of(translations)}")
    if left:
        parts.append(f"and nothing from {names_of(left)}")
    return ", ".join(parts)


def _doubt(choice: Choice) -> str:
    if not choice.rivals:
        return ""
    taken, rivals = names_of(choice.speech), names_of(choice.rivals)
    return f"nothing shows whether the speech is in {taken}, which was taken, or in {rivals}"

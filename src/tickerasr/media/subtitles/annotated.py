"""A recording's annotations. Several files may have some each, as a person's own and a corrected draft do."""

import bisect
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.languages.documents.annotated import read_transcription
from tickerasr.languages.language import Language
from tickerasr.media.folders import is_sound_file
from tickerasr.timed.annotations.tiers import Tier
from tickerasr.timed.annotations.transcription import Transcribed, Transcription
from tickerasr.timed.drafts import NOT_A_SOURCE
from tickerasr.timed.stories import Story, shown_together
from tickerasr.timed.words import Word
from tickerasr.work.outputs.single import is_our_output, origins_of

Listener = Callable[[Path, Language, Sequence[Tier], float], Tier | None]  # an `Ear` for any recording

_OVERHANG = 2.0  # seconds by which an annotation may start after the recording's end
_SHARED = 0.5  # of an annotation's time. With more, another file has transcribed that speech already


@dataclass
class Annotated:
    entries: list[Transcribed] = field(default_factory=list)
    annotators: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def annotations_of(
    recording: Path,
    files: Iterable[Path],
    language: Language,
    *,
    duration: float = 0.0,
    with_drafts: bool = False,
    listener: Listener | None = None,
) -> Annotated:
    """Where two files have the same speech, a person's text comes before a draft, and then the earlier file's."""
    found = Annotated()
    ear = partial(listener, recording, language) if listener else None
    read: dict[Path, Transcription] = {}
    for path in files:
        try:
            read[path] = read_transcription(path, language, recording.name, is_sound_file(recording), ear)
        except TickerAsrError as error:
            found.warnings.append(f"its annotations were left out: {error}")
    for path, transcription in read.items():
        _add(found, path, transcription, with_drafts)
    for transcription in read.values() if with_drafts else ():
        found.entries += _apart_from(found.entries, [entry for entry in transcription.entries if entry.is_draft])
    found.entries.sort(key=lambda entry: entry.span)
    late = sum(entry.span.start > duration + _OVERHANG for entry in found.entries) if duration else 0
    if late:
        share = f"{late} of its {len(found.entries)} annotations"
        found.warnings.append(f"{share} would come past its end, at {duration:.0f} s. Check that they are its own.")
    return found


def _add(found: Annotated, path: Path, transcription: Transcription, with_drafts: bool) -> None:
    # Earlier releases' drafts are known only to this computer.
    is_old_draft = not with_drafts and is_our_output(path) and not origins_of(path)
    own = [entry for entry in transcription.entries if not entry.is_draft and not is_old_draft]
    drafts = 0 if with_drafts else len(transcription.entries) - len(own)
    if not transcription.entries:
        found.notes.append(f"{path.name} has no transcribed speech.")
    elif drafts and not own:
        found.warnings.append(f"its annotations ({path.name}) were left out: {NOT_A_SOURCE}.")
    else:
        new = _apart_from(found.entries, own)
        speakers = ", ".join(dict.fromkeys(entry.speaker for entry in new if entry.speaker))
        note = f"{len(new)} annotations{speakers and f' of {speakers}'} ({path.name}): {transcription.note}."
        if drafts:
            note += f" {drafts} more are drafts that nobody has corrected, and were left out."
        if len(new) < len(own):
            note += f" {len(own) - len(new)} more were left out, as another file has that speech."
        found.notes.append(note)
        found.entries += new
        found.annotators += [name for name in transcription.annotators if name not in found.annotators]
    if transcription.doubt:
        found.warnings.append(f"in {path.name}, {transcription.doubt}. --tier chooses.")


def _apart_from(taken: Sequence[Transcribed], entries: Sequence[Transcribed]) -> list[Transcribed]:
    spans = sorted(entry.span for entry in taken)
    longest = max((span.duration for span in spans), default=0.0)

    def is_new(entry: Transcribed) -> bool:
        first, last = (bisect.bisect(spans, (time,)) for time in (entry.span.start - longest, entry.span.end))
        return sum(map(entry.span.overlap, spans[first:last])) <= _SHARED * entry.span.duration

    return list(filter(is_new, entries))


def story_of(entry: Transcribed, source: str) -> Story:
    story = shown_together([Word(text, 0, 0, 1.0) for text in entry.text.split()], *entry.span, source)
    return replace(story, speaker=entry.speaker, written=entry.written, translations=entry.translations)

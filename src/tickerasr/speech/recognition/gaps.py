"""Filling the empty annotations of a person's ELAN file. Nothing else in it changes, but for a record of the drafts."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from tickerasr.errors import TickerAsrError
from tickerasr.files import replacing
from tickerasr.languages.documents.annotated import clues_for
from tickerasr.languages.language import Language
from tickerasr.media.folders import is_sound_file
from tickerasr.progress import say, warn
from tickerasr.spacing import joined
from tickerasr.timed.annotations.choosing import names_of, tiers_to_fill
from tickerasr.timed.annotations.drafts import DRAFT_PROPERTY, recorded
from tickerasr.timed.annotations.elan_writing import with_property, with_texts
from tickerasr.timed.annotations.files import ELAN, naming, stored_text
from tickerasr.timed.annotations.tiers import Annotation, Tier
from tickerasr.timed.annotations.transcription import origin_for
from tickerasr.timed.reader import format_of, read_annotations
from tickerasr.timed.spans import Span
from tickerasr.timed.words import Word
from tickerasr.work.outputs.locks import locked


@dataclass(frozen=True)
class Gaps:
    path: Path
    text: str
    tiers: Sequence[Tier]
    origin: float

    @classmethod
    def of(cls, path: Path, recording: Path, language: Language) -> Self:
        if format_of(path) != ELAN:
            raise TickerAsrError(f"{path}: is not an ELAN file, which --into needs. ELAN can import a TextGrid.")
        text, document = stored_text(path), read_annotations(path)
        with naming(path):
            tiers = tiers_to_fill(document, clues_for(language))
        gaps = cls(path, text, tiers, origin_for(document.media, recording.name, is_sound_file(recording)))
        if not any(gaps.spans):
            where = f"its tiers of speech ({names_of(tiers)}) have" if tiers else "it has"
            warn(f"{path}: {where} no empty annotations. Mark the utterances in ELAN, or name their tiers with --tier.")
        return gaps

    @property
    def spans(self) -> list[list[Span]]:
        """Those of each tier, on the recording's clock."""
        return [[self._heard_at(each) for each in tier.annotations if not each.text] for tier in self.tiers]

    def _heard_at(self, annotation: Annotation) -> Span:
        return Span(annotation.start + self.origin, annotation.end + self.origin)

    def fill(self, heard: Mapping[Span, Sequence[Word]], write: Callable[[Iterable[str]], None] | None) -> None:
        """In its place, unless there is another way to `write` it."""
        empty = [each for tier in self.tiers for each in tier.annotations if not each.text]
        texts = (joined(word.text for word in heard.get(self._heard_at(each), ())) for each in empty)
        drafts = [each._replace(text=text) for each, text in zip(empty, texts, strict=True) if text]
        text = self.text
        if drafts:
            with naming(self.path):
                text = with_texts(text, {each.id: each.text for each in drafts})
                text = with_property(text, DRAFT_PROPERTY, recorded(drafts), adds=True)
        if write:
            write(text.removesuffix("\n").split("\n"))
        elif drafts:
            self._replace_with(text)
        say(f"{self.path}: {len(drafts)} of the {len(empty)} empty annotations in {names_of(self.tiers)} got a draft.")

    def _replace_with(self, text: str) -> None:
        with locked(self.path):
            if stored_text(self.path) != self.text:
                raise TickerAsrError(f"{self.path}: was saved meanwhile, so it is left alone. Close it, and try again.")
            with replacing(self.path) as draft:
                draft.write_bytes(text.encode())
                draft.chmod(self.path.stat().st_mode)

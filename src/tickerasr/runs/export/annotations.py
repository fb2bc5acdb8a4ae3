"""What annotation files add to an export: their speakers, the written form, translations, and who made them."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from tickerasr.files import read_json
from tickerasr.harvest.annotated import annotation_of, annotations_in
from tickerasr.harvest.sources import ANNOTATORS
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.languages.alphabets.learning import language_for
from tickerasr.languages.language import load_language
from tickerasr.languages.normalise import normaliser
from tickerasr.media.annotated_folder import read_annotated_folder
from tickerasr.runs.export.markdown import escaped
from tickerasr.speech.synthetic.tiers import tier_that_is_said

_UNCODED = "mis"  # ISO 639's code for a language that has none


class Details(NamedTuple):
    """Of one utterance."""

    speaker: str
    written: str
    translations: Sequence[str]


class Annotations(NamedTuple):
    details: dict[str, Details]  # by utterance
    annotators: Sequence[str]

    def credit(self) -> str:
        who = ", ".join(map(escaped, self.annotators)) if self.annotators else "people whom those files don't name"
        return f"The text of {len(self.details)} utterances is from annotation files, by {who}."


def of_run(utterances: Sequence[Utterance], work: Path) -> Annotations:
    """Those of these utterances that a run took from annotation files."""
    read = work / "data" / "read"
    stories = annotations_in(read)
    found = ((utterance, annotation_of(utterance, stories)) for utterance in utterances)
    details = {u.id: Details(s.speaker, s.written, [text for _, text in s.translations]) for u, s in found if s}
    named = read_json(read / ANNOTATORS) if (read / ANNOTATORS).exists() else {}
    recordings = sorted({utterance.recording for utterance in utterances if utterance.id in details})
    return Annotations(details, list(dict.fromkeys(name for each in recordings for name in named.get(each, ()))))


def of_folder(folder: Path, lang: str | None) -> tuple[DataDir, Annotations]:
    """With the text as spoken words, in letters that are learnt from it."""
    name = lang or _UNCODED
    data, entries, annotators, _ = read_annotated_folder(folder, load_language(name), tier_that_is_said)
    language = language_for(name, (utterance.text or "" for utterance in data))
    spoken = (replace(u, text=" ".join(normaliser(language).words(u.text or ""))) for u in data)
    details = {key: Details(e.speaker, e.written, [text for _, text in e.translations]) for key, e in entries.items()}
    return data.subset(spoken), Annotations(details, annotators)

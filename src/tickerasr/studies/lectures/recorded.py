"""Measuring adaptation on recorded lectures, with their transcripts kept out of all that is adapted to."""

import itertools
import tempfile
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.ids import file_ids
from tickerasr.kaldi.lattice.wer import GAP, Errors, Transcripts, line_up
from tickerasr.languages.documents.reader import DOCUMENT_SUFFIXES
from tickerasr.languages.language import Language
from tickerasr.languages.lm.arpa import read_arpa
from tickerasr.media.folders import files_in
from tickerasr.media.subtitles.sidecars import sidecars
from tickerasr.media.tracks import language_codes, standard_code
from tickerasr.pictures.slides.adaptation import AdaptOptions, Material
from tickerasr.pictures.slides.adapted_model import adapt_bundle
from tickerasr.pictures.slides.deck import Slide
from tickerasr.pictures.slides.related import read_sentences
from tickerasr.progress import warn
from tickerasr.speech.recognition.bundle import Bundle
from tickerasr.speech.recognition.transcribe import Transcriber
from tickerasr.timed.drafts import is_draft, is_plain_draft
from tickerasr.timed.kinds import is_named_as_timed_text

_RUN = 8  # words in a row, which two texts don't share by chance
_COPIED = 0.25  # of a transcript's runs. A page that quotes a sentence or two has fewer
_KEYNESS = 30.0  # how many times commoner a term is in the lectures than in the language


class Row(NamedTuple):
    slides: bool
    documents: bool
    follows_slides: bool = False
    baseline: str = "base"


ROWS = {
    "base": Row(slides=False, documents=False, baseline=""),
    "slides": Row(slides=True, documents=False),
    "documents": Row(slides=False, documents=True),
    "slides_documents": Row(slides=True, documents=True),
    "per_slide": Row(slides=True, documents=True, follows_slides=True, baseline="slides_documents"),
}


def transcript_of(recording: Path, language: Language) -> Path | None:
    """A text file of its name, or else its subtitles in the language. Never one of our own, which would flatter."""
    text = recording.with_suffix(".txt")
    if text.is_file() and not is_plain_draft(text, file_ids([recording])):
        return text
    codes = language_codes(language)
    whole = [each for each in sidecars(recording) if not each.is_forced and not is_draft(each.path)]
    own = [each for each in whole if each.tag and standard_code(each.tag) in codes]
    return next((each.path for each in own or whole if each in own or not each.tag), None)


def fair_documents(
    folders: Iterable[Path], left_out: Iterable[Path], references: Transcripts, language: Language
) -> list[Path]:
    """Neither subtitles nor a document that holds a transcript, since either would give the test's answers away."""
    said = [_runs(words) for words in references.values()]
    fair = []
    paths = {path.absolute() for folder in folders for path in files_in(folder, DOCUMENT_SUFFIXES)}
    for path in sorted(paths - {path.absolute() for path in left_out}):
        if is_named_as_timed_text(path):
            continue
        try:
            written = _runs(list(itertools.chain(*read_sentences(path, language))))
        except TickerAsrError as error:
            warn(f"skipping {error}")
            continue
        if any(len(runs & written) > _COPIED * len(runs) for runs in said):
            warn(f"{path}: holds the transcript of a recording under test, so nothing is adapted to it.")
        else:
            fair.append(path)
    return fair


def _runs(words: Sequence[str]) -> set[tuple[str, ...]]:
    return {tuple(words[at : at + _RUN]) for at in range(len(words) - _RUN + 1)}


def technical_terms(references: Transcripts, general: Mapping[str, float]) -> set[str]:
    """Words said twice or more, and far oftener than in the language. The adapting text has no say in this."""
    counts = Counter(word for words in references.values() for word in words)
    total = counts.total()
    return {word for word, count in counts.items() if count > 1 and count > _KEYNESS * total * general.get(word, 0.0)}


def term_errors(reference: Sequence[str], hypothesis: Sequence[str], terms: set[str]) -> Errors:
    """A term that is heard where none was said counts too, or an LM could win by hearing terms everywhere."""
    pairs = line_up(reference, hypothesis)
    missed = [heard for said, heard in pairs if said in terms and heard != said]
    return Errors(
        words=sum(word in terms for word in reference),
        insertions=sum(heard in terms and said not in terms for said, heard in pairs),
        deletions=missed.count(GAP),
        substitutions=len(missed) - missed.count(GAP),
    )


def transcribe(
    model: Path, lecture: Mapping[str, Any], row: Row, options: AdaptOptions, compute: Compute
) -> dict[str, str]:
    """A job: the text of each of a lecture's recordings."""
    bundle = Bundle.read(model)
    shown = {name: _slides_in(part["slides"]) for name, part in lecture["parts"].items()}
    slides = [*_slides_in(lecture["deck"]), *(slide for own in shown.values() for slide in own)]
    material = Material(slides if row.slides else [], lecture["documents"] if row.documents else [])
    with tempfile.TemporaryDirectory() as folder:
        base = read_arpa(model / "lm.arpa.gz")
        adapted = adapt_bundle(bundle, base, material, [], {}, options, Path(folder), compute.engine)
        return {
            name: Transcriber(bundle, compute.engine, adapted.changes(shown[name]))(Path(part["path"])).text
            for name, part in lecture["parts"].items()
        }


def _slides_in(rows: Sequence[Sequence[Any]]) -> list[Slide]:
    return [Slide(*row) for row in rows]

"""Recorded lectures as `tickerasr transcribe` hears them with each kind of adaptation, and their errors."""

import tempfile
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from tickerasr.files import read_json, write_json, write_lines
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.tables import read_table, write_table
from tickerasr.kaldi.lattice import wer
from tickerasr.kaldi.lattice.wer import GAP, Errors, Transcripts, line_up
from tickerasr.languages.lm.arpa import read_arpa
from tickerasr.languages.normalise import normaliser
from tickerasr.languages.wordlists import packaged_frequencies
from tickerasr.pictures.slides.adaptation import AdaptOptions, Material
from tickerasr.pictures.slides.adapted_model import adapt_bundle
from tickerasr.pictures.slides.deck import Slide
from tickerasr.speech.recognition.bundle import Bundle
from tickerasr.speech.recognition.scoring import error_figures
from tickerasr.speech.recognition.transcribe import Transcriber
from tickerasr.versions import VERSIONS
from tickerasr.work.step import Step

_TRIAL_WEIGHT = 0.05  # of the slide on show, where the settings give it none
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


def score_recorded(model: Path, listing: Path, options: AdaptOptions, out: Path, compute: Compute) -> None:
    """Writes out/ROW/text and out/ROW/result.json. The intervals come from resampling recordings."""
    lectures = read_json(listing)
    language = Bundle.read(model).language
    said = {name: part["said"] for lecture in lectures for name, part in lecture["parts"].items()}
    sounds = [Path(part["path"]) for lecture in lectures for part in lecture["parts"].values()]
    terms = technical_terms(said, packaged_frequencies(language))
    for name, row in ROWS.items():
        weight = (options.per_slide_weight or _TRIAL_WEIGHT) if row.follows_slides else 0.0
        own = replace(options, per_slide_weight=weight) if row.baseline else AdaptOptions()
        baseline = out / row.baseline / "text" if row.baseline else None
        settings = [own, compute.choice.name, VERSIONS["transcribe"]]
        step = Step(out / name, [model, listing, baseline, *sounds], settings, method="score_recorded_lectures")
        if step.is_current():
            continue
        with step.building() as draft:
            work = [(model.absolute(), lecture, row, own, compute) for lecture in lectures]
            parts = compute.jobs.run(_transcribe, work, draft / "log" / "transcribe", f"transcribing: {name}")
            heard = {key: normaliser(language).words(text) for part in parts for key, text in part.items()}
            write_table(draft / "text", {key: " ".join(words) for key, words in heard.items()})
            write_lines(draft / "terms", sorted(terms))
            before = {key: text.split() for key, text in read_table(baseline).items()} if baseline else {}
            write_json(draft / "result.json", _figures(said, heard, before, terms) | {"baseline": row.baseline or None})


def _figures(
    said: dict[str, list[str]], heard: dict[str, list[str]], before: Transcripts, terms: set[str]
) -> dict[str, Any]:
    def of_terms(hypotheses: Transcripts) -> dict[str, Errors]:
        return {key: term_errors(words, hypotheses[key], terms) for key, words in said.items()}

    total = sum(of_terms(heard).values(), Errors())
    result = error_figures(said, heard) | {"term_wer": round(total.rate, 2), "terms": total.words}
    if before:
        result |= wer.gain(wer.errors_by_utterance(said, before), wer.errors_by_utterance(said, heard)).figures("gain")
        result |= wer.gain(of_terms(before), of_terms(heard)).figures("term_gain")
    return result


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


def _transcribe(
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

#!/usr/bin/env python3
"""Transcribe prepared lectures as `tickerasr transcribe` would, with each kind of adaptation, and score them.

Writes OUT/ROW/text and OUT/ROW/result.json. That has the error rate of the technical terms too, which OUT/base/terms
lists, and how many fewer errors the row makes than its baseline. Its interval comes from resampling recordings.

example: local/score_recorded_lectures.py work/asr/model data/recorded exp/recorded
"""

from dataclasses import replace
from pathlib import Path
from typing import Any

from tickerasr.cli.script import Parser, compute_of, run, settings_of
from tickerasr.files import read_json, write_json, write_lines
from tickerasr.kaldi.formats.tables import read_table, write_table
from tickerasr.kaldi.lattice import wer
from tickerasr.languages.normalise import normaliser
from tickerasr.languages.wordlists import packaged_frequencies
from tickerasr.pictures.slides.adaptation import AdaptOptions
from tickerasr.speech.recognition.bundle import Bundle
from tickerasr.speech.recognition.scoring import error_figures
from tickerasr.studies.lectures.recorded import ROWS, technical_terms, term_errors, transcribe
from tickerasr.versions import VERSIONS
from tickerasr.work.step import Step

_TRIAL_WEIGHT = 0.05  # of the slide on show, where the settings give it none


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("model", "lectures", "out")
    parser.compute()
    parser.settings(AdaptOptions, "slides_weight", "documents_weight", "vocabulary", "max_ngrams", "per_slide_weight")
    args = parser.parse_args()
    compute = compute_of(args)
    options = settings_of(args, AdaptOptions)
    listing = args.lectures / "lectures" / "lectures.json"
    lectures = read_json(listing)
    language = Bundle.read(args.model).language
    said = {name: part["said"] for lecture in lectures for name, part in lecture["parts"].items()}
    sounds = [Path(part["path"]) for lecture in lectures for part in lecture["parts"].values()]
    terms = technical_terms(said, packaged_frequencies(language))
    method = VERSIONS["transcribe"]
    for name, row in ROWS.items():
        weight = (options.per_slide_weight or _TRIAL_WEIGHT) if row.follows_slides else 0.0
        own = replace(options, per_slide_weight=weight) if row.baseline else AdaptOptions()
        baseline = args.out / row.baseline / "text" if row.baseline else None
        step = Step(args.out / name, [args.model, listing, baseline, *sounds], [own, compute.choice.name, method])
        if step.is_current():
            continue
        with step.building() as draft:
            work = [(args.model.absolute(), lecture, row, own, compute) for lecture in lectures]
            parts = compute.jobs.run(transcribe, work, draft / "log" / "transcribe", f"transcribing: {name}")
            heard = {key: normaliser(language).words(text) for part in parts for key, text in part.items()}
            write_table(draft / "text", {key: " ".join(words) for key, words in heard.items()})
            write_lines(draft / "terms", sorted(terms))
            before = {key: text.split() for key, text in read_table(baseline).items()} if baseline else {}
            write_json(draft / "result.json", figures(said, heard, before, terms) | {"baseline": row.baseline or None})


def figures(
    said: dict[str, list[str]], heard: dict[str, list[str]], before: wer.Transcripts, terms: set[str]
) -> dict[str, Any]:
    def of_terms(hypotheses: wer.Transcripts) -> dict[str, wer.Errors]:
        return {key: term_errors(words, hypotheses[key], terms) for key, words in said.items()}

    total = sum(of_terms(heard).values(), wer.Errors())
    result = error_figures(said, heard) | {"term_wer": round(total.rate, 2), "terms": total.words}
    if before:
        result |= wer.gain(wer.errors_by_utterance(said, before), wer.errors_by_utterance(said, heard)).figures("gain")
        result |= wer.gain(of_terms(before), of_terms(heard)).figures("term_gain")
    return result


if __name__ == "__main__":
    run(main)

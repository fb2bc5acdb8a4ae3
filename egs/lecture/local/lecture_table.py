#!/usr/bin/env python3
"""Table 5.8 of Martinez-Villaronga (2013) for prepared lectures: perplexity, OOV, WER and CER of each adaptation.

Writes OUT/ROW/result.json, and OUT/adapt.conf with the weights that all the lectures together choose.

example: local/lecture_table.py --lang en data/lectures data/dict exp/tri exp/table
"""

from dataclasses import replace

import numpy as np

from tickerasr.cli.script import Parser, compute_of, language_of, run, settings_of
from tickerasr.files import read_json, read_lines, write_json
from tickerasr.kaldi.formats.lexicon import Dictionary
from tickerasr.kaldi.hmm.system import System, system_files
from tickerasr.languages.normalise import normaliser
from tickerasr.pictures.slides.adaptation import AdaptOptions
from tickerasr.progress import say
from tickerasr.runs.report.tables import table
from tickerasr.speech.recognition.decoder import DecodeOptions
from tickerasr.speech.recognition.pronounce import extend_dictionary
from tickerasr.speech.recognition.scoring import ScoreOptions
from tickerasr.studies.lectures.comparison import (
    ROWS,
    Lecture,
    SpeechErrors,
    adapted_models,
    speech_errors,
    text_figures,
)
from tickerasr.work.step import Step, digest


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("lectures", "dict", "model", "out")
    parser.language()
    parser.files("--text", "more base text")
    parser.compute()
    parser.settings(AdaptOptions, "vocabulary", "max_ngrams")
    args = parser.parse_args()
    language = language_of(args)
    options = settings_of(args, AdaptOptions)
    compute = compute_of(args)
    folders = {name: (args.lectures / name).absolute() for name in read_lines(args.lectures / "names")}
    search = DecodeOptions.load()
    grid = ScoreOptions.load().grid
    parts = [digest(folder / part) for folder in folders.values() for part in ("text", "documents", "speech")]
    settings = [parts, options, search, grid, compute.choice.name]
    step = Step(args.out, [args.dict, *system_files(args.model), *args.text, language.path], settings)
    if step.is_current():
        return

    lectures = {name: Lecture.read(folder) for name, folder in folders.items()}
    models, weights = adapted_models(lectures, list(normaliser(language).sentences(args.text)), language, options)
    shared = {name: {word for model in rows.values() for word in model.words} for name, rows in models.items()}
    dictionary = extend_dictionary(Dictionary.read(args.dict), set().union(*shared.values()), language)
    system = System.read(args.model)
    with step.building() as draft:
        work = [
            (models[name][row], folders[name] / "speech", system, dictionary, language, search, grid, compute)
            for row in ROWS
            for name in lectures
        ]
        decoded = iter(compute.jobs.run(speech_errors, work, draft / "log" / "decode", "decoding"))
        for row in ROWS:
            sums = np.sum(
                [text_figures(models[n][row], models[n]["base"], shared[n], each.talk) for n, each in lectures.items()],
                axis=0,
            )
            errors = _tuned_on_the_others([next(decoded) for _ in lectures])
            perplexities = {
                "perplexity": 10 ** (-sums[0] / sums[1]),
                "base_words_perplexity": 10 ** (-sums[2] / sums[3]),
            }
            rates = {"wer": errors.words.rate, "cer": errors.characters.rate}
            figures = {**rates, "oov": 100 * sums[4] / sums[5], **perplexities}
            mixture = {"slides_weight": weights[row].slides_weight, "documents_weight": weights[row].documents_weight}
            write_json(
                draft / row / "result.json",
                {k: round(float(v), 2) for k, v in figures.items()} | vars(errors.words) | mixture,
            )
        both = weights["true_slides_documents"]
        found = {name: value for name in ("slides_weight", "documents_weight") if (value := getattr(both, name))}
        replace(options, **found).write(draft / "adapt.conf")

    scores = {
        name: read_json(path) for name, folder in folders.items() if (path := folder / "text" / "ocr.json").exists()
    }
    if scores:
        scores["all"] = {key: sum(each[key] for each in scores.values()) for key in next(iter(scores.values()))}
        say(table(["OCR", *scores["all"]], [[name, *each.values()] for name, each in scores.items()]))


def _tuned_on_the_others(errors: list[list[SpeechErrors]]) -> SpeechErrors:
    """`errors` has a row for each lecture and a column for each pair of decoding weights."""
    counts = np.array([[each.words.total for each in row] for row in errors])
    return sum(
        (row[int((counts.sum(axis=0) - own).argmin())] for row, own in zip(errors, counts, strict=True)), SpeechErrors()
    )


if __name__ == "__main__":
    run(main)

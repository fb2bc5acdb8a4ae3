"""Table 5.8 of Martinez-Villaronga (2013): perplexity, OOV, WER and CER of each adaptation."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from tickerasr.files import read_json, read_lines, write_json
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.lexicon import Dictionary
from tickerasr.kaldi.hmm.system import System, system_files
from tickerasr.languages.language import Language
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


def lecture_table(
    prepared: Path, texts: Sequence[Path], language: Language, dict_dir: Path, model: Path, out: Path, compute: Compute
) -> None:
    """Writes out/ROW/result.json, and out/adapt.conf with the weights that all the lectures together choose."""
    options = AdaptOptions.load()
    folders = {name: (prepared / name).absolute() for name in read_lines(prepared / "names")}
    search = DecodeOptions.load()
    grid = ScoreOptions.load().grid
    parts = [digest(folder / part) for folder in folders.values() for part in ("text", "documents", "speech")]
    settings = [parts, options, search, grid, compute.choice.name]
    step = Step(out, [dict_dir, *system_files(model), *texts, language.path], settings, method="lecture_table")
    if step.is_current():
        return

    lectures = {name: Lecture.read(folder) for name, folder in folders.items()}
    models, weights = adapted_models(lectures, list(normaliser(language).sentences(texts)), language, options)
    shared = {name: {word for model in rows.values() for word in model.words} for name, rows in models.items()}
    dictionary = extend_dictionary(Dictionary.read(dict_dir), set().union(*shared.values()), language)
    system = System.read(model)
    with step.building() as draft:
        work = [
            (models[name][row], folders[name] / "speech", system, dictionary, language, search, grid, compute)
            for row in ROWS
            for name in lectures
        ]
        decoded = iter(compute.jobs.run(speech_errors, work, draft / "log" / "decode", "decoding"))
        for row in ROWS:
            own = [text_figures(models[n][row], models[n]["base"], shared[n], lectures[n].talk) for n in lectures]
            errors = _tuned_on_the_others([next(decoded) for _ in lectures])
            write_json(draft / row / "result.json", _result(np.sum(own, axis=0), errors, weights[row]))
        both = weights["true_slides_documents"]
        found = {name: value for name in ("slides_weight", "documents_weight") if (value := getattr(both, name))}
        replace(options, **found).write(draft / "adapt.conf")

    scores = {
        name: read_json(path) for name, folder in folders.items() if (path := folder / "text" / "ocr.json").exists()
    }
    if scores:
        scores["all"] = {key: sum(each[key] for each in scores.values()) for key in next(iter(scores.values()))}
        say(table(["OCR", *scores["all"]], [[name, *each.values()] for name, each in scores.items()]))


def _result(sums: np.ndarray, errors: SpeechErrors, weights: AdaptOptions) -> dict[str, float]:
    log_prob, tokens, base_log_prob, base_tokens, unknown, words = sums.tolist()
    figures = {"wer": errors.words.rate, "cer": errors.characters.rate, "oov": 100 * unknown / words}
    figures["perplexity"] = 10 ** (-log_prob / tokens)
    figures["base_words_perplexity"] = 10 ** (-base_log_prob / base_tokens)
    mixture = {"slides_weight": weights.slides_weight, "documents_weight": weights.documents_weight}
    return {name: round(value, 2) for name, value in figures.items()} | vars(errors.words) | mixture


def _tuned_on_the_others(errors: list[list[SpeechErrors]]) -> SpeechErrors:
    """`errors` has a row for each lecture and a column for each pair of decoding weights."""
    counts = np.array([[each.words.total for each in row] for row in errors])
    return sum(
        (row[int((counts.sum(axis=0) - own).argmin())] for row, own in zip(errors, counts, strict=True)), SpeechErrors()
    )

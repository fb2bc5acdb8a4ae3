"""How a report opens: how much was harvested, how far to trust it, and what to do next."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from tickerasr.files import read_json
from tickerasr.harvest.review.changes import Changes, mark
from tickerasr.harvest.review.figures import Measured, answers_of_run, measured_in
from tickerasr.harvest.sounds import read_repeats
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.runs.report.harvest import harvest_folder
from tickerasr.runs.report.page import Html, tag
from tickerasr.runs.report.results import Reference, flatters, listeners_row, read_results


def opening(work: Path) -> Iterator[Html]:
    corpus = work / "data" / "harvested"
    has_harvest = (corpus / "utt2spk").exists()
    checked = measured_in(work)
    waiting = answers_waiting(work)
    parts = {
        "How much was harvested": list(_amount(corpus)) if has_harvest else [],
        "How far to trust it": [*(_of_text(checked) if has_harvest else ()), *_of_recogniser(read_results(work))],
        "What to do next": list(_advice(work, waiting, needs_check=has_harvest and not checked)),
    }
    yield from (tag("div", tag("h3", title), own, class_="card") for title, own in parts.items() if own)


def answers_waiting(work: Path) -> int:
    """How many of a review's answers no run has applied yet."""
    answers = answers_of_run(work)
    applied = set(changes_of_run(work).answers) if answers else set()
    return sum(mark(answer) not in applied for answer in answers)


def changes_of_run(work: Path) -> Changes:
    return Changes.read(harvest_folder(work / "data") or work / "data" / "harvested")


def _amount(corpus: Path) -> Iterator[Html]:
    folder = harvest_folder(corpus.parent) or corpus
    changes = Changes.read(folder)
    data = DataDir.read(corpus)
    minutes = data.duration / 60
    hours = f" ({minutes / 60:.1f} hours)" if minutes >= 100 else ""
    yield tag("p", f"{minutes:.1f} minutes were harvested{hours}.", class_="lead")
    size = f"{len(data)} utterances with {sum(len(utterance.words) for utterance in data)} words"
    if (folder / "result.json").exists():
        size += f", which is {read_json(folder / 'result.json')['yield']:.0f}% of the sound that was searched"
    repeated = sum(repeat.span.duration for repeat in read_repeats(folder)) / 60
    yield tag("p", f"The corpus has {size}.", f" Repeats of {repeated:.1f} minutes were left out." if repeated else "")
    if changes.answers:
        yield tag("p", f"That is after the review. {changes}")


def _of_text(checked: Measured | None) -> Iterator[Html]:
    if checked:
        yield tag("p", f"{checked.error:.1f}% of the checked words were in an utterance with a fault.", class_="lead")
        yield tag("p", checked, " Expect the like in the rest of the corpus.")
    else:
        yield tag("p", "Nobody has checked the text.", class_="lead")
        yield tag("p", "Only models have compared it with the speech, so how much of it is wrong is not known.")


def _of_recogniser(results: Mapping[str, Mapping[str, Any]]) -> Iterator[Html]:
    listened = listeners_row(results)
    row = listened or next((row for row in results.values() if row.get("in_model")), None)
    if not row or "wer" not in row:
        return
    speech = "the clips that a listener typed out" if listened else "its test set"
    if row["reference"] == Reference.WHOLE_TEXT:
        speech = row["data"]
    if flatters(row):
        speech = "speech that flatters it, so expect more on new recordings"
    errors = f"{row['wer']:.1f} errors in 100 words"
    if "cer" in row:
        errors += f", and {row['cer']:.1f} in 100 letters,"
    synthetic = " That speech is synthetic, and says little about real voices." if row["synthetic"] else ""
    yield tag("p", tag("b", "The recogniser"), f" makes {errors} on {speech}.{synthetic}")


def _advice(work: Path, waiting: int, needs_check: bool) -> Iterator[Html]:
    """Commands are for this page's folder, so that a page that is passed on shows no path."""
    steps: list[object] = []
    has_model = (work / "model").is_dir()
    if waiting:
        reason = f"The corpus and the recogniser still lack {waiting} of the review's answers."
        steps.append([tag("b", "Run the same command again. "), reason])
    if needs_check:
        steps.append(["Have a speaker check a sample by ear. It takes ten minutes:", tag("pre", "tickerasr review .")])
    if has_model:
        steps.append(["Try the recogniser:", tag("pre", "tickerasr transcribe --model model RECORDING")])
        steps.append("To improve it, add recordings or give more --text, and run the same command again.")
    elif (work / "data" / "harvested" / "utt2spk").exists() and not waiting:
        steps.append("There is no recogniser yet. Run the same command again, with no --stop-stage.")
    if steps:
        yield tag("ol", [tag("li", step) for step in steps])
    if needs_check or has_model:
        yield tag("p", "Type these in a terminal, in the folder that holds this page.", class_="note")

"""The last words of a run: what was harvested, how far to trust it, where the model is, and what to do next."""

import shlex
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from tickerasr.files import read_json
from tickerasr.harvest.review.figures import Measured, measured_in
from tickerasr.harvest.sounds import read_repeats
from tickerasr.kaldi.formats.datadir import DataDir, has_speech
from tickerasr.progress import as_duration, tell
from tickerasr.runs.report.results import Reference, listeners_row, read_results
from tickerasr.runs.report.rounds import on_this_test

_HARVEST_STAGE = 4
_MODEL_STAGE = 7
_MEASURED_ON = {
    Reference.GIVEN: "the test set",
    Reference.HARVEST: "held-out harvest, which flatters it",
    Reference.DEVELOPMENT: "the development set, which flatters it",
    Reference.LISTENER: "the clips that a listener typed out",
}


def sum_up(work: Path, last_stage: int, prefix: str) -> None:
    if last_stage >= _MODEL_STAGE or (last_stage >= _HARVEST_STAGE and has_speech(work / "data" / "harvested")):
        lines = ending(work, last_stage >= _MODEL_STAGE, prefix)
        tell("".join(f"\n{heading and heading + ':':11}{line}" for heading, line in lines))


def ending(work: Path, has_model: bool, prefix: str = "") -> Iterator[tuple[str, str]]:
    """Headings and their lines. `prefix` goes before each command."""
    checked = measured_in(work)
    if (work / "data" / "harvested" / "result.json").exists():
        yield "Harvested", _harvest(work / "data" / "harvested")
        yield "Trust", _trust(checked)
    if has_model:
        yield "Model", str(work / "model")
        yield from (("", line) for line in _errors(read_results(work)))
        if len(rounds := on_this_test(work)) > 1:
            yield "", f"the round before had {_rates(rounds[-2])} there, from {rounds[-2]['minutes']:.0f} min"
        yield "Report", str(work / "report.html")
    if not checked:
        yield "Check it", f"{prefix}tickerasr review {shlex.quote(str(work))}"
    if has_model:
        yield "Try it", f"{prefix}tickerasr transcribe --model {shlex.quote(str(work / 'model'))} FILE"
    else:
        yield "Go on", "run the same command without --stop-stage"


def _harvest(folder: Path) -> str:
    data = DataDir.read(folder)
    length = as_duration(data.duration)
    sound = sum(end - start for each in read_json(folder / "timeline.json").values() for start, end in each["sound"])
    repeated = sum(repeat.span.duration for repeat in read_repeats(folder))
    repeats = f", less {as_duration(repeated)} of repeats" if repeated else ""
    return f"{length} of {as_duration(sound + repeated)}{repeats}: {len(data)} utterances in {folder}"


def _trust(checked: Measured | None) -> str:
    """The judges' own estimate has been a fifth of the truth, and thirty times it, so it is not given."""
    if not checked:
        return "nobody has checked how much of its text is right"
    low, high = checked.interval
    wrong = f"{checked.error:.1f}% of the words are in a wrong utterance"
    return f"{wrong} (95% interval {low:.1f} to {high:.1f}), by a listener's check"


def _errors(results: dict[str, dict]) -> Iterator[str]:
    if listened := listeners_row(results):
        yield f"{_rates(listened)} on {_MEASURED_ON[Reference.LISTENER]}"
    for row in (row for row in results.values() if row.get("in_model")):
        kind = ", which is synthetic speech" if row["synthetic"] else ""
        yield f"{_rates(row)} on {_MEASURED_ON.get(row['reference'], row['data'])}{kind}"


def _rates(row: Mapping[str, Any]) -> str:
    return f"{row['wer']:.1f}% WER and {row['cer']:.1f}% CER"

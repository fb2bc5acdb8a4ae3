"""results.json: each experiment's figures, and the facts of what they were measured on."""

from collections.abc import Mapping
from enum import StrEnum
from pathlib import Path
from typing import Any

from tickerasr.files import read_json


class Reference(StrEnum):
    """Where the text that a row was scored against comes from."""

    GIVEN = "given"  # the test set's own transcripts
    WHOLE_TEXT = "whole_text"  # that came with the held-out speech, whether or not the harvest confirmed it
    HARVEST = "harvest"  # held out of the harvest, so it is only speech that the models could confirm
    DEVELOPMENT = "development"  # the transcripts that also chose the weights
    LISTENER = "listener"  # typed out in a review


# Rows that were stored with no `reference` have only their recipe's note. These are those recipes' openings.
_STORED_NOTES = {
    "your videos; the reference is the confirmed harvest of held-out ": Reference.HARVEST,
    "your videos; the reference is the ticker of held-out ": Reference.HARVEST,
    "confirmed harvest that was held out": Reference.HARVEST,
    "held-out harvest": Reference.HARVEST,
    "the development set": Reference.DEVELOPMENT,
}


def facts(note: str, synthetic: bool, reference: Reference = Reference.GIVEN) -> dict[str, Any]:
    """The fields that every row has. `note` is for people to read."""
    return {"data": note, "synthetic": synthetic, "reference": reference}


def flatters(row: Mapping[str, Any]) -> bool:
    return row["reference"] in (Reference.HARVEST, Reference.DEVELOPMENT)


def listeners_row(results: Mapping[str, Mapping[str, Any]]) -> Mapping[str, Any] | None:
    return next((row for row in results.values() if row["reference"] == Reference.LISTENER), None)


def read_results(work: Path) -> dict[str, dict[str, Any]]:
    """By experiment. Empty until the run has finished."""
    path = work / "results.json"
    rows = read_json(path) if path.is_file() else {}
    return {name: row if "reference" in row else row | _facts_of_stored(name, row) for name, row in rows.items()}


def _facts_of_stored(name: str, row: Mapping[str, Any]) -> dict[str, Any]:
    note = row.get("data", "").partition("; the row reviewed")[0]
    # A note that opens so may end in the name of the user's folder, which set `synthetic` if it held that word.
    synthetic = bool(row.get("synthetic")) and not note.startswith("your ")
    if name == "reviewed":
        return facts(note, synthetic, Reference.LISTENER)
    known = (reference for opening, reference in _STORED_NOTES.items() if note.startswith(opening))
    return facts(note, synthetic, next(known, Reference.GIVEN))

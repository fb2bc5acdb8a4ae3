"""The error of each run in a work directory, so that a user can see what a round of corrections has gained."""

import datetime
import hashlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from tickerasr.files import read_json, write_json
from tickerasr.runs.report.page import Figure, Html, html_table, tag

_RECORD = "rounds.json"


def note_round(work: Path, row: Mapping[str, Any], references: Mapping[str, Sequence[str]], minutes: float) -> None:
    """`row` is the model's, and `minutes` what it had learnt from by then. A run that changed nothing adds none."""
    test = hashlib.sha256(ascii(sorted(map(list, references.values()))).encode()).hexdigest()[:12]
    figures = {"test": test, "minutes": round(minutes, 1), "wer": row["wer"], "cer": row["cer"]}
    rounds = _rounds(work)
    if not rounds or any(rounds[-1].get(name) != value for name, value in figures.items()):
        write_json(work / _RECORD, [*rounds, {"date": datetime.date.today().isoformat(), **figures}])


def on_this_test(work: Path) -> list[dict[str, Any]]:
    """The rounds that can be compared with the last, and that itself."""
    rounds = _rounds(work)
    return [each for each in rounds if each["test"] == rounds[-1]["test"]]


def _rounds(work: Path) -> list[dict[str, Any]]:
    return read_json(work / _RECORD) if (work / _RECORD).exists() else []


def rounds_section(work: Path) -> Iterator[Html]:
    rounds, comparable = _rounds(work), on_this_test(work)
    if len(rounds) < 2:
        return
    rows = []
    for number, each in enumerate(rounds, 1):
        figures = (Figure(f"{each[name]:.1f}") for name in ("minutes", "wer", "cer"))
        rows.append([number, each["date"], *figures, "the present one" if each in comparable else "another"])
    yield html_table(["round", "date", "minutes learnt from", "WER %", "CER %", "test set"], rows)
    if len(comparable) < len(rounds):
        yield tag("p", "Only rounds with the same test set can be compared. A change to its text makes it another.")

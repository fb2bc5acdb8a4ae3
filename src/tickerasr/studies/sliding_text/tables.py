"""results.json and tables.md: the results, the grid of multipliers, and the confusions."""

from collections.abc import Sequence
from pathlib import Path

from tickerasr.files import read_json
from tickerasr.runs.report.results import facts
from tickerasr.runs.report.tables import table
from tickerasr.studies.sliding_text.experiments import MODELS
from tickerasr.work.outputs.folders import write_json_note, write_note

_COLUMNS = {"dev_wer": "dev WER", "dev_cer": "dev CER", "wer": "test WER", "cer": "test CER"}


def write_tables(work: Path, conditions: Sequence[str]) -> str:
    """Returns the table of results."""
    results = {
        f"{condition}/{model}/{path.parent.name}".replace("/others", ""): read_json(path)
        | facts("rendered video", synthetic=True)
        for model in (*MODELS, "others")
        for condition in conditions
        for path in sorted((work / "exp" / condition / model).glob("*/result.json"))
    }
    rows = [
        [name, *(results[f"{condition}/{name}"].get(key) for condition in conditions for key in _COLUMNS)]
        for name in dict.fromkeys(key.partition("/")[2] for key in results)
    ]
    header = ["reader", *(f"{condition} {title}" for condition in conditions for title in _COLUMNS.values())]
    summary = f"Errors in %, on rendered video:\n\n{table(header, rows)}"
    parts = [summary]
    for condition in conditions:
        lms = {f"lm_{order}": results[f"{condition}/baseline_5/lm_{order}"] for order in MODELS["baseline_5"]}
        for name, result in lms.items():
            parts += [f"Dev WER % of baseline_5 with {name}, {condition}:", _grid(result["grid"])]
        confusions = {name: lms[name]["confusions"] for name in ("lm_0", "lm_3", "lm_6")}
        parts += [f"Character confusions of baseline_5, {condition}:", _confusions(confusions)]
    write_note(work / "tables.md", ["\n\n".join(parts)])
    write_json_note(work / "results.json", results)
    return summary


def _grid(cells: list[list[float]]) -> str:
    values = sorted({cell[0] for cell in cells})
    rows = [[f"{value:g}", *(rate for duration, _, rate in cells if duration == value)] for value in values]
    return table(["duration \\ grammar", *(f"{value:g}" for value in values)], rows)


def _confusions(counts: dict[str, dict[str, int]]) -> str:
    rows = [[pair, *(each.get(pair, 0) for each in counts.values())] for pair in list(counts["lm_0"])[:9]]
    return table(["shown > read", *counts], rows)

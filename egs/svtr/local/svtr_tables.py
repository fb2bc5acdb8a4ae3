#!/usr/bin/env python3
"""Write egs/svtr's results.json and tables.md: the results, the grid of multipliers, and the confusions.

example: local/svtr_tables.py work/svtr/exp work/svtr
"""

from typing import Any

from tickerasr.cli.script import Parser, run
from tickerasr.files import read_json
from tickerasr.runs.report.results import facts
from tickerasr.runs.report.tables import table
from tickerasr.studies.sliding_text.clips import CONDITIONS
from tickerasr.work.outputs.folders import write_json_note, write_note

_ORDER = ("bootstrap", "baseline_5", "baseline_1.25", "semi_5", "semi_1.25", "others")
_COLUMNS = {"dev_wer": "dev WER", "dev_cer": "dev CER", "wer": "test WER", "cer": "test CER"}


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("exp", "out")
    parser.add_argument("--conditions", default=",".join(CONDITIONS), help="those that were read, with commas between")
    args = parser.parse_args()
    conditions = args.conditions.split(",")
    results = {
        f"{condition}/{model}/{path.parent.name}".replace("/others", ""): read_json(path)
        | facts("rendered video", synthetic=True)
        for model in _ORDER
        for condition in conditions
        for path in sorted((args.exp / condition / model).glob("*/result.json"))
    }
    rows = [
        [name, *(results[f"{condition}/{name}"].get(key) for condition in conditions for key in _COLUMNS)]
        for name in dict.fromkeys(key.partition("/")[2] for key in results)
    ]
    parts = [
        "Errors in %, on rendered video:",
        table(["reader", *(f"{c} {part}" for c in conditions for part in _COLUMNS.values())], rows),
    ]
    print("\n\n".join(parts))
    for condition in conditions:
        lms = {
            name.rpartition("/")[2]: row for name, row in results.items() if name.startswith(f"{condition}/baseline_5/")
        }
        for name, result in lms.items():
            parts += [f"Dev WER % of baseline_5 with {name}, {condition}:", _grid(result["grid"])]
        parts += [
            f"Character confusions of baseline_5, {condition}:",
            _confusions({n: lms[n] for n in ("lm_0", "lm_3", "lm_6")}),
        ]
    write_note(args.out / "tables.md", ["\n\n".join(parts)])
    write_json_note(args.out / "results.json", results)


def _grid(cells: list[list[float]]) -> str:
    values = sorted({cell[0] for cell in cells})
    rows = [[f"{value:g}", *(rate for duration, _, rate in cells if duration == value)] for value in values]
    return table(["duration \\ grammar", *(f"{value:g}" for value in values)], rows)


def _confusions(results: dict[str, Any]) -> str:
    counts = {name: result["confusions"] for name, result in results.items()}
    pairs = list(next(iter(counts.values())))
    return table(
        ["shown > read", *counts], [[pair, *(each.get(pair, 0) for each in counts.values())] for pair in pairs[:9]]
    )


if __name__ == "__main__":
    run(main)

#!/usr/bin/env python3
"""Write egs/spelling's results.json, tables.md, confusions.png and model/.

example: local/spelling_results.py --note "real speech" --keep wide work/spelling/exp work/spelling
"""

import shutil
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from tickerasr.cli.script import Parser, run
from tickerasr.files import read_json, write_bytes, write_json, write_lines
from tickerasr.jobs.step import Step
from tickerasr.lattice.wer import Errors, bootstrap_interval
from tickerasr.report.plots import confusion_plot
from tickerasr.report.tables import cell_text, table
from tickerasr.spelling.features import CHANNELS
from tickerasr.spelling.tying import SYSTEMS

Folds = list[dict[str, Any]]


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("exp", "out")
    parser.add_argument("--note", required=True, help="what the figures were measured on")
    parser.add_argument("--keep", choices=CHANNELS, default="wide", help="the channel whose model becomes model/")
    args = parser.parse_args()
    folds: dict[str, Folds] = {channel: read_json(args.exp / channel / "folds.json") for channel in CHANNELS}
    marks = {"data": args.note, "synthetic": "synthetic" in args.note}
    results = {(name, channel): _result(folds[channel], name) | marks for channel in CHANNELS for name in SYSTEMS}
    parts = [f"Measured on {args.note}. Errors in %, with 95% intervals from resampling speakers."]
    parts.append("Each word is one letter, so each figure is both the WER and the CER.")
    for key, title in (
        ("wer", "Single letters, all speakers"),
        ("test_wer", "Single letters, the test speakers"),
        ("sequence_wer", "Sequences"),
    ):
        if key in results[SYSTEMS[0], CHANNELS[0]]:
            rows = [[name, *(_shown(results[name, channel], key) for channel in CHANNELS)] for name in SYSTEMS]
            parts += [f"{title}:", table(["system", *CHANNELS], rows)]
    rows = [
        [
            f"{group.upper()}, {name}",
            *(
                _shown(_rate((row for f in folds[c] for row in f[name]["sets"].get(group, ())), "wer"), "wer")
                for c in CHANNELS
            ),
        ]
        for group in folds["wide"][-1]["tied"]["sets"]
        for name in SYSTEMS[1:]
    ]
    parts += ["Deciding within a set:", table(["set and system", *CHANNELS], rows)]
    for channel in CHANNELS:
        ties = "; ".join(
            f"{letters.upper()} {states[0] + 1} to {states[-1] + 1}"
            for letters, states in folds[channel][0]["auto_tied"]["ties"]
        )
        parts.append(f"What auto_tied ties on {channel} speech, by letters and states: {ties or 'nothing'}.")
    print(text := "\n\n".join(parts))
    write_lines(args.out / "tables.md", [text])
    write_json(
        args.out / "results.json",
        {name + "_telephone" * (channel != "wide"): row for (name, channel), row in results.items()},
    )
    panels = {
        f"{name}, {channel}": Counter(pair[1:] for pair in _decisions(folds[channel], name))
        for channel in CHANNELS
        for name in SYSTEMS[::3]
    }
    write_bytes(args.out / "confusions.png", confusion_plot(panels))
    if not (step := Step(args.out / "model", [args.exp / args.keep / "model"])).is_current():
        with step.building(logged=False) as draft:
            shutil.copytree(args.exp / args.keep / "model", draft, dirs_exist_ok=True)


def _decisions(folds: Folds, name: str) -> list[tuple[str, str, str]]:
    """(speaker, letter said, letter chosen)."""
    return [
        (*said, chosen) for fold in folds for said, chosen in zip(fold["letters"], fold[name]["chosen"], strict=True)
    ]


def _result(folds: Folds, name: str) -> dict[str, Any]:
    result = _rate((row for fold in folds for row in fold[name]["sequences"]), "sequence_wer")
    for key, some in (("test_wer", folds[:1]), ("wer", folds)):
        result = _rate(((speaker, said != chosen, 1) for speaker, said, chosen in _decisions(some, name)), key) | result
    return result


def _rate(rows: Iterable[Any], key: str) -> dict[str, Any]:
    """From rows of (speaker, errors, letters). Nothing if there are none."""
    speakers: dict[str, Errors] = defaultdict(Errors)
    for speaker, errors, letters in rows:
        speakers[speaker] += Errors(letters, substitutions=errors)
    if not speakers:
        return {}
    total = sum(speakers.values(), Errors())
    interval = bootstrap_interval(speakers.values())
    return {
        key: round(total.rate, 2),
        key.replace("wer", "cer"): round(total.rate, 2),  # each word is one letter
        key.replace("wer", "interval"): [round(bound, 2) for bound in interval],
        key.replace("wer", "words"): total.words,
    }


def _shown(result: dict[str, Any], key: str) -> str:
    return f"{result[key]:.1f} ({cell_text(result[key.replace('wer', 'interval')])})" if result else ""


if __name__ == "__main__":
    run(main)

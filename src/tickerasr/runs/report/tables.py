"""Tables in Markdown, which also reads well on a terminal."""

from collections.abc import Mapping, Sequence
from typing import Any

_COLUMNS = {
    "wer": "WER %",
    "interval": "95% interval",
    "cer": "CER %",
    "baseline": "against",
    "gain": "fewer errors %",
    "gain_interval": "their interval",
    "term_wer": "terms' WER %",
    "term_gain": "fewer on terms %",
    "term_gain_interval": "that interval",
    "oov": "OOV %",
    "perplexity": "perplexity",
    "base_words_perplexity": "on the base's words",
    "minutes": "minutes harvested",
    "harvested": "words harvested %",
    "harvested_shared": "of those in the text %",
    "harvested_time": "time harvested %",
    "harvested_speech": "speech harvested %",
    "harvest_wer": "harvest's WER %",
    "harvest_cer": "harvest's CER %",
    "wrong": "in wrong utterances %",
    "words": "words",
}


def table(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    """The first column is flush left, and the others flush right."""
    cells = [list(header), *([cell_text(value) for value in row] for row in rows)]
    widths = [max(3, *(len(row[at]) for row in cells)) for at in range(len(header))]
    cells.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    lines = ([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])] for row in cells)
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def result_rows(results: Mapping[str, Mapping[str, Any]]) -> tuple[list[str], list[list[Any]]]:
    keys = [key for key in _COLUMNS if any(key in result for result in results.values())]
    return ["experiment", *map(_COLUMNS.__getitem__, keys)], [
        [name, *map(row.get, keys)] for name, row in results.items()
    ]


def kept_note(results: Mapping[str, Mapping[str, Any]]) -> str:
    return "".join(
        f"model/ holds the system of the row {name}." for name, row in results.items() if row.get("in_model")
    )


def cell_text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return " to ".join(f"{bound:.1f}" for bound in value)
    return "" if value is None else f"{value:.2f}" if isinstance(value, float) else str(value)

"""Spreadsheets: lists of words that were saved with tabs, semicolons or commas, and tables that we write."""

import csv
import io
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from tickerasr.files import read_lines

_HEAD = 200  # lines that show how the cells are parted
_MOST = 0.6  # of them
_QUOTED = re.compile(r'"((?:[^"]|"")+)"')
_NOT_TAKEN_AS_TEXT = re.compile(r"\s*[=+@＝＋－＠-]|[\t\r]|[\d.,$(][\d\s.,:/%eE+)-]*$|(?i:true|false)$")
_NO_ROW = re.compile(r"\s*(?:#+ .*|```\w*)")  # a remark on the export, or the fence of a pasted block


def read_cells(path: Path) -> Iterator[tuple[int, list[str]]]:
    """Each line's number, and its cells that aren't empty. In any other file, a line is one cell."""
    lines = ((number, line) for number, line in enumerate(read_lines(path), 1) if line.strip())
    head = list(itertools.islice(lines, _HEAD))
    mark = _separator([line for _, line in head if not _NO_ROW.fullmatch(line)])
    for number, line in itertools.chain(head, lines):
        is_remark = mark and _NO_ROW.fullmatch(line.rstrip(mark))
        cells = [] if is_remark else [cell.strip() for cell in _cells(line, mark) if cell.strip()]
        if cells:
            yield number, cells


def as_csv(rows: Iterable[Sequence[object]]) -> str:
    """Text that a spreadsheet would take for a formula, a number or a date gets an apostrophe before it.

    It opens with a byte order mark, without which Excel doesn't take it for Unicode.
    """
    stream = io.StringIO()
    cells = ([f"'{c}" if isinstance(c, str) and _NOT_TAKEN_AS_TEXT.match(c) else c for c in row] for row in rows)
    csv.writer(stream).writerows(cells)
    return "\ufeff" + stream.getvalue()


def _separator(lines: list[str]) -> str:
    """A comma or a semicolon must end the first word. Later in a line it may be a phone, or part of a number."""
    for mark, first in (("\t", r"[^\t]*"), (";", r"[^\s;]+"), (",", r"[^\s,]+")):
        if sum(bool(re.match(first + mark, line)) for line in lines) > _MOST * len(lines):
            return mark
    return ""


def _cells(line: str, mark: str) -> list[str]:
    if not mark:
        return [line]
    if mark == "\t":  # not by csv's rules, since a quote may open a word, or mark the stress
        return [
            match[1].replace('""', '"') if (match := _QUOTED.fullmatch(cell)) else cell for cell in line.split("\t")
        ]
    return next(csv.reader([line], delimiter=mark)) if len(line) < csv.field_size_limit() else [line]

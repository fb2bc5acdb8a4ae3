"""Kaldi's text tables: a key, white space, and the rest of the line."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines, write_lines

_ROW = re.compile(r"\s*(\S+)\s*(.*)")


def read_rows(path: Path, *, verbatim: bool = False) -> Iterator[tuple[int, str, str]]:
    """(line number, key, rest) for each line that isn't blank."""
    for number, line in enumerate(read_lines(path, verbatim=verbatim), 1):
        match = _ROW.match(line)
        if match:
            yield number, match[1], match[2] if verbatim else match[2].rstrip()


def read_table(path: Path) -> dict[str, str]:
    return {key: rest for _, key, rest in read_rows(path)}


def write_table(path: Path, table: Mapping[str, object]) -> None:
    """Code point order is the byte order of UTF-8, which Kaldi requires."""
    write_lines(path, (f"{key} {table[key]}" if table[key] != "" else key for key in sorted(table)))


def read_symbols(path: Path) -> list[str]:
    """A symbol table such as words.txt, as a list by id."""
    symbols = {}
    for number, symbol, rest in read_rows(path, verbatim=True):
        if not rest.strip().isdecimal():
            raise TickerAsrError(f"{path}:{number}: expected a symbol and its number. Prepare the lang again.")
        symbols[int(rest)] = symbol
    if sorted(symbols) != list(range(len(symbols))):
        raise TickerAsrError(f"{path}: its numbers don't run from 0 without gaps. Prepare the lang again.")
    return [symbols[number] for number in range(len(symbols))]


def write_symbols(path: Path, symbols: Sequence[str]) -> None:
    write_lines(path, (f"{symbol} {number}" for number, symbol in enumerate(symbols)))

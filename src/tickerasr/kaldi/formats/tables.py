"""Kaldi's text tables: a key, white space, and the rest of the line."""

import os
import re
from codecs import BOM_UTF8
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_bytes, read_lines, write_lines

_ROW = re.compile(r"\s*(\S+)\s*(.*)")
_SPELLED_BYTE = re.compile(r"\\u(dc[89a-f][0-9a-f])")  # of a path that isn't UTF-8, as `write_lines` writes it


def read_rows(path: Path, *, verbatim: bool = False) -> Iterator[tuple[int, str, str]]:
    """(line number, key, rest) for each line that isn't blank."""
    lines = _lines_of_paths(path) if path.suffix == ".scp" else read_lines(path, verbatim=verbatim)
    for number, line in enumerate(lines, 1):
        match = _ROW.match(line)
        if match:
            yield number, match[1], match[2] if verbatim else match[2].rstrip()


def _lines_of_paths(path: Path) -> Iterator[str]:
    """A path is bytes. Those that aren't UTF-8 are taken as they are if they name files, and else for a code page's."""
    lines = read_bytes(path).removeprefix(BOM_UTF8).splitlines()
    odd = [line.split(maxsplit=1) for line in lines if line.decode(errors="ignore").encode() != line]
    if all(row[0].isascii() for row in odd) and any(_is_there(row[-1], path.parent) for row in odd):
        return map(os.fsdecode, lines)
    return (_SPELLED_BYTE.sub(lambda byte: chr(int(byte[1], 16)), line) for line in read_lines(path, verbatim=True))


def _is_there(name: bytes, folder: Path) -> bool:
    bases = (Path(), Path(os.environ.get("TICKERASR_BASE", "")), folder)
    return any(os.path.exists(base / os.fsdecode(name)) for base in bases)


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

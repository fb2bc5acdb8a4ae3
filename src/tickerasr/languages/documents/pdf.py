"""PDF files, through PDFium."""

import ctypes
import math
import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import open_binary, tidy

_WIDTH = 1600  # pixels of a rendered page's longer side
_LINE_END_HYPHEN = "\x02\ufffe"  # PDFium's marks for one. It has joined the lines already
_NOTE_MARKS = "0123456789*†‡"
_RAISED = 0.2  # of the line's size
_SMALLER = 0.85
_LIGATURES = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB00, 0xFB07)}


class PrintedLine(NamedTuple):
    text: str
    y: float  # of its baseline, in points from the top
    size: float


class _Character(NamedTuple):
    text: str
    y: float
    size: float


def is_pdf(path: Path) -> bool:
    with open_binary(path) as stream:
        return path.suffix.lower() == ".pdf" or stream.read(5) == b"%PDF-"


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import pypdfium2  # which would slow the start of every step that reads text

    try:
        with open(path, "rb") as stream, closing(pypdfium2.PdfDocument(stream)) as document:
            yield document
    except pypdfium2.PdfiumError as error:
        if error.err_code == pypdfium2.raw.FPDF_ERR_PASSWORD:
            raise TickerAsrError(f"{path}: is encrypted. Save a copy that has no password.") from None
        raise TickerAsrError(f"{path}: is not a PDF that can be read ({error}). Export it again.") from None


def page_texts(path: Path) -> list[list[str]]:
    """The lines of each page's text layer."""
    with _opened(path) as document:
        texts = [page.get_textpage().get_text_range() for page in document]
    return [
        [line for part in re.sub(f"[{_LINE_END_HYPHEN}]", "", text).splitlines() if (line := tidy(part).strip())]
        for text in texts
    ]


def page_lines(path: Path) -> list[list[PrintedLine]]:
    """With their places and their hyphens, and without the raised marks that point to notes."""
    with _opened(path) as document:
        return [[line for characters in _rows(page) if (line := _line(characters))] for page in document]


def _rows(page: Any) -> Iterator[list[_Character]]:
    from pypdfium2 import raw

    text = page.get_textpage()
    height = page.get_height()
    matrix = raw.FS_MATRIX()
    x, y = ctypes.c_double(), ctypes.c_double()
    row: list[_Character] = []
    for at in range(text.count_chars()):
        char = chr(min(raw.FPDFText_GetUnicode(text.raw, at), 0x10FFFF) or 0xFFFD)
        raw.FPDFText_GetMatrix(text.raw, at, matrix)
        raw.FPDFText_GetCharOrigin(text.raw, at, x, y)
        size = raw.FPDFText_GetFontSize(text.raw, at) * math.hypot(matrix.c, matrix.d)
        character = _Character("-" if char in _LINE_END_HYPHEN else char, height - y.value, size)
        # PDFium's own line ends won't do: it puts one after a raised mark, and none after a hyphen.
        if char.isspace():
            row += [row[-1]._replace(text=" ")] if row else []
        elif row and abs(character.y - row[-1].y) > 0.7 * max(size, row[-1].size):
            yield row
            row = [character]
        else:
            row.append(character)
    yield row


def _line(characters: list[_Character]) -> PrintedLine | None:
    if not characters:
        return None
    _, y, size = sorted(characters, key=lambda each: each.size)[len(characters) * 2 // 3]

    def is_a_mark(each: _Character) -> bool:
        return each.text in _NOTE_MARKS and each.size < _SMALLER * size and each.y < y - _RAISED * size

    text = "".join(each.text for each in characters if not is_a_mark(each))
    # A letter past U+FFFF comes in two halves.
    text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace").translate(_LIGATURES)
    text = " ".join(tidy(re.sub("\xad *$", "-", text)).split())
    return PrintedLine(text, y, size) if text else None


def stated_title(path: Path) -> str:
    with _opened(path) as document:
        return " ".join(document.get_metadata_value("Title").split())


def page_pictures(path: Path, numbers: Iterable[int], width: int = _WIDTH) -> Iterator[np.ndarray]:
    """These pages, from 0, in grey."""
    with _opened(path) as document:
        for page in (document[number] for number in numbers):
            yield np.array(page.render(scale=width / max(page.get_size())).to_pil().convert("L"))

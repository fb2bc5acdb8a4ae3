"""PDF files, through PDFium."""

import re
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pypdfium2

from tickerasr.errors import TickerAsrError
from tickerasr.files import open_binary, tidy

_WIDTH = 1600  # pixels of a rendered page's longer side


def is_pdf(path: Path) -> bool:
    with open_binary(path) as stream:
        return path.suffix.lower() == ".pdf" or stream.read(5) == b"%PDF-"


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    try:
        with open(path, "rb") as stream, closing(pypdfium2.PdfDocument(stream)) as document:
            yield document
    except pypdfium2.PdfiumError as error:
        if "password" in str(error).lower():
            raise TickerAsrError(f"{path}: is encrypted. Save a copy that has no password.") from None
        raise TickerAsrError(f"{path}: is not a PDF that can be read ({error}). Export it again.") from None


def page_texts(path: Path) -> list[list[str]]:
    """The lines of each page's text layer."""
    with _opened(path) as document:
        texts = [page.get_textpage().get_text_range() for page in document]
    # PDFium marks a hyphen at a line's end with one of these, and has joined the lines already.
    return [
        [line for part in re.sub("[\x02\ufffe]", "", text).splitlines() if (line := tidy(part).strip())]
        for text in texts
    ]


def stated_title(path: Path) -> str:
    with _opened(path) as document:
        return " ".join(document.get_metadata_value("Title").split())


def page_pictures(path: Path, numbers: Iterable[int], width: int = _WIDTH) -> Iterator[np.ndarray]:
    """These pages, from 0, in grey."""
    with _opened(path) as document:
        for page in (document[number] for number in numbers):
            yield np.array(page.render(scale=width / max(page.get_size())).to_pil().convert("L"))

"""The running text of a PDF: what a reader says, without what the printer put around it."""

import itertools
import re
import statistics
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.languages.documents.hyphens import with_halves_joined
from tickerasr.languages.documents.pdf import PrintedLine, page_lines
from tickerasr.languages.language import Language
from tickerasr.progress import warn

Page = list[PrintedLine]

_MARGIN_ROWS = 2  # of a running head, and of a foot
_ROMAN = re.compile(r"\b(?=[ivxl])(?:xl|l?x{0,3})(?:ix|iv|v?i{0,3})\b")
_SMALL = 0.93  # of the main text's size
_LARGE = 1.3  # as "Chapter 2" is, which is no running head
_FULL = 0.8  # of the usual line's length
_MOST_UNREADABLE = 0.05  # of the characters
_MOST_EMPTY = 0.25  # of the pages


def pdf_paragraphs(path: Path, language: Language | None) -> list[str]:
    """The footnotes follow the last page, so that they break no sentence."""
    pages = page_lines(path)
    _check(path, pages)
    sizes: Counter[float] = Counter()
    for line in itertools.chain(*pages):
        sizes[round(line.size, 1)] += len(line.text)
    usual = max(sizes, key=sizes.__getitem__, default=0.0)
    for _, at_top in itertools.product(range(_MARGIN_ROWS), (True, False)):
        pages = _without_margin(pages, at_top, _LARGE * usual)
    main: list[PrintedLine] = []
    notes: list[PrintedLine] = []
    for page in pages:
        lowest = max((line.y for line in page if line.size > _SMALL * usual), default=float("inf"))
        for line in page:
            (notes if line.y > lowest + line.size else main).append(line)
    return [" ".join(with_halves_joined(lines, language)) for part in (main, notes) for lines in _paragraphs(part)]


def _check(path: Path, pages: Sequence[Page]) -> None:
    text = "".join(line.text for page in pages for line in page)
    remedy = "Add a text layer with an OCR program, such as OCRmyPDF."
    if not text:
        raise TickerAsrError(f"{path}: has only pictures of its pages. {remedy}")
    unreadable = sum(char == "\ufffd" or unicodedata.category(char) in ("Co", "Cc", "Cn") for char in text)
    if unreadable > _MOST_UNREADABLE * len(text):
        raise TickerAsrError(f"{path}: its fonts don't say which letters they show. {remedy}")
    empty = sum(not page for page in pages)
    if empty > max(_MOST_EMPTY * len(pages), 2):
        warn(f"{path}: {empty} of its {len(pages)} pages have no text, or only a picture of it. {remedy}")


def _without_margin(pages: Sequence[Page], at_top: bool, largest: float) -> list[Page]:
    """A running head or foot is a height at which most pages' outermost row is that of another page, but for numbers.

    So the head of a chapter that has one page goes with the others, and a chapter's title, which stands lower, stays.
    """
    rows = {number: _outer_row(page, at_top) for number, page in enumerate(pages) if page}
    dropped: set[int] = set()
    for numbers in _by_height({number: row[0] for number, row in rows.items() if row[0].size <= largest}):
        wordings = Counter(_wording(rows[number]) for number in numbers)
        repeated = sum(count for wording, count in wordings.items() if count > 1 or not wording)
        if repeated > len(numbers) / 2:
            dropped.update(numbers)
    return [[line for line in page if at not in dropped or line not in rows[at]] for at, page in enumerate(pages)]


def _outer_row(page: Page, at_top: bool) -> Page:
    edge = (min if at_top else max)(line.y for line in page)
    return [line for line in page if abs(line.y - edge) <= line.size / 2]


def _by_height(lines: dict[int, PrintedLine]) -> Iterator[list[int]]:
    """The pages whose lines stand at about the same height."""
    group: list[int] = []
    for number in sorted(lines, key=lambda each: lines[each].y):
        if group and lines[number].y - lines[group[0]].y > lines[number].size / 2:
            yield group
            group = []
        group.append(number)
    if group:
        yield group


def _wording(row: Page) -> str:
    text = _ROMAN.sub("", " ".join(line.text for line in row).lower())
    return "".join(filter(str.isalpha, text))


def _paragraphs(lines: Sequence[PrintedLine]) -> Iterator[list[str]]:
    """One ends where the size changes, or at a short line that no small letter follows."""
    full = _FULL * statistics.median(len(line.text) for line in lines) if lines else 0
    held: list[str] = []
    for line, following in itertools.zip_longest(lines, lines[1:]):
        held.append(line.text)
        if (
            following is None
            or min(line.size, following.size) < _SMALL * max(line.size, following.size)
            or (len(line.text) < full and not following.text[0].islower())
        ):
            yield held
            held = []

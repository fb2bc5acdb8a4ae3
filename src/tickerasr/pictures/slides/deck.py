"""A lecture's slides as text, from a PDF or a video."""

import itertools
from collections import deque
from collections.abc import Collection, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.languages.documents.pdf import is_pdf, page_pictures, page_texts
from tickerasr.languages.language import Language
from tickerasr.languages.wordlists import packaged_frequencies
from tickerasr.media.tesseract import FoundWord, check_tesseract
from tickerasr.media.video import Video
from tickerasr.pictures.slides import ppocr
from tickerasr.pictures.slides.changes import INTERVAL, slide_pictures
from tickerasr.pictures.slides.ocr import combine, read_pictures
from tickerasr.progress import track, warn
from tickerasr.work.jobs.allotment import cores

_BATCH = 4  # pictures for one run of Tesseract
_LISTED_WORDS = 50_000


class Slide(NamedTuple):
    lines: list[str]
    start: float = 0.0  # seconds; a PDF's slides have no times
    end: float = 0.0


def read_slides(path: Path, language: Language, vocabulary: Collection[str] = ()) -> list[Slide]:
    """The slides that have text. Tesseract is corrected against `vocabulary` and the language's word list."""
    if not path.is_file():
        raise TickerAsrError(f"{path}: no such file. Check the path.")
    slides = _from_pdf(path, language, vocabulary) if is_pdf(path) else video_slides(path, language, vocabulary)
    if not slides:
        raise TickerAsrError(
            f"{path}: no slides with text were found in it. Give the lecture's PDF, or a video that shows them."
        )
    return slides


def _from_pdf(path: Path, language: Language, vocabulary: Collection[str]) -> list[Slide]:
    pages = page_texts(path)
    blank = [at for at, lines in enumerate(pages) if sum(map(str.isalpha, "".join(lines))) < 3]
    # A few pages of a deck with a text layer are blank because they are photographs.
    if len(blank) > 0.3 * len(pages):
        try:
            for at, lines in zip(blank, _recognised(page_pictures(path, blank), language, vocabulary), strict=True):
                pages[at] = lines
        except TickerAsrError as error:
            if len(blank) == len(pages):
                raise
            warn(f"{path}: {len(blank)} pages have no text layer, and were left out. {error}")
    return _merged(map(Slide, pages))


def video_slides(path: Path, language: Language, vocabulary: Collection[str] = ()) -> list[Slide]:
    video = Video(path)
    times = []

    def pictures() -> Iterator[np.ndarray]:
        for start, end, picture in slide_pictures(video.frames(INTERVAL - 0.01)):
            times.append((round(start, 2), round(end, 2)))
            yield picture

    texts = _recognised(pictures(), language, vocabulary)
    if video.damage:
        warn(f"{path}: {video.damage}. The rest was used.")
    return _merged(Slide(lines, *span) for lines, span in zip(texts, times, strict=True))


def _merged(pages: Iterable[Slide]) -> list[Slide]:
    """A page that holds nearly all of the last is the same slide: with one more bullet, or after the camera moved."""
    slides: list[Slide] = []
    for page in filter(_words, pages):
        shown = _words(slides[-1]) if slides else set()
        lost = shown - _words(page)
        if slides and len(lost) <= 0.1 * len(shown):
            earlier = slides.pop()
            kept = [line for line in earlier.lines if lost & _words(Slide([line]))]
            page = Slide(page.lines + kept, earlier.start, page.end)
        slides.append(page)
    return slides


def _words(slide: Slide) -> set[str]:
    return {word for line in slide.lines for word in line.lower().split() if sum(map(str.isalpha, word)) > 1}


def _recognised(pictures: Iterable[np.ndarray], language: Language, vocabulary: Collection[str]) -> list[list[str]]:
    """Only a few pictures are held at a time."""
    if ppocr.can_read(language):
        return list(map(ppocr.read_lines, track(pictures, "reading slides")))
    if not language.tesseract:
        raise TickerAsrError(f"{language.path}: doesn't give Tesseract's name for the language. Add `tesseract` to it.")
    check_tesseract(language.tesseract)
    found: list[Sequence[FoundWord]] = []
    waiting: deque[Future[list[list[FoundWord]]]] = deque()
    source = track(pictures, "reading slides")
    with ThreadPoolExecutor(cores()) as pool:
        while batch := list(itertools.islice(source, _BATCH)):
            waiting.append(pool.submit(read_pictures, batch, language))
            if len(waiting) > 2 * cores():
                found += waiting.popleft().result()
        found += [boxes for each in waiting for boxes in each.result()]
    return combine(found, dict.fromkeys([*packaged_frequencies(language, _LISTED_WORDS), *vocabulary]), language)

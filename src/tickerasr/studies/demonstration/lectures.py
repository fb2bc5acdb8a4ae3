"""Made-up lectures, and videos of any slides."""

import itertools
import random
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import cv2
import numpy as np
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from tickerasr.files import write_lines
from tickerasr.languages.language import Language
from tickerasr.languages.wordlists import packaged_frequencies
from tickerasr.media.encode import write_video
from tickerasr.studies.demonstration.news import made_up_news
from tickerasr.work.step import Step

SIZE = (1280, 720)
FPS = 2
SECONDS_A_SLIDE = 6
_LECTURES = 3
_SPEAKER = 200  # pixels of the picture's width, on the right


def write_deck(path: Path, pages: Iterable[Sequence[str]]) -> None:
    """A PDF in which each page is a heading over bullets."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with PdfPages(path, metadata={"CreationDate": None}) as deck:
        for heading, *bullets in pages:
            figure = Figure((8, 6))
            figure.text(0.06, 0.88, heading, fontsize=26, weight="bold", parse_math=False)
            for at, bullet in enumerate(bullets):
                figure.text(0.08, 0.74 - 0.12 * at, f"• {bullet}", fontsize=20, parse_math=False)
            deck.savefig(figure)


def synthesise_lectures(language: Language, sentences: int, out: Path) -> None:
    """lectures/NAME/ with talk.txt and slides.pdf, and documents/. Each talk has its own terms."""
    step = Step(out, [language.path], sentences, method="synthesise_lectures")
    if not step.is_current():
        with step.building() as draft:
            _write_lectures(language, sentences, draft)


def _write_lectures(language: Language, sentences: int, folder: Path) -> None:
    rare = [word for word in list(packaged_frequencies(language, 6000))[3000:] if len(word) > 5]
    for number in range(1, _LECTURES + 1):
        rng = random.Random(number)
        filler = made_up_news(language, 10 + number)
        terms = [" ".join(rng.sample(rare, 2)) for _ in range(20)]

        def about(topics: list[str], size: int, rng: random.Random = rng, filler: Iterator[str] = filler) -> list[str]:
            return [f"{line[:-1]} {rng.choice(topics)}." for line in itertools.islice(filler, size)]

        write_lines(folder / "lectures" / f"talk{number}" / "talk.txt", about(terms, sentences))
        pages = (list(map(language.capitalise, terms[at : at + 5])) for at in range(0, 15, 5))
        write_deck(folder / "lectures" / f"talk{number}" / "slides.pdf", pages)
        common = " ".join(packaged_frequencies(language, 30))  # prose has these, and the made-up sentences may not
        write_lines(folder / "documents" / f"notes{number}.txt", [terms[0], *about(terms[10:], 60), *[common] * 10])


def film_slides(pages: Iterable[np.ndarray], path: Path, sound: Path | None = None) -> None:
    """H.264 video of each page in turn, revealed from the top in three steps, beside a speaker who moves."""
    write_video(path, _frames(pages), SIZE, FPS, {"vcodec": "libx264", "preset": "veryfast", "crf": 28}, sound)


def _frames(pages: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
    (width, height) = SIZE
    rng = np.random.default_rng(0)
    frame = np.full((height * 3 // 2, width), 128, np.uint8)
    for page in pages:
        scale = min((width - _SPEAKER) / page.shape[1], height / page.shape[0])
        small = cv2.resize(page, (int(scale * page.shape[1]), int(scale * page.shape[0])), interpolation=cv2.INTER_AREA)
        for tick in range(FPS * SECONDS_A_SLIDE):
            picture = frame[:height]
            shown = len(small) * min(tick // FPS + 1, 3) // 3
            picture[:] = 60
            picture[: len(small), : small.shape[1]] = np.median(small)
            picture[:shown, : small.shape[1]] = small[:shown]
            x, y = (int(place + rng.integers(-25, 26)) for place in (width - _SPEAKER // 2, 420))
            cv2.circle(picture, (x, y), 38, (200,), -1)
            cv2.rectangle(picture, (x - 60, y + 45), (x + 60, height), (140,), -1)
            yield frame

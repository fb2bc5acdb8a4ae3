"""The public functions and classes. Import them from `tickerasr`."""

import os
from collections.abc import Iterable
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.engine.client import Engine
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.engine.install import choose_engine
from tickerasr.languages.language import load_language
from tickerasr.pictures.reading import fold as folding
from tickerasr.pictures.reading.cache import seed_when_needed
from tickerasr.pictures.reading.options import ReadOptions, SeedRequest
from tickerasr.pictures.reading.video_file import KINDS, read_video_file
from tickerasr.pictures.ticker.scan import TickerOptions
from tickerasr.progress import warn
from tickerasr.speech.recognition.bundle import Bundle
from tickerasr.speech.recognition.published import find_model
from tickerasr.speech.recognition.transcribe import Transcriber, Transcript
from tickerasr.timed.stories import Story, as_source
from tickerasr.timed.words import Word
from tickerasr.work.jobs.allotment import cores
from tickerasr.work.jobs.runner import Jobs

__all__ = ["Recogniser", "Story", "Transcript", "Word", "read_ticker"]

PathLike = str | os.PathLike[str]


def read_ticker(
    video: PathLike,
    lang: PathLike,
    *,
    fonts: Iterable[PathLike] = (),
    texts: Iterable[PathLike] = (),
    fold: bool = False,
    engine: str | None = None,
    kind: str = "crawl",
) -> list[Story]:
    """The stories of a video's tickers, as `tickerasr read` gives them. A video with no ticker has none.

    `lang` is a code or a language file. `kind` may also be captions, subtitles or all.
    Raises TickerAsrError for bad input, and prints warnings to standard error.
    """
    language = load_language(os.fspath(lang))
    compute = Compute(Jobs(cores()), choose_engine(engine))
    kind = as_source(kind)
    if kind not in KINDS:
        raise TickerAsrError(f"kind is {kind!r}, but must be one of {', '.join(KINDS)}.")
    path = Path(video)
    model = seed_when_needed(SeedRequest(language, compute, list(map(Path, fonts)), list(map(Path, texts))))
    reading = read_video_file(path, model, language, (TickerOptions.load(), ReadOptions.load()), compute, kind=kind)
    for message in filter(None, [*reading.warnings, reading.absence]):
        warn(f"{path}: {message}")
    return folding.fold(reading.stories) if fold else reading.stories


class Recogniser:
    """A model/ directory, or a name on Hugging Face, loaded once for any number of files. Use one for each thread.

    It holds a worker process until it is closed, as by a `with` block, or until Python ends.
    """

    def __init__(self, model: PathLike, *, engine: str | None = None) -> None:
        self._bundle = find_model(model) if isinstance(model, str) else Bundle.read(Path(model).absolute())
        self._choice = choose_engine(engine)
        self._engine: Engine | None = None
        self._transcriber: Transcriber | None = None

    def transcribe(self, path: PathLike) -> Transcript:
        """The speech in any audio or video file. Raises TickerAsrError for bad input."""
        if self._engine is None or self._transcriber is None or not self._engine.worker.alive:
            self.close()
            self._engine = Engine(self._choice)
            self._transcriber = Transcriber(self._bundle, self._engine)
        return self._transcriber(Path(path))

    def close(self) -> None:
        if self._engine:
            self._engine.close()
        self._engine = None

    def __enter__(self) -> "Recogniser":
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

"""From a video file to its stories, in one go."""

import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from threadpoolctl import threadpool_limits

from tickerasr.captions.scan import scanning_captions, write_lines_of
from tickerasr.engine.client import Engine
from tickerasr.engine.compute import Compute
from tickerasr.media.probe import probe
from tickerasr.reading.captions import read_captions
from tickerasr.reading.glyph_model import AnyModel, GaussianModel, TesseractModel
from tickerasr.reading.options import ReadOptions
from tickerasr.reading.story import SOURCES
from tickerasr.reading.subtitles import read_subtitles_of
from tickerasr.reading.video import Reader, Reading, read_bands, reader_for
from tickerasr.text.language import Language
from tickerasr.ticker.band import Band
from tickerasr.ticker.picture import write_strip_picture
from tickerasr.ticker.pieces import read_pieces, write_pieces
from tickerasr.ticker.scan import TickerOptions, scanning

KINDS = (*SOURCES, "all")
_MOST_ENGINES = 2  # for Gaussians. Each holds a copy of the graph, and more would wait on Python
_REST_READ = ". The rest was read."
NOTHING_FOUND = {
    "crawl": "no ticker was found in it. If it has one, say where with --band. --kind all looks for other text too.",
    "captions": "no captions were found in its picture. If it has some, say where with --band.",
    "subtitles": "it has no subtitle track, and no subtitle file lies beside it.",
    "all": "no ticker, no captions and no subtitles were found in it.",
}


def read_video_file(
    path: Path,
    model: AnyModel | Callable[[], AnyModel],
    language: Language,
    options: tuple[TickerOptions, ReadOptions],
    compute: Compute,
    corrections: Sequence[str] = (),
    picture: Path | None = None,
    kind: str = "crawl",
) -> Reading:
    """`picture` is a PNG file to save the strips to. A `model` that is a function is called only if there is text."""
    with ExitStack() as stack:
        # Our threads and ffmpeg already fill the cores, and BLAS threads would spin against them.
        stack.enter_context(threadpool_limits(1))
        session = Session(path, model, language, *options, compute, corrections, stack)
        kinds = SOURCES if kind == "all" else (kind,)
        if kind == "all" and not session.has_picture:
            kinds = ("subtitles",)
        if not callable(model) and kind != "subtitles":
            session.start()
        readers = {
            "crawl": lambda: session.crawl(picture),
            "captions": session.captions,
            "subtitles": session.subtitles,
        }
        readings = [readers[each]() for each in kinds]
    stories = [story for reading in readings for story in reading.stories]
    warnings = list(dict.fromkeys(warning for reading in readings for warning in reading.warnings))
    if not stories and not session.crawls and all(warning.endswith(_REST_READ) for warning in warnings):
        warnings.append(NOTHING_FOUND[kind])
    adapted = next(filter(None, (reading.adapted for reading in readings)), None)
    return Reading(stories, warnings, adapted, [note for reading in readings for note in reading.notes])


class Session:
    """One video's sources of text, which share a reader. What it opens is closed with the `stack`."""

    def __init__(
        self,
        path: Path,
        model: AnyModel | Callable[[], AnyModel],
        language: Language,
        ticker_options: TickerOptions,
        options: ReadOptions,
        compute: Compute,
        corrections: Sequence[str],
        stack: ExitStack,
    ) -> None:
        self._path = path
        self._given = model
        self._language = language
        self._ticker_options = ticker_options
        self._options = options
        self._compute = compute
        self._corrections = corrections
        self._stack = stack
        self._folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        self._loading: Callable[[], list[Engine]] | None = None
        self.crawls: list[Band] = []

    @property
    def has_picture(self) -> bool:
        picture = probe(self._path).picture
        return picture is not None and not picture.blank

    @cached_property
    def _model(self) -> AnyModel:
        return self._given() if callable(self._given) else self._given

    def start(self) -> Callable[[], list[Engine]]:
        """Have the engines load the graph meanwhile. Returns a function that waits for them."""
        if self._loading is None:
            model = self._model
            count = min(self._compute.jobs.nj, _MOST_ENGINES) if isinstance(model, GaussianModel) else 1
            graphs = [] if isinstance(model, TesseractModel) else [model.graph] * count
            engines = [self._stack.enter_context(closing(Engine(self._compute.choice))) for _ in graphs]
            pool = self._stack.enter_context(ThreadPoolExecutor())
            loads = list(map(pool.submit, [engine.load_graph for engine in engines], graphs))

            def loaded() -> list[Engine]:
                for load in loads:
                    load.result()
                return engines

            self._loading = loaded
        return self._loading

    def _reader(self) -> Reader:
        return reader_for(self._model, self._language, self._options, self.start()())

    def crawl(self, picture: Path | None) -> Reading:
        with scanning(self._path, self._ticker_options) as scan:
            write_pieces(scan, self._ticker_options, self._folder)
            if picture:
                write_strip_picture(scan, picture)
        self.crawls = [ticker.band for ticker in scan.tickers]
        reading = Reading([], [])
        if pieces := read_pieces(self._folder):
            reading = read_bands(pieces, self._model, self._language, self._options, self.start()(), self._corrections)
        return _with_damage(reading, scan.damage)

    def captions(self) -> Reading:
        with scanning_captions(self._path, self._ticker_options.band, self.crawls) as scan:
            lines = write_lines_of(scan.places, scan.pixel_aspect, self._folder)
        reading = Reading([], [])
        if lines:
            reading = read_captions(lines, self._reader(), self._language, self._options, self._corrections)
        return _with_damage(reading, scan.damage)

    def subtitles(self) -> Reading:
        return read_subtitles_of(self._path, self._language, self._reader, self._options)


def _with_damage(reading: Reading, damage: str) -> Reading:
    return replace(reading, warnings=[f"{damage}{_REST_READ}", *reading.warnings]) if damage else reading

"""From a video file to its stories, in one go."""

import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path

from threadpoolctl import threadpool_limits

from tickerasr.files import read_json
from tickerasr.kaldi.engine.client import Engine
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.languages.language import Language
from tickerasr.media.probe import probe
from tickerasr.media.subtitles.choosing import read_subtitles_of
from tickerasr.pictures.captions.scan import LISTING, read_caption_lines
from tickerasr.pictures.reading.bitmap_subtitles import read_bitmaps
from tickerasr.pictures.reading.captions import read_captions
from tickerasr.pictures.reading.glyph_model import AnyModel
from tickerasr.pictures.reading.options import ReadOptions
from tickerasr.pictures.reading.picture_search import search_picture
from tickerasr.pictures.reading.video import Reader, Reading, read_bands, reader_for
from tickerasr.pictures.ticker.pieces import read_pieces
from tickerasr.pictures.ticker.scan import TickerOptions
from tickerasr.speech.synthetic.tiers import tier_that_is_said
from tickerasr.timed.stories import SOURCES
from tickerasr.work.jobs.allotment import allowed_cores

_MOST_THREADS = 2  # for the network, whose products are small
KINDS = (*SOURCES, "all")
_ABSENCES = {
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
    kind: str | tuple[str, ...] = "crawl",
) -> Reading:
    """`picture` is a PNG file to save the strips to. A `model` that is a function is called only if there is text."""
    with ExitStack() as stack:
        video_text = VideoText(model, language, options[1], compute, corrections, stack)
        kinds = kind if isinstance(kind, tuple) else SOURCES if kind == "all" else (kind,)
        if kind == "all" and not _has_picture(path):
            kinds = ("subtitles",)
        found = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        damage = ""
        if kinds != ("subtitles",):
            if not callable(model) and "crawl" in kinds:
                video_text.start()
            # Our threads and ffmpeg fill the cores, and BLAS threads would spin against them.
            with threadpool_limits(1):
                damage = search_picture(path, kinds, options[0], found, picture)
        stack.enter_context(threadpool_limits(min(allowed_cores(), _MOST_THREADS)))
        readers = {"crawl": video_text.crawl, "captions": video_text.captions}
        readings = [readers[each](found) if each in readers else video_text.subtitles(path) for each in kinds]
        has_crawl = "crawl" in kinds and bool(read_json(found / "pieces.json")["bands"])
    stories = [story for reading in readings for story in reading.stories]
    warnings = list(dict.fromkeys(warning for reading in readings for warning in reading.warnings))
    sought = kinds[0] if len(kinds) == 1 and kind != "all" else "all"
    absence = "" if stories or has_crawl or warnings else _ABSENCES[sought]
    if damage:
        warnings.insert(0, f"{damage}. The rest was read.")
    adapted = next(filter(None, (reading.adapted for reading in readings)), None)
    notes = [note for reading in readings for note in reading.notes]
    return Reading(stories, warnings, adapted, notes, absence=absence)


def _has_picture(path: Path) -> bool:
    picture = probe(path).picture
    return picture is not None and not picture.blank


@dataclass
class VideoText:
    """One video's sources of text, which share a reader. What it opens is closed with the `stack`."""

    model: AnyModel | Callable[[], AnyModel]
    language: Language
    options: ReadOptions
    compute: Compute
    corrections: Sequence[str]
    stack: ExitStack
    _loading: Callable[[], list[Engine]] | None = field(default=None, init=False)

    @cached_property
    def _model(self) -> AnyModel:
        return self.model() if callable(self.model) else self.model

    def start(self) -> Callable[[], list[Engine]]:
        """Have the engines load the graph meanwhile. Returns a function that waits for them."""
        if self._loading is None:
            graphs = self._model.graphs_to_load(self.compute.jobs.nj)
            engines = [self.stack.enter_context(closing(Engine(self.compute.choice))) for _ in graphs]
            pool = self.stack.enter_context(ThreadPoolExecutor())
            loads = list(map(pool.submit, [engine.load_graph for engine in engines], graphs))

            def loaded() -> list[Engine]:
                for load in loads:
                    load.result()
                return engines

            self._loading = loaded
        return self._loading

    def _reader(self) -> Reader:
        return reader_for(self._model, self.language, self.options, self.start()())

    def crawl(self, found: Path) -> Reading:
        """`found` is the folder that `search_picture` wrote, as in the next method."""
        pieces = read_pieces(found)
        if not pieces:
            return Reading([], [])
        return read_bands(pieces, self._model, self.language, self.options, self.start()(), self.corrections)

    def captions(self, found: Path, *, in_doubt: bool = False) -> Reading:
        """Of the places that surely hold captions, or of those whose kind is `in_doubt`."""
        places = read_json(found / LISTING)["places"]
        lines = [line for line in read_caption_lines(found) if ("is_in_doubt" in places[line.piece.band]) == in_doubt]
        if not lines:
            return Reading([], [])
        return read_captions(lines, places, self._reader(), self.language, self.options, self.corrections)

    def subtitles(self, path: Path, *, with_drafts: bool = True) -> Reading:
        reader = partial(read_bitmaps, reader=self._reader, options=self.options)
        found = read_subtitles_of(path, self.language, reader, with_drafts=with_drafts, listener=tier_that_is_said)
        return Reading(**found._asdict())

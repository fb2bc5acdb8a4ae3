"""From a video file to its stories, in one go."""

import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from threadpoolctl import threadpool_limits

from tickerasr.engine.client import Engine
from tickerasr.engine.compute import Compute
from tickerasr.reading.glyph_model import AnyModel, GaussianModel, TesseractModel
from tickerasr.reading.options import ReadOptions
from tickerasr.reading.video import Reading, read_bands
from tickerasr.text.language import Language
from tickerasr.ticker.picture import write_strip_picture
from tickerasr.ticker.pieces import read_pieces, write_pieces
from tickerasr.ticker.scan import TickerOptions, scanning

_MOST_ENGINES = 2  # for Gaussians. Each holds a copy of the graph, and more would wait on Python


def read_video_file(
    path: Path,
    model: AnyModel,
    language: Language,
    options: tuple[TickerOptions, ReadOptions],
    compute: Compute,
    corrections: Sequence[str] = (),
    picture: Path | None = None,
) -> Reading:
    """`picture` is a PNG file to save the strips to."""
    with ExitStack() as stack:
        # Our threads and ffmpeg already fill the cores, and BLAS threads would spin against them.
        stack.enter_context(threadpool_limits(1))
        folder, pool = (
            Path(stack.enter_context(tempfile.TemporaryDirectory())),
            stack.enter_context(ThreadPoolExecutor()),
        )
        count = min(compute.jobs.nj, _MOST_ENGINES) if isinstance(model, GaussianModel) else 1
        graphs = [] if isinstance(model, TesseractModel) else [model.graph] * count
        engines = [stack.enter_context(closing(Engine(compute.choice))) for _ in graphs]
        loading = pool.map(Engine.load_graph, engines, graphs)
        with scanning(path, options[0]) as scan:
            write_pieces(scan, options[0], folder)
            if picture:
                write_strip_picture(scan, picture)
        list(loading)
        reading = read_bands(read_pieces(folder), model, language, options[1], engines, corrections)
    notes = [f"{scan.damage}. The rest was read."] * bool(scan.damage)
    notes += ["no ticker was found in it. If it has one, say where with --band."] * (not scan.tickers)
    return replace(reading, warnings=notes + reading.warnings)

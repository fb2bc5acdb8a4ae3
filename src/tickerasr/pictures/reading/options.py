"""The settings of making a reader, and of reading."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from tickerasr.kaldi.engine.compute import Compute
from tickerasr.languages.language import Language
from tickerasr.languages.lm.model import MAX_ORDER
from tickerasr.settings import Settings, setting


@dataclass(frozen=True)
class GlyphOptions(Settings):
    conf = "glyphs"
    without_fonts: tuple[str, ...] = ()
    training_lines: int = setting(6400, 800)
    lm_order: int = setting(5, 1, MAX_ORDER)
    lm_ngrams: int = setting(40000, 1)
    lm_lines: int = setting(6400, 10)
    # What trained Gaussians. Users' copies of the file have these lines.
    ignored = """num_iters max_iter_inc realign_iters num_gaussians frames_per_gaussian power perturbation
        min_variance beam retry_beam boost_silence splice dim mllt_iters lines_per_face states_per_column
        network_context network_sizes network_samples hmm_line_stride"""


@dataclass(frozen=True)
class ReaderOptions(Settings):
    conf = "reader"
    reader: str = setting("auto", choices=("auto", "glyphs", "ppocr", "tesseract"))


@dataclass(frozen=True)
class ReadOptions(Settings):
    conf = "read"
    acoustic_scale: float = setting(0.2, 0.001)
    beam: float = setting(18.0, 1)
    lattice_beam: float = setting(4.0, 0.1)
    max_active: int = setting(1000, 201)
    adapt: bool = True
    adaptation_columns: int = setting(24000, 1)
    map_tau: float = setting(10.0, 0.001)
    max_misfit: float = 1.8


@dataclass(frozen=True)
class SeedRequest:
    """What a language's seed reader is to be made from."""

    language: Language
    compute: Compute
    fonts: Sequence[Path] = ()  # like the channel's
    texts: Sequence[Path] = ()  # like its ticker's
    reader: str = field(default_factory=lambda: ReaderOptions.load().reader)
    options: GlyphOptions = field(default_factory=GlyphOptions.load)

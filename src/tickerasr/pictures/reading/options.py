"""The settings of making a reader, and of reading."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.hmm.schedule import Projection
from tickerasr.languages.language import Language
from tickerasr.languages.lm.model import MAX_ORDER
from tickerasr.settings import Settings, setting


@dataclass(frozen=True)
class GlyphOptions(Projection):
    conf = "glyphs"
    without_fonts: tuple[str, ...] = ()
    lines_per_face: int = setting(36, 4)
    states_per_column: float = setting(0.85, 0.1, 2)
    lm_order: int = setting(5, 1, MAX_ORDER)
    lm_ngrams: int = setting(100000, 1)
    lm_lines: int = setting(16000, 10)
    network_context: int = setting(10, 0, 30)
    network_sizes: tuple[int, ...] = setting((320, 256, 48), 1)
    network_samples: int = setting(1500000, 1)
    hmm_line_stride: int = setting(3, 1)
    splice: int = setting(0, 0, 20)
    dim: int = setting(40, 1)
    mllt_iters: tuple[int, ...] = ()
    num_iters: int = setting(8, 1)
    max_iter_inc: int = setting(5, 1)
    realign_iters: tuple[int, ...] = ()
    num_gaussians: int = setting(4500, 1)
    perturbation: float = 0.3
    min_variance: float = setting(0.4, 1e-9)


@dataclass(frozen=True)
class ReaderOptions(Settings):
    conf = "reader"
    reader: str = setting("auto", choices=("auto", "glyphs", "gaussians", "ppocr", "tesseract"))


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

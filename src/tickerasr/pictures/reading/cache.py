"""Seed readers that are built on first use and kept in the user's cache."""

import dataclasses
import hashlib
from collections.abc import Callable, Sequence
from pathlib import Path

from tickerasr.files import cache_folder, using_the_cache
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.ids import make_ids
from tickerasr.languages.language import Language
from tickerasr.pictures.glyphs.scripts import NETWORKS
from tickerasr.pictures.reading.choice import other_reader
from tickerasr.pictures.reading.glyph_model import AnyModel, GlyphModel
from tickerasr.pictures.reading.options import GlyphOptions, ReaderOptions
from tickerasr.versions import VERSIONS
from tickerasr.work.outputs import locked
from tickerasr.work.step import digest, is_whole


def cached_seed(
    language: Language,
    options: GlyphOptions,
    fonts: Sequence[Path],
    texts: Sequence[Path],
    compute: Compute,
    reader: str = "",
) -> AnyModel:
    """`reader` overrides the setting of that name."""
    seed = seed_when_needed(language, options, fonts, texts, compute, reader)
    return seed() if callable(seed) else seed


def seed_when_needed(
    language: Language,
    options: GlyphOptions,
    fonts: Sequence[Path],
    texts: Sequence[Path],
    compute: Compute,
    reader: str = "",
) -> AnyModel | Callable[[], AnyModel]:
    """The seed if it is in the cache, and else a function that makes it. A video may have no text to read."""
    reader = reader or ReaderOptions.load().reader
    other = other_reader(language, reader, bool(fonts))
    if other:
        return other
    reader = "glyphs" if reader == "auto" else reader
    contents = [[digest(path) for path in paths] for paths in ([language.path], fonts, texts)]
    method = "seed_reader", VERSIONS["seed_reader"]
    recipe = repr((method, digest(NETWORKS), contents, dataclasses.asdict(options), compute.choice.name, reader))
    key = hashlib.sha256(recipe.encode()).hexdigest()[:12]
    folder = cache_folder() / f"glyphs-{make_ids([language.name])[0]}-{key}"  # a model's copy has lost its code
    if is_whole(folder, cached=True):
        return GlyphModel.read(folder)

    def make() -> AnyModel:
        from tickerasr.pictures.reading.seed import ensure_seed  # slow to import, and seldom needed

        with using_the_cache(), locked(folder):
            ensure_seed(language, options, fonts, texts, folder, compute, reader)
        return GlyphModel.read(folder)

    return make

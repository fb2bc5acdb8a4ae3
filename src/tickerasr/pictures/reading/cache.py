"""Seed readers that are built on first use and kept in the user's cache."""

import dataclasses
import hashlib
from collections.abc import Callable

from tickerasr.files import cache_folder, using_the_cache
from tickerasr.kaldi.formats.ids import make_ids
from tickerasr.pictures.glyphs.scripts import NETWORKS
from tickerasr.pictures.reading.choice import other_reader
from tickerasr.pictures.reading.glyph_model import AnyModel, GlyphModel
from tickerasr.pictures.reading.options import SeedRequest
from tickerasr.pictures.reading.seed import ensure_seed
from tickerasr.versions import VERSIONS
from tickerasr.work.outputs.locks import locked
from tickerasr.work.step import digest, is_whole


def cached_seed(request: SeedRequest) -> AnyModel:
    seed = seed_when_needed(request)
    return seed() if callable(seed) else seed


def seed_when_needed(request: SeedRequest) -> AnyModel | Callable[[], AnyModel]:
    """The seed if it is in the cache, and else a function that makes it. A video may have no text to read."""
    language = request.language
    if other := other_reader(language, request.reader, bool(request.fonts)):
        return other
    if request.reader == "auto":
        request = dataclasses.replace(request, reader="glyphs")
    contents = [[digest(path) for path in paths] for paths in ([NETWORKS, language.path], request.fonts, request.texts)]
    recipe = repr((VERSIONS["seed_reader"], contents, request.options, request.compute.choice.name, request.reader))
    key = hashlib.sha256(recipe.encode()).hexdigest()[:12]
    folder = cache_folder() / f"glyphs-{make_ids([language.name])[0]}-{key}"  # a model's copy has lost its code
    if is_whole(folder, cached=True):
        return GlyphModel.read(folder)

    def make() -> AnyModel:
        with using_the_cache(), locked(folder):
            ensure_seed(request, folder)
        return GlyphModel.read(folder)

    return make

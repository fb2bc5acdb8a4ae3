"""Reading all of a video's bands."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from tickerasr.engine.client import Engine
from tickerasr.reading.glyph_model import GlyphModel
from tickerasr.reading.reader import BandReader, ReadOptions
from tickerasr.reading.story import Story, in_order
from tickerasr.reading.words import stories_in
from tickerasr.text.language import Language
from tickerasr.ticker.pieces import Piece


@dataclass(frozen=True)
class Reading:
    stories: list[Story]
    warnings: list[str]
    adapted: Callable[[], GlyphModel]  # to the band with the most text


def read_bands(
    pieces: Sequence[Piece], model: GlyphModel, language: Language, options: ReadOptions, engines: Sequence[Engine]
) -> Reading:
    reader = BandReader(model, language, options, engines)
    bands = [[piece for piece in pieces if piece.band == band] for band in sorted({piece.band for piece in pieces})]
    stories: list[Story] = []
    warnings, gmms = [], lambda: model.system.gmms
    for band in sorted(bands, key=lambda each: sum(piece.width for piece in each)):
        trial = reader.choose_geometry(band)
        found, gmms = reader.read(band, trial.geometry)
        stories += stories_in(band, found)
    return Reading(in_order(stories), warnings, lambda: replace(model, system=model.system.with_gmms(gmms())))

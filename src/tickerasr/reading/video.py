"""Reading all of a video's bands."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from tickerasr.engine.client import Engine
from tickerasr.reading.corrections import corrected_pieces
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
    pieces: Sequence[Piece],
    model: GlyphModel,
    language: Language,
    options: ReadOptions,
    engines: Sequence[Engine],
    corrections: Sequence[str] = (),
) -> Reading:
    """`corrections` are true lines of the ticker, to learn from."""
    reader = BandReader(model, options, engines)
    bands = [[piece for piece in pieces if piece.band == band] for band in sorted({piece.band for piece in pieces})]
    stories: list[Story] = []
    warnings, gmms, unused = [], lambda: model.system.gmms, set(corrections)
    for band in sorted(bands, key=lambda each: sum(piece.width for piece in each)):
        trial = reader.choose_geometry(band)
        if trial.misfit > options.max_misfit:
            warnings.append(
                f"band {band[0].band} was not read: its glyphs are not like those of {language.name} "
                f"(misfit {trial.misfit:.1f}). Check --lang and --font, or raise --max-misfit to read it anyway."
            )
            continue
        words, gmms = reader.read(band, trial.geometry)
        if corrections:
            texts, unplaced = corrected_pieces(words, corrections)
            unused &= set(unplaced)
            if taught := reader.learn({band[at]: text for at, text in texts.items()}, trial.geometry):
                words, gmms = reader.read(band, trial.geometry, taught)
        stories += stories_in(band, words)
    warnings += [
        f"a corrected line is not in the ticker, and was not used: {line}" for line in corrections if line in unused
    ]
    return Reading(in_order(stories), warnings, lambda: replace(model, system=model.system.with_gmms(gmms())))

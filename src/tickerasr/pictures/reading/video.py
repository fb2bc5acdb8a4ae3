"""Reading all of a video's bands."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from tickerasr.kaldi.engine.client import Engine
from tickerasr.languages.language import Language
from tickerasr.pictures.reading.band_reading import BandReading, sureness
from tickerasr.pictures.reading.gaussian_reader import GaussianReader
from tickerasr.pictures.reading.glyph_model import AnyModel, GaussianModel, GlyphNetworkModel, TesseractModel
from tickerasr.pictures.reading.network_reader import NetworkReader
from tickerasr.pictures.reading.options import ReadOptions
from tickerasr.pictures.reading.ppocr_reader import PpocrReader
from tickerasr.pictures.reading.tesseract_reader import TesseractReader
from tickerasr.pictures.reading.words import stories_in
from tickerasr.pictures.ticker.ink import BODY
from tickerasr.pictures.ticker.pieces import Piece
from tickerasr.progress import some_names
from tickerasr.timed.stories import Story, in_order
from tickerasr.timed.words import Word

_NEARLY_ALL = 0.7  # of a band. If so much can't be read, the rest only looks like the language
_WIDEST_PICTURE = 6 * BODY  # columns. A narrower piece that is not text is a logo, and no loss
READ_BADLY = 0.1  # the share of wrong words that the confidences expect

Reader = NetworkReader | GaussianReader | TesseractReader | PpocrReader


@dataclass(frozen=True)
class Reading:
    stories: list[Story]
    warnings: list[str]
    adapted: Callable[[], AnyModel] | None = None  # to the band with the most text
    notes: Sequence[str] = ()  # what was chosen
    kinds: Mapping[int, str] = field(default_factory=dict)  # what each place of standing text proved to be
    machine_sign: str = ""  # what shows that a recogniser wrote the subtitles, if anything does
    to_judge: Callable[[], list[Story]] = list  # the subtitles as sentences for a harvest, with their optional words
    annotators: Sequence[str] = ()
    absence: str = ""  # what was looked for in vain, if nothing at all was found


def read_bands(
    pieces: Sequence[Piece],
    model: AnyModel,
    language: Language,
    options: ReadOptions,
    engines: Sequence[Engine],
    corrections: Sequence[str] = (),
) -> Reading:
    """`corrections` are true lines of the ticker, to learn from."""
    reader = reader_for(model, language, options, engines)
    bands = [[piece for piece in pieces if piece.band == band] for band in sorted({piece.band for piece in pieces})]
    stories: list[Story] = []
    warnings = []
    adapted = None
    unused = set(corrections)
    for band in sorted(bands, key=lambda each: sum(piece.width for piece in each)):
        reading = reader.read(band, corrections)
        words, complaints = _judged(band, reading, language, options)
        warnings += complaints
        if any(words):
            adapted = reading.adapted
            unused &= set(reading.unplaced)
            stories += stories_in(band, words, language.is_right_to_left)
    warnings += [
        f"a corrected line is not in the ticker, and was not used: {line}" for line in corrections if line in unused
    ]
    return Reading(in_order(stories), warnings, adapted)


def reader_for(model: AnyModel, language: Language, options: ReadOptions, engines: Sequence[Engine]) -> Reader:
    if isinstance(model, GlyphNetworkModel):
        return NetworkReader(model, language, options, engines[0])
    if isinstance(model, GaussianModel):
        return GaussianReader(model, language, options, engines)
    return TesseractReader(model, language) if isinstance(model, TesseractModel) else PpocrReader(model)


def _judged(
    band: Sequence[Piece], reading: BandReading, language: Language, options: ReadOptions
) -> tuple[list[list[Word]], list[str]]:
    """Each piece's words, or none where they would be nonsense, and what the user should know of that."""
    name = f"band {band[0].band}"
    widths = np.array([piece.width for piece in band])
    is_refused = np.array(reading.misfits) > options.max_misfit
    remedy = "Check --lang and --font, or raise --max-misfit to read it anyway."
    if widths[is_refused].sum() > _NEARLY_ALL * widths.sum():
        misfit = np.average(reading.misfits, weights=widths)
        cause = f"its glyphs are not like those of {language.name} (misfit {misfit:.1f})"
        return [[] for _ in band], [f"{name} was not read: {cause}. {remedy}"]
    warnings = []
    lost = [piece for piece, refused in zip(band, is_refused, strict=True) if refused and piece.width > _WIDEST_PICTURE]
    if lost:
        times = some_names(f"{min(piece.clock):.0f} to {max(piece.clock):.0f} s" for piece in lost)
        cause = f"the glyphs there are not like those of {language.name}"
        warnings.append(f"{name} was not read at {times}: {cause}. {remedy}")
    words = [[] if refused else each for each, refused in zip(reading.words, is_refused, strict=True)]
    doubts = [1 - sureness(word) for each in words for word in each if not word.cut_off]
    if doubts and np.mean(doubts) > READ_BADLY:
        warnings.append(
            f"{name} was read badly: about {np.mean(doubts):.0%} of its words may be wrong. Look at it with --strip, "
            "and give --font or --corrected if you can read it."
        )
    return words, warnings

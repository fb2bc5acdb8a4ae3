"""Choosing between our glyph models and Tesseract."""

import regex

from tickerasr.errors import TickerAsrError
from tickerasr.glyphs.scripts import packaged_scripts
from tickerasr.media.tesseract import check_tesseract
from tickerasr.reading.glyph_model import TesseractModel
from tickerasr.text.language import Language

_EUROPEAN = regex.compile(r"[\p{Latin}\p{Cyrillic}\p{Greek}\p{Common}\p{Inherited}]+")
_NEEDS_SHAPING = regex.compile(r"[\p{bc=R}\p{bc=AL}]|(?![\u0300-\u036f])\p{M}")


def tesseract_for(language: Language, reader: str, has_fonts: bool) -> TesseractModel | None:
    """None where glyph models are to read. `reader` is the setting of that name."""
    if reader == "glyphs" and prefers_tesseract(language, has_fonts=True):
        raise TickerAsrError(
            f"No glyph models know the script of {language.name}. Give --reader tesseract, "
            "or add the script as docs/extending.md says."
        )
    if reader == "glyphs" or (reader == "auto" and not prefers_tesseract(language, has_fonts)):
        return None
    if not language.tesseract:
        raise TickerAsrError(
            f"Tesseract is wanted for {language.name}, but no model of its is known for that. "
            "Name one as `tesseract` in a language file: see docs/languages.md."
        )
    check_tesseract(language.tesseract)
    return TesseractModel(language.tesseract, language.code)


def prefers_tesseract(language: Language, has_fonts: bool) -> bool:
    """Glyph models can be trained on the spot for any alphabet of separate letters, if there are fonts for it."""
    if packaged_scripts(language):
        return False
    if _NEEDS_SHAPING.search(language.letters) or language.has_many_letters:
        return True
    return bool(language.base and language.tesseract and not has_fonts and not _EUROPEAN.fullmatch(language.letters))

"""Choosing between our glyph models, PaddleOCR's recogniser and Tesseract."""

import regex

from tickerasr.errors import TickerAsrError
from tickerasr.languages.language import Language
from tickerasr.media.tesseract import check_tesseract
from tickerasr.pictures.glyphs.scripts import packaged_scripts
from tickerasr.pictures.reading.glyph_model import PpocrModel, TesseractModel

_EUROPEAN = regex.compile(r"[\p{Latin}\p{Cyrillic}\p{Greek}\p{Common}\p{Inherited}]+")
_PPOCR = regex.compile(r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Bopomofo}\p{Latin}\p{Greek}\p{Common}\p{Inherited}]+")
_NEEDS_SHAPING = regex.compile(r"[\p{bc=R}\p{bc=AL}]|(?![\u0300-\u036f])\p{M}")


def other_reader(language: Language, reader: str, has_fonts: bool) -> TesseractModel | PpocrModel | None:
    """None where glyph models are to read. `reader` is the setting of that name."""
    asks_for_ours = reader in ("glyphs", "gaussians")
    if asks_for_ours and prefers_tesseract(language, has_fonts=True):
        raise TickerAsrError(
            f"No glyph models know the script of {language.name}. Give --reader tesseract, "
            "or add the script as docs/extending.md says."
        )
    if asks_for_ours or (reader == "auto" and not prefers_tesseract(language, has_fonts)):
        return None
    if reader == "ppocr" and not _PPOCR.fullmatch(language.letters):
        raise TickerAsrError(f"PaddleOCR's recogniser lacks the script of {language.name}. Give --reader auto.")
    if reader == "ppocr" or (reader == "auto" and prefers_ppocr(language)):
        return PpocrModel(language.code)
    if not language.tesseract:
        raise TickerAsrError(
            f"Tesseract is wanted for {language.name}, but its project publishes no model for that script. Install "
            "somebody else's in its tessdata folder, and name it as `tesseract` in a language file "
            "(docs/languages.md). Or train a glyph network from fonts (docs/extending.md)."
        )
    check_tesseract(language.tesseract)
    return TesseractModel(language.tesseract, language.code)


def prefers_ppocr(language: Language) -> bool:
    """For Chinese and Japanese, which it reads better than Tesseract does."""
    return language.has_many_letters and bool(_PPOCR.fullmatch(language.letters))


def prefers_tesseract(language: Language, has_fonts: bool) -> bool:
    """Glyph models can be trained on the spot for any alphabet of separate letters, if there are fonts for it."""
    if packaged_scripts(language):
        return False
    if _NEEDS_SHAPING.search(language.letters) or language.has_many_letters:
        return True
    return bool(language.base and language.tesseract and not has_fonts and not _EUROPEAN.fullmatch(language.letters))

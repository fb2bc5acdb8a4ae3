"""Choosing between our glyph models, PaddleOCR's recogniser and Tesseract."""

import regex

from tickerasr.errors import TickerAsrError
from tickerasr.languages.language import Language
from tickerasr.media.tesseract import check_tesseract
from tickerasr.pictures.glyphs.scripts import packaged_scripts
from tickerasr.pictures.reading.glyph_model import PpocrModel, TesseractModel

_EUROPEAN = regex.compile(r"[\p{Latin}\p{Cyrillic}\p{Greek}\p{Common}\p{Inherited}]+")
_PPOCR = regex.compile(r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Bopomofo}\p{Latin}\p{Greek}\p{Common}\p{Inherited}]+")
_MOST_LETTERS = 500  # that are learnt on first use
_NEEDS_SHAPING = regex.compile(r"[\p{bc=R}\p{bc=AL}]|(?![\u0300-\u036f])\p{M}")


def other_reader(language: Language, reader: str, has_fonts: bool) -> TesseractModel | PpocrModel | None:
    """None where glyph models are to read. `reader` is the setting of that name."""
    if reader == "glyphs" and not packaged_scripts(language) and len(language.letters) > _MOST_LETTERS:
        raise TickerAsrError(f"{language.name} has too many letters for glyph models. Give --reader auto.")
    if reader == "glyphs" or (reader == "auto" and not prefers_tesseract(language, has_fonts)):
        return None
    if reader == "ppocr" and not _PPOCR.fullmatch(language.letters):
        raise TickerAsrError(f"PaddleOCR's recogniser lacks the script of {language.name}. Give --reader auto.")
    if reader == "ppocr" or (reader == "auto" and prefers_ppocr(language)):
        return PpocrModel(language.code)
    if not language.tesseract:
        raise TickerAsrError(
            f"Tesseract is wanted for {language.name}, but its project publishes no model for that script. Install "
            "somebody else's in its tessdata folder, and name it as `tesseract` in a language file "
            "(docs/languages.md). Or give --font with a font that has its letters, for glyph models to learn."
        )
    check_tesseract(language.tesseract)
    return TesseractModel(language.tesseract, language.code)


def prefers_ppocr(language: Language) -> bool:
    """For Chinese and Japanese, which it reads better than Tesseract does."""
    return language.has_many_letters and bool(_PPOCR.fullmatch(language.letters))


def is_european(letters: str) -> bool:
    return bool(_EUROPEAN.fullmatch(letters))


def prefers_tesseract(language: Language, has_fonts: bool) -> bool:
    """Glyph models learn any script from its fonts, but one whose letters join or stack needs many of those."""
    if packaged_scripts(language):
        return False
    if len(language.letters) > _MOST_LETTERS:
        return True
    if _NEEDS_SHAPING.search(language.letters) or language.has_many_letters:
        return bool(language.tesseract) or not has_fonts
    return bool(language.base and language.tesseract and not has_fonts and not is_european(language.letters))

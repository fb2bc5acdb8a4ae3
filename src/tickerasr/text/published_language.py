"""A language file's values, from published data alone."""

import contextlib
import difflib
from functools import cache
from pathlib import Path
from typing import Any

import espeakng_loader
import langcodes

from tickerasr.text.published import cldr_locale, published_record, published_records
from tickerasr.text.published_letters import alphabet_of
from tickerasr.text.published_numbers import numbers_of, spelling_locale
from tickerasr.text.tesseract_models import model_for

_CODEPAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "iso8859-3", "kz1048")
_WORDLISTS = {"bs": "sh", "hr": "sh", "no": "nb", "tl": "fil"}  # where wordfreq's code is another
_VOICES = {"zh": "cmn", "no": "nb", "kmr": "ku"}  # and espeak-ng's
_ELIDING = ("ca", "co", "fr", "it", "oc")  # their apostrophe parts two words
_IDEOGRAPHIC = ("Hans", "Hant", "Jpan", "Kore")  # whose lists need a segmenter that we lack
_NEAR = 5  # codes that an error names


def published_language(tag: str) -> dict[str, Any] | None:
    """None if no alphabet is published for this code."""
    record = published_record(tag)
    if record is None:
        return None
    parts = what_is_published(record)
    values = {"name": record.preferred_name or record.name, "base": tag} | alphabet_of(record)
    if not values["letters"]:
        return None
    values["apostrophe"] = "split" if record.language in _ELIDING else "keep"
    values["quotes"] = _quotes(record.exemplar_chars.punctuation)
    values["codepages"] = [page for page in _CODEPAGES if _can_encode(values["letters"], page)][:2]
    values |= parts
    numbers = numbers_of(parts["numbers"], cldr_locale(record)) if parts["numbers"] else {}
    values["numbers"] = {key: each for key, each in numbers.items() if each}
    return {key: each for key, each in values.items() if each}


def what_is_published(record: Any) -> dict[str, str]:
    """Each tool's name for the language, or nothing. Most know it only in its usual script."""
    usual = published_record(record.language)
    is_usual_script = usual is None or usual.script == record.script
    code = record.language
    with contextlib.suppress(LookupError):
        code = langcodes.Language.get(record.language, normalize=False).to_alpha3()
    wordlist = _WORDLISTS.get(record.language, record.language)
    voice = _VOICES.get(record.language, record.language)
    return {
        "wordlist": wordlist * (is_usual_script and wordlist in _wordlists() and record.script not in _IDEOGRAPHIC),
        "voice": voice * (is_usual_script and voice in _voices()),
        "tesseract": model_for(code, record.script, is_usual_script),
        "numbers": spelling_locale(record, is_usual_script),
    }


def near_codes(wanted: str) -> list[str]:
    """Of the languages whose code or name is like it, the likeliest first, each as "code (name)"."""
    wanted = wanted.lower()
    scored = {}
    for record in published_records():
        names = (record.language, record.name.lower(), record.autonym.lower())
        likeness = max(difflib.SequenceMatcher(None, wanted, name).ratio() for name in names)
        starts_alike = record.name.lower().startswith(wanted) or record.language[0] == wanted[:1]
        scored[f"{record.language} ({record.name})"] = (likeness + 0.1 * starts_alike, record.population)
    return sorted(scored, key=scored.__getitem__, reverse=True)[:_NEAR]


def _quotes(punctuation: str) -> str:
    return next((pair for pair in ("„“", "„”", "«»") if set(pair) <= set(punctuation)), "")


def _can_encode(letters: str, page: str) -> bool:
    """Legacy code pages lack a letter here and there, such as Persian's own yeh."""
    return len(letters.encode(page, "ignore")) >= len(letters) - (page == "cp1256")


@cache
def _wordlists() -> set[str]:
    import wordfreq  # slow to import, and few commands need it

    return set(wordfreq.available_languages("small"))


@cache
def _voices() -> set[str]:
    paths = Path(espeakng_loader.get_data_path(), "lang").rglob("*")
    return {path.name for path in paths if path.is_file()}

"""A language file's values, from published data alone."""

import contextlib
import difflib
import re
from functools import cache
from pathlib import Path
from typing import Any

import espeakng_loader
import langcodes

from tickerasr.languages.alphabets.completing import Spelling, may_be_glottal, spelling_of, with_spelling
from tickerasr.languages.alphabets.letter_use import letter_use, tokens_of
from tickerasr.languages.published.codes import relatives, synonyms
from tickerasr.languages.published.letters import APOSTROPHE_LETTERS, MANY_LETTERS, alphabet_of, respellings
from tickerasr.languages.published.numbers import numbers_of, spelling_locale
from tickerasr.languages.published.records import (
    cldr_locale,
    has_own_alphabet,
    language_record,
    published_record,
    published_records,
    shortest_code,
    specimens_of,
    usual_script,
)
from tickerasr.languages.published.tesseract_models import SCRIPT_MODELS, model_for

_WORDLISTS = {"bs": "sh", "hr": "sh", "no": "nb", "tl": "fil"}  # where wordfreq's code is another
_VOICES = {"zh": "cmn", "no": "nb", "kmr": "ku"}  # and espeak-ng's
_ELIDING = ("ca", "co", "fr", "it", "oc")  # their apostrophe parts two words
_IDEOGRAPHIC = ("Hans", "Hant", "Jpan", "Kore")  # whose lists need a segmenter that we lack
_FEWEST_IN_SAMPLE = 2  # times that the sample text has a letter which the alphabet lacks. Once may be a slip
_NEAR = 5  # codes that an error names


def published_language(tag: str) -> dict[str, Any] | None:
    """None if the code is not valid."""
    record = language_record(tag)
    if record is None:
        return None
    parts = what_is_published(record)
    values = {"name": record.preferred_name or record.name, "base": tag} | alphabet_of(record)
    if not values["letters"]:
        return None
    values["apostrophe"] = "split" if record.language in _ELIDING else "keep"
    values["quotes"] = _quotes(record.exemplar_chars.punctuation)
    values |= parts
    locales = (cldr_locale(each) for each in _records_like(record))
    numbers = numbers_of(parts["numbers"], next(filter(None, locales), None)) if parts["numbers"] else {}
    values["numbers"] = {key: each for key, each in numbers.items() if each}
    if not published_record(tag) and not has_own_alphabet(record):
        values |= {"guessed_letters": True, "sound_out": True}
        signs = respellings(values["letters"], APOSTROPHE_LETTERS)
        values["respell"] = {sign: plain for sign, plain in signs.items() if not plain.isalpha()}
    values = {key: each for key, each in values.items() if each}
    return _with_sample(values, record) if len(values["letters"]) <= MANY_LETTERS else values


def _with_sample(values: dict[str, Any], record: Any) -> dict[str, Any]:
    """Many published alphabets lack letters that their own sample text has, such as Somali's vowels."""
    if set(APOSTROPHE_LETTERS) & set(record.exemplar_chars.base) and may_be_glottal(values, record):
        values = with_spelling(values, Spelling(glottal=frozenset({"inside"})), record)
    use = letter_use(tokens_of(specimens_of(record)), record.script, values.get("respell", {}))
    return with_spelling(values, spelling_of(use, _FEWEST_IN_SAMPLE, values, record), record)


def what_is_published(record: Any) -> dict[str, str]:
    """Each tool's name for the language, or nothing. A relative's word list would not have the language's words."""
    found = {each.language: _published_for(each) for each in _records_like(record)}
    same = [found[code] for code in synonyms(record.language) if code in found]
    models = [parts["tesseract"] for parts in found.values()]
    return {
        "wordlist": next(filter(None, (parts["wordlist"] for parts in same)), ""),
        "voice": next(filter(None, (parts["voice"] for parts in found.values())), ""),
        "tesseract": min(models, key=lambda model: not model or model in SCRIPT_MODELS.values()),
        "numbers": next(filter(None, (parts["numbers"] for parts in found.values())), ""),
    }


def _records_like(record: Any) -> list[Any]:
    """Itself, and the same under its other codes. One with no alphabet of its own may use its macrolanguage's too."""
    codes = synonyms(record.language) if has_own_alphabet(record) else relatives(record.language)
    others = [code for code in codes[1:] if usual_script(code) == record.script]
    return [record, *(type(record)(id=f"{c}_{record.script}", language=c, script=record.script) for c in others)]


def _published_for(record: Any) -> dict[str, str]:
    """Most tools know a language only in its usual script."""
    is_usual_script = usual_script(record.language) == record.script
    code = record.language
    with contextlib.suppress(LookupError):
        code = langcodes.Language.get(record.language, normalize=False).to_alpha3()
    wordlist = _WORDLISTS.get(record.language, record.language)
    voice = _VOICES.get(record.language, record.language)
    return {
        "wordlist": wordlist
        if is_usual_script and wordlist in _wordlists() and record.script not in _IDEOGRAPHIC
        else "",
        "voice": voice if is_usual_script and voice in _voices() else "",
        "tesseract": model_for(code, record.script, is_usual_script),
        "numbers": spelling_locale(record, is_usual_script),
    }


def listed_records() -> list[Any]:
    """Those with a published alphabet, and those that have none but a word list or a voice."""
    others = (code for code in sorted(_wordlists() | _voices()) if len(code) <= 3 and shortest_code(code) == code)
    unpublished = (language_record(code) for code in others if not published_record(code))
    return [*published_records(), *filter(None, unpublished)]


def near_codes(wanted: str) -> list[str]:
    """Of the languages whose code or name is like it, the likeliest first, each as "code (name)"."""
    wanted = wanted.lower()
    scored = {}
    for record in listed_records():
        names = (record.language, record.name.lower(), record.autonym.lower())
        likeness = max(difflib.SequenceMatcher(None, wanted, name).ratio() for name in names)
        starts_alike = record.name.lower().startswith(wanted) or record.language[0] == wanted[:1]
        scored[f"{record.language} ({record.name})"] = (likeness + 0.1 * starts_alike, record.population)
    return sorted(scored, key=scored.__getitem__, reverse=True)[:_NEAR]


def _quotes(punctuation: str) -> str:
    return next((pair for pair in ("„“", "„”", "«»") if set(pair) <= set(punctuation)), "")


@cache
def _wordlists() -> set[str]:
    import wordfreq  # slow to import, and few commands need it

    return set(wordfreq.available_languages("small"))


@cache
def _voices() -> set[str]:
    """Without those whose dictionary is not packaged, which are silent."""
    folder = Path(espeakng_loader.get_data_path())
    paths = (path for path in (folder / "lang").rglob("*") if path.is_file())
    return {path.name for path in paths if (folder / f"{_dictionary_of(path)}_dict").is_file()}


def _dictionary_of(voice: Path) -> str:
    lines = voice.read_text(encoding="utf-8", errors="replace")
    named = re.search(r"^dictionary\s+(\S+)", lines, re.MULTILINE)
    language = re.search(r"^language\s+([a-z]+)", lines, re.MULTILINE)
    return named[1] if named else language[1] if language else voice.name

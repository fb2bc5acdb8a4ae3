"""Annotation files in a language: how far a tier's tag, name and words suit it."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path

import regex

from tickerasr.files import tier_patterns
from tickerasr.languages.language import Language
from tickerasr.timed.annotations.choosing import Clues
from tickerasr.timed.annotations.files import naming
from tickerasr.timed.annotations.roles import read_name
from tickerasr.timed.annotations.tiers import Tier
from tickerasr.timed.annotations.transcription import Transcription, file_key, origin_for, transcription_in
from tickerasr.timed.reader import read_annotations

Ear = Callable[[Sequence[Tier], float], Tier | None]  # as in `Clues`, given the origin of the tiers' times

_OF_TRANSLATIONS = ("en", "es", "fr", "pt", "id", "ru", "de", "nl", "it", "ar", "hi", "fil")
_ALSO_NAMED = {"castellano": "es", "bahasa": "id", "chinese": "zh", "mandarin": "zh", "中文": "zh", "pisin": "tpi"}
_ALSO_NAMED |= {"swahili": "sw", "kiswahili": "sw", "eng": "en", "spa": "es", "fra": "fr", "por": "pt", "rus": "ru"}
_OWN_TAG, _OTHER_TAG = 3.0, -2.0
_OWN_NAME, _OTHER_NAME = 3.0, -4.0
_MOST_BY_WORDS = 3.5
_COMMON_WORDS = 200
_BY_CHANCE = 0.12  # of a text's words are among the commonest of some other language
_A_SHARE = 15.0  # merit for the share above that
_FEWEST_COMMON = 2  # different words
_SAMPLE = 300  # annotations
_WORD = regex.compile(r"[\p{L}\p{M}]+")


def read_transcription(
    path: Path, language: Language | None, recording: str = "", is_sound: bool = True, ear: Ear | None = None
) -> Transcription:
    """On the clock of the `recording` of this name."""
    document = read_annotations(path)
    origin = origin_for(document.media, recording, is_sound)
    clues = clues_for(language)._replace(ear=(lambda tiers: ear(tiers, origin)) if ear else None)
    with naming(path):
        return transcription_in(document, clues, origin, language.letters if language else "")


def clues_for(language: Language | None) -> Clues:
    return Clues(tier_patterns(), partial(_merit, language) if language else None)


def _merit(language: Language, tier: Tier) -> float:
    own = _codes_of(language)
    name = read_name(tier)
    tag = _code(tier.language or name.language)
    merit = 0.0 if not tag else _OWN_TAG if tag in own else _OTHER_TAG
    words = [] if name.language else _WORD.findall(name.rest)
    # In capitals, a code is more likely someone's initials.
    named = {_names().get(file_key(word)) for word in words if len(word) > 3 or word.islower()} - {None}
    if named & own or set(map(file_key, words)) & {*own, *_WORD.findall(file_key(language.name))}:
        merit += _OWN_NAME
    elif named:
        merit += _OTHER_NAME
    return merit + _by_words(tier, own)


def _by_words(tier: Tier, own: set[str]) -> float:
    """Most translations are into a few large languages, whose commonest words give them away."""
    some = tier.filled[:: len(tier.filled) // _SAMPLE + 1]
    words = [word for annotation in some for word in _WORD.findall(annotation.text.lower())]
    found = {code: [word for word in words if word in _common_words(code)] for code in _OF_TRANSLATIONS}
    code = max(found, key=lambda code: (len(found[code]), code in own))
    if len(set(found[code])) < _FEWEST_COMMON:
        return 0.0
    merit = min(_A_SHARE * max(len(found[code]) / len(words) - _BY_CHANCE, 0), _MOST_BY_WORDS)
    return merit if code in own else -merit


@cache
def _common_words(code: str) -> frozenset[str]:
    import wordfreq  # slow to import, and few commands need it

    return frozenset(word for word in wordfreq.top_n_list(code, _COMMON_WORDS, "small") if len(word) > 1)


@cache
def _names() -> dict[str, str]:
    """The codes of those languages, by their names in each other."""
    import babel

    locales = list(map(babel.Locale, _OF_TRANSLATIONS))
    names = {file_key(each.languages.get(code, code)): code for each in locales for code in _OF_TRANSLATIONS}
    return names | _ALSO_NAMED | {code: code for code in _OF_TRANSLATIONS if code not in ("id", "it", "hi", "de")}


def _code(tag: str) -> str:
    import langcodes  # slow to import

    first = tag.lower().replace("_", "-").partition("-")[0]
    is_a_code = regex.fullmatch("[a-z]{2,3}", first) and first not in ("und", "mis", "mul", "zxx", "qaa")
    return str(langcodes.Language.get(first).language) if is_a_code else ""


@cache
def _codes_of(language: Language) -> set[str]:
    from tickerasr.languages.published.codes import relatives  # slow to import

    codes = {_code(each) for each in (language.base or language.code, language.wordlist, language.voice)} - {""}
    return {relative for code in codes for relative in relatives(code)}

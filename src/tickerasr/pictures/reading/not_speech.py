"""Standing text that only its words show to be no caption in the language: names, clocks, scores and translations."""

import re
from collections.abc import Sequence
from functools import cache

from tickerasr.languages.language import Language, load_language
from tickerasr.languages.normalise import normaliser
from tickerasr.languages.wordlists import common_words

CLOCK = "clock or score"
OTHER_LANGUAGE = "another language"
UNREADABLE = "not readable"

_CLOCK = re.compile(r"[\d\s:./-]*\d[:.]\d\d[\d\s:./-]*(?i:[ap]\.?m\.?)?(?: ?[A-Z]{2,4})?")
_SCORE = re.compile(r"([\d:']+ )?[^\d,]{2,16} \d{1,3} ?[-–:] ?\d{1,3} [^\d,.]{2,16}( [\d:']+)?")
_NAME_PART = re.compile(r"[^\W\d_]+([-'’.][^\W\d_]*)*")
_NAME_WORDS = (2, 3)
# Those that a second line is most often in.
_SECOND_LANGUAGES = ("en", "fr", "es", "pt", "ru", "ar", "de", "id", "tr", "hi", "it", "nl")
_KNOWN_WORDS = 10_000
_MOSTLY = 0.6  # of a text's letters, in words of one language
_CLEARLY = 0.25  # by which one such share must exceed another


def is_clock(text: str) -> bool:
    return bool(_CLOCK.fullmatch(text))


def is_score(text: str) -> bool:
    return bool(_SCORE.fullmatch(text))


def is_grating(text: str) -> bool:
    """Upright bars, as of a fence or a row of windows."""
    return len(text) > 3 and set(text) <= set("Iil|!Іі.,'") and any(map(str.isalpha, text[1:]))


def is_name(words: Sequence[str]) -> bool:
    """Capitals throughout say nothing, since headlines have them too."""
    are_parts = all(_NAME_PART.fullmatch(word) and word[0].isupper() for word in words)
    return len(words) in _NAME_WORDS and are_parts and not words[-1].endswith(".") and not "".join(words).isupper()


def is_translation(text: str, beside: str, language: Language) -> bool:
    """Whether a row of captions is in another language than the row `beside` it, which may be in this one."""
    own = _known_share(text, language)
    if own >= max(_MOSTLY, _known_share(beside, language) - _CLEARLY):
        return False
    if _known_share(beside, language) >= max(_MOSTLY, own + 2 * _CLEARLY):
        return True
    others = (load_language(code) for code in _SECOND_LANGUAGES if code != (language.base or language.code))
    return any(
        _known_share(text, other) >= max(_MOSTLY, own + _CLEARLY, _known_share(beside, other) + _CLEARLY)
        for other in others
        if not set(other.letters).isdisjoint(text.lower())
    )


def _known_share(text: str, language: Language) -> float:
    """Long words count for more, as languages share many short ones."""
    words = normaliser(language).words(re.sub(r"\d", "", text))
    known = _known_words(language)
    return sum(len(word) for word in words if word in known) / max(sum(map(len, words)), 1)


@cache
def _known_words(language: Language) -> frozenset[str]:
    return frozenset(common_words(language, _KNOWN_WORDS))

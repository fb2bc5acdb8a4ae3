"""The word lists of the wordfreq package."""

from functools import cache

from tickerasr.errors import TickerAsrError
from tickerasr.languages.case_folding import respeller
from tickerasr.languages.language import Language


def wordfreq_list(language: Language, size: str = "small") -> dict[str, float]:
    """The list that the language names, commonest first. Empty if it names none."""
    if not language.wordlist:
        return {}
    import wordfreq  # slow to import, and few commands need it

    if language.wordlist not in wordfreq.available_languages(size):
        raise TickerAsrError(f"{language.path}: wordfreq has no list {language.wordlist!r}. Correct or remove it.")
    return _in_own_spelling(language.wordlist, size, "ß" in language.letters)


@cache
def _in_own_spelling(code: str, size: str, has_sharp_s: bool) -> dict[str, float]:
    import wordfreq

    listed: dict[str, float] = wordfreq.get_frequency_dict(code, size)
    respell = respeller(code) if code != "de" or has_sharp_s else str
    return listed if respell is str else {respell(word): share for word, share in listed.items()}

"""The word lists of the wordfreq package."""

from tickerasr.errors import TickerAsrError
from tickerasr.text.language import Language


def wordfreq_list(language: Language, size: str = "small") -> dict[str, float]:
    """The list that the language names, commonest first and as wordfreq has it. Empty if it names none."""
    if not language.wordlist:
        return {}
    import wordfreq  # slow to import, and few commands need it

    if language.wordlist not in wordfreq.available_languages(size):
        raise TickerAsrError(f"{language.path}: wordfreq has no list {language.wordlist!r}. Correct or remove it.")
    return wordfreq.get_frequency_dict(language.wordlist, size)

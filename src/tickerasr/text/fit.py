"""Whether a text is in a language."""

from collections.abc import Iterable

from tickerasr.text.language import Language
from tickerasr.text.normalise import normaliser
from tickerasr.text.wordlists import common_words

_COMMON_WORDS = 1000
_MOST_WORDS, _FEWEST_WORDS = 3000, 30  # that are looked at, and that tell more than the script
# Of a text's words, at least: the shares in the language's letters, and among the commonest of its word list.
_IN_ITS_LETTERS, _COMMON = 0.6, 0.2


def language_fit(lines: Iterable[str], language: Language) -> tuple[bool, float]:
    """Whether it may be, and a score by which to choose among texts."""
    words = normaliser(language).words(" ".join(lines)[: 8 * _MOST_WORDS])
    if not words:
        return False, 0.0
    letters = {*language.letters, *language.extra_glyphs, "'"}
    in_its_letters = sum(map(letters.issuperset, words)) / len(words)
    common = set(common_words(language, _COMMON_WORDS))
    share = sum(word in common for word in words) / len(words)
    is_foreign = language.wordlist and len(words) >= _FEWEST_WORDS and share < _COMMON
    return in_its_letters >= _IN_ITS_LETTERS and not is_foreign, share + in_its_letters

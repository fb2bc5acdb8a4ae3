"""Whether a text is in a language."""

from collections.abc import Iterable, Sequence

from tickerasr.text.language import Language, load_language
from tickerasr.text.normalise import normaliser
from tickerasr.text.wordlists import common_words

_COMMON_WORDS = 1000
_MOST_WORDS = 3000  # that are looked at
_FEWEST_WORDS = 30  # that tell more than the script
# Of a text's words, at least: the shares in the language's letters, and among the commonest of its word list.
_IN_ITS_LETTERS = 0.6
_COMMON = 0.2


def language_fit(lines: Iterable[str], language: Language) -> tuple[bool, float]:
    """Whether it may be, and a score by which to choose among texts."""
    words = normaliser(language).words(" ".join(lines)[: 8 * _MOST_WORDS])
    if not words:
        return False, 0.0
    letters = {*language.letters, *language.extra_glyphs, "'"}
    in_its_letters = sum(map(letters.issuperset, words)) / len(words)
    share = _common_share(words, language)
    # Every language's list has some English, which is also what most translations are in.
    least = max(_COMMON, _common_share(words, load_language("en")))
    is_foreign = language.wordlist and len(words) >= _FEWEST_WORDS and share < least
    return in_its_letters >= _IN_ITS_LETTERS and not is_foreign, share + in_its_letters


def _common_share(words: Sequence[str], language: Language) -> float:
    common = set(common_words(language, _COMMON_WORDS))
    return sum(word in common for word in words) / len(words)

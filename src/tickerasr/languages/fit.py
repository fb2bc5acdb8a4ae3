"""Whether a text is in a language."""

from collections import Counter
from collections.abc import Iterable, Sequence

from tickerasr.languages.alphabets.letter_use import main_script
from tickerasr.languages.alphabets.unicode_scripts import script_of
from tickerasr.languages.language import Language, load_language
from tickerasr.languages.normalise import normaliser
from tickerasr.languages.published.records import is_written_in
from tickerasr.languages.wordlists import common_words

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
    english = _common_share(words, load_language("en"))
    # Every language's list has some English, which is also what most translations are in.
    least = max(_COMMON, english)
    is_foreign = language.wordlist and len(words) >= _FEWEST_WORDS and share < least
    if language.guessed_letters:  # any script may be its own
        return not is_foreign, 1 + share - english
    if language.base and not language.wordlist:
        return _is_in_its_script(words, language), share + in_its_letters
    return in_its_letters >= _IN_ITS_LETTERS and not is_foreign, share + in_its_letters


def _is_in_its_script(words: Sequence[str], language: Language) -> bool:
    """The published alphabet of a lesser language may lack letters that most words have, or be of a rarer script."""
    scripts = set(map(script_of, language.letters)) - {""}
    if sum(not scripts.isdisjoint(map(script_of, word)) for word in words) >= _IN_ITS_LETTERS * len(words):
        return True
    script = main_script(Counter(words))
    is_english = script == "Latn" and _common_share(words, load_language("en")) >= _COMMON
    return "-" not in language.base and is_written_in(language.base, script) and not is_english


def _common_share(words: Sequence[str], language: Language) -> float:
    common = set(common_words(language, _COMMON_WORDS))
    return sum(word in common for word in words) / len(words)

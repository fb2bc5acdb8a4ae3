"""What only a text's capitals tell, and is settled before they are lowered: Roman numerals, and a foreign name's I."""

import re
from functools import lru_cache

from tickerasr.languages.language import Language
from tickerasr.languages.numbers.speller import ROMAN
from tickerasr.languages.wordfreq_lists import wordfreq_list

_NUMERAL = re.compile(r"(?<![\w'.-])(?=[IVX])(X{0,3})(IX|IV|V?I{0,3})(?<=[IVX])(?!\w)")
_UNITS = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
_ALSO_WORDS = ("VI", "XI")  # which a line of capitals may mean
_FAR_COMMONER = 50  # times
_FOREIGN_LETTERS = set("qwx")


def with_numerals(text: str) -> str:
    """Those of several letters, each as its number and the mark of a Roman one. A single letter is mostly something
    else, and is left to the language's own patterns."""
    is_shouted = text.isupper()

    def number(match: re.Match[str]) -> str:
        if len(match[0]) == 1 or (is_shouted and match[0] in _ALSO_WORDS):
            return match[0]
        return f"{10 * len(match[1]) + _UNITS.index(match[2])}{ROMAN}"

    return _NUMERAL.sub(number, text)


def with_foreign_capitals(text: str, language: Language) -> str:
    """Where I is the capital of a dotless letter, a foreign name such as BIDEN still has it for i."""
    if "I" not in language.capitals or "I" not in text:
        return text
    return re.sub(r"(?<![\w'])\w*I\w*", lambda word: _lowered(word[0], language), text)


@lru_cache(maxsize=1 << 14)
def _lowered(word: str, language: Language) -> str:
    own = language.lower(word)
    foreign = language.lower(word.replace("I", "i"))
    if "İ" in word or "ı" in word:
        return own
    listed = wordfreq_list(language)
    if own in listed or foreign in listed:
        return foreign if listed.get(foreign, 0) > _FAR_COMMONER * listed.get(own, 0) else own
    return foreign if _FOREIGN_LETTERS.intersection(own) else own

"""Settling the characters that are drawn alike, such as 0 and O, or a letter that two alphabets share."""

import unicodedata
from collections import defaultdict
from collections.abc import Sequence

import regex as re

from tickerasr.languages.language import Language
from tickerasr.pictures.glyphs.alphabet import cyrillic_lead, in_one_script
from tickerasr.pictures.glyphs.writing import PLAIN
from tickerasr.pictures.reading.glyph_model import GlyphNetworkModel

_NUMBER = re.compile(r"(?<!\w)(?:З?\d[\dOoОЗΟ.,:-]*|\d\d[\dзо]+|[ЗOОΟ][OОΟ\d]*[.,:]\d[\dOoОЗΟ.,:-]*)(?!\w)")
_DIGITS = str.maketrans("OoОЗΟзо", "0003030")
_CASED = "[A-Za-zÀ-\u052f]"
_LETTER_ZERO = re.compile(rf"(?<![\d.,:-])0(?={_CASED}{{2}})|(?<={_CASED}{{3}})0(?!\d)")
_LETTERS = re.compile(r"[^\W\d]{4,}")
_ALIKE_IN_BOTH_CASES = "cosuvwxz"
_OWN_DIGIT = re.compile(r"(?![0-9])\d")
_OPENING_L = re.compile(r"\b(Mc|)l([b-df-gkmnp-tv-xz][a-z]{2,}|(?<=Mcl)l[a-z]+)\b")  # where few words have an l
# Bulgarian fonts, and italics, draw these as Latin letters. The network tells them apart only by their neighbours.
_SOMETIMES_ALIKE = (("т", "m"), ("и", "u"), ("п", "n"), ("к", "k"), ("д", "g"))
_PALOCHKA = "ӏ"  # of the Caucasus, which fonts draw as I or as l


class Lookalikes:
    def __init__(self, language: Language, model: GlyphNetworkModel | None = None) -> None:
        scripts = model.scripts if model else None
        self.language = language
        self.writing = scripts.writing if scripts else PLAIN
        self._vocabulary = model.vocabulary if model else frozenset()
        self._digits = scripts.digits_of(language.base or language.code) if scripts else ""
        # Each letter that the language's alphabet shares with Latin, in either's spelling.
        self._twins: dict[str, dict[str, str]] = defaultdict(dict)
        self._own = _script(language.letters[0])
        if scripts and scripts.writing.is_plain and self._own != "LATIN":
            for letter in unicodedata.normalize("NFD", language.letters + language.upper(language.letters)):
                latin = scripts.shape(letter)
                if letter.isalpha() and _script(letter) == self._own and _script(latin[0]) == "LATIN":
                    self._twins[letter] = self._twins[latin] = {self._own: letter, "LATIN": latin}

    def __call__(self, words: Sequence[str]) -> list[str]:
        """The words of one piece of text."""
        words = [_LETTER_ZERO.sub("O", _NUMBER.sub(lambda number: number[0].translate(_DIGITS), w)) for w in words]
        words = [_OWN_DIGIT.sub(lambda digit: self._digits[int(digit[0])], w) if self._digits else w for w in words]
        words = [unicodedata.normalize("NFD", word) for word in words]
        if self._twins:
            words = self._in_one_script(words)
        else:
            lead = cyrillic_lead("".join(words))
            words = [in_one_script(word, lead) for word in words]
        words = [_OPENING_L.sub(self._with_capital_i, unicodedata.normalize("NFC", word)) for word in words]
        return [_LETTERS.sub(lambda letters: _in_one_case(letters[0]), word) for word in words]

    def _with_capital_i(self, match: re.Match[str]) -> str:
        is_word = not self.language.wordlist or not self._vocabulary or match[0] in self._vocabulary
        return match[0] if is_word else f"{match[1]}I{match[2]}"

    def _in_one_script(self, words: Sequence[str]) -> list[str]:
        """Each run of letters in the script of those that only one has. A run with none such follows its neighbours."""
        parts = [re.split(r"([^\W\d]+)", word) for word in words]
        runs = [(each, at) for each in parts for at in range(1, len(each), 2)]
        leads = [self._own_lead(each[at]) for each, at in runs]
        for number, (each, at) in enumerate(runs):
            before = next(filter(None, reversed(leads[:number])), 0)
            after = next(filter(None, leads[number + 1 :]), 0)
            is_latin = leads[number] < 0 or (leads[number] == 0 and self._goes_with_latin(each[at], before, after))
            each[at] = self._written_in("LATIN" if is_latin else self._own, each[at])
            if self._own == "CYRILLIC" and leads[number]:
                for cyrillic, latin in _SOMETIMES_ALIKE:
                    each[at] = each[at].replace(*((cyrillic, latin) if is_latin else (latin, cyrillic)))
                if _PALOCHKA in self.language.written_letters and not is_latin:
                    each[at] = each[at].replace("l", _PALOCHKA)
        return list(map("".join, parts))

    def _goes_with_latin(self, letters: str, before: int, after: int) -> bool:
        """Between two Latin words it does. Beside one alone it does unless the language has it as a word."""
        if max(before, after) < 0:
            return True
        own = unicodedata.normalize("NFC", self._written_in(self._own, letters))
        is_word = self.language.fold(own) in self._vocabulary
        return max(before, after) == 0 and min(before, after) < 0 and not is_word

    def _written_in(self, script: str, letters: str) -> str:
        return "".join(self._twins[letter][script] if letter in self._twins else letter for letter in letters)

    def _own_lead(self, letters: str) -> int:
        telling = (letter for letter in letters if letter.isalpha() and letter not in self._twins)
        return sum(-1 if _script(letter) == "LATIN" else 1 for letter in telling)


def _script(letter: str) -> str:
    return unicodedata.name(letter, " ").split(" ")[0]


def _in_one_case(letters: str) -> str:
    """Capitals of another size than the band's come out as "woRLD". A plural such as "CEOs" stays."""
    telling = [letter for letter in letters if letter.isalpha() and letter.lower() not in _ALIKE_IN_BOTH_CASES]
    is_capitals = len(telling) > 1 and all(map(str.isupper, telling))
    is_name = re.search("[a-z][A-Z][a-z]", letters)  # as in YouGov
    return letters.upper() if is_capitals and not is_name and not letters[:-1].isupper() else letters

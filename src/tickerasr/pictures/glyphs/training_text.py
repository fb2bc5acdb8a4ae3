"""Text for the glyph network: made-up news in many languages, and random words that show it the rare glyphs."""

import random
import string
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence, Set

import regex
import wordfreq

from tickerasr.languages.language import Language
from tickerasr.pictures.glyphs.alphabet import PICTURE, UNSTRESSED
from tickerasr.pictures.glyphs.sample_text import made_up_lines, with_initials, with_market_figures
from tickerasr.pictures.glyphs.scripts import Scripts

LINE_LENGTH = 34  # characters, which about fill an example
_RANDOM_SHARE = 0.22
_RANDOM_SYLLABLES_SHARE = 0.13
_SURVEYED_LINES = 20_000
_BASIC_LETTERS = 32  # the first of an alphabet, of which random words are mostly made
# Neighbours that are easily taken for each other, or set so close that one is lost.
_HARD = (
    '."', ',"', '".', "'.", ".”", ",”", "...", "A'", "L'", "'A", "Y.", "T,", "P.", "7,", "r.", "y,", "rn",
    "m", "l.", "a j", "f t", "A T", "N 1", "T V", ". V", "11", "IT", "TI", "TT", "IJ", "LJ", "Il", "lI", "II",
    "ll", "ri", "cl", "vv", "VV", "fi", "fı", "ft", "tt", "ff", "O0", "l1", "ao", "LI", "FI", "ïi", "ii",
    "ill", "lli", "il", "i'", "'i", "l'", "T'", "'S", "Y'", '"(', '"İ', "'İ", '"I', "E.", "e,", "e.", "?'", "..",
)  # fmt: skip


class TrainingText:
    def __init__(self, scripts: Scripts, rng: random.Random, words: Mapping[str, Sequence[str]]) -> None:
        """`words` are those of languages that wordfreq lacks."""
        self._scripts = scripts
        self._rng = rng
        self._length = LINE_LENGTH * (5 if scripts.writing.virama else 4) // 4  # a conjunct is several characters
        self._news = [self._lines(code, words.get(code, ())) for code in scripts.wordlists]
        self._syllables = [] if scripts.writing.is_plain else self._rare_syllables()

    def _lines(self, code: str, words: Sequence[str]) -> Iterator[str]:
        scripts = self._scripts
        letters = "".join(scripts.alphabets if scripts.writing.is_plain else scripts.alphabets[:1])
        has_list = code in wordfreq.available_languages("small")
        language = Language(scripts.path, code, letters, wordlist=code if has_list else "", base=code)
        lines = made_up_lines(language, self._rng.getrandbits(32), words)
        return (scripts.as_shown(line, code, self._rng) for line in lines)

    def _rare_syllables(self) -> list[str]:
        """Those of the news, with the rare ones far commoner than there, and then every letter."""
        text = " ".join(self.news() for _ in range(_SURVEYED_LINES))
        counts = Counter(each for each in regex.findall(r"\X", text) if each[0].isalpha() and not each.isascii())
        found = [syllable for syllable, count in counts.items() for _ in range(round(count**0.25))]
        letters = [letter for letter in self._scripts.alphabets[0] if letter.isalpha()]
        return found + letters * max(len(found) // len(letters) // 8, 1)

    def news(self) -> str:
        rng = self._rng
        length = self._length
        lines = rng.choices(self._news, list(self._scripts.wordlists.values()))[0]
        line = next(lines)
        while len(line) < 2 * length:
            line += rng.choice((" ", " ", f" {PICTURE} ")) + next(lines)
        if rng.random() < 0.08:
            line = with_market_figures(line[:length], rng) + line[length:]
            return line[:length].strip()
        start = line.find(" ", rng.randrange(len(line) - length)) + 1
        line = (line[start:] + " " + line)[:length]
        return (with_initials(line, rng) if rng.random() < 0.06 else line)[:length].strip()

    def wants_random(self) -> bool:
        return self._rng.random() < (_RANDOM_SHARE if self._scripts.writing.is_plain else _RANDOM_SYLLABLES_SHARE)

    def random_words(self, characters: Set[str]) -> str:
        """Of one alphabet, as far as a font has its `characters`."""
        rng = self._rng
        if self._syllables:
            return self._random_syllables(characters)
        alphabet = rng.choices(self._scripts.alphabets, list(map(len, self._scripts.alphabets)))[0]
        letters = [letter for letter in alphabet if letter in characters] or list(string.ascii_lowercase)
        signs = [sign for sign in self._scripts.signs + 2 * string.digits if sign in characters]
        kinds = letters, letters[:_BASIC_LETTERS], signs, _HARD
        words = []
        for _ in range(12):
            units = [rng.choice(kind) for kind in rng.choices(kinds, (10, 4, 4, 1.5), k=rng.randint(1, 8))]
            word = "".join(unit for at, unit in enumerate(units) if at or not unicodedata.combining(unit[0]))
            words.append(rng.choice((word, word, word.capitalize(), word.upper())))
        return unicodedata.normalize("NFC", " ".join(" ".join(words).split()))[:LINE_LENGTH].strip()

    def _random_syllables(self, characters: Set[str]) -> str:
        rng = self._rng
        syllables = [each for each in rng.choices(self._syllables, k=3 * LINE_LENGTH) if set(each) <= characters]
        signs = self._scripts.signs + 2 * string.digits + "".join(self._scripts.digits.values())
        kinds = syllables or signs, signs, string.ascii_letters
        words = ["".join(rng.choices(kind, k=rng.randint(1, 5))) for kind in rng.choices(kinds, (12, 1.5, 1), k=14)]
        return " ".join(words)[: self._length].strip()


def in_capitals(text: str, rng: random.Random) -> str:
    """As Turkish has them now and then, and Greek, which drops its stress marks."""
    if "ı" in text or rng.random() < 0.03:
        text = text.replace("i", "İ")
    return text.upper().translate(UNSTRESSED)

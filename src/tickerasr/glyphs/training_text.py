"""Text for the glyph network: made-up news in many languages, and random words that show it the rare glyphs."""

import random
import string
import unicodedata
from collections.abc import Iterator, Set

from tickerasr.glyphs.alphabet import PICTURE
from tickerasr.glyphs.sample_text import made_up_lines, with_initials, with_market_figures
from tickerasr.glyphs.scripts import Scripts
from tickerasr.text.language import Language

LINE_LENGTH = 34  # characters, which about fill an example
_RANDOM_SHARE = 0.22
_BASIC_LETTERS = 32  # the first of an alphabet, of which random words are mostly made
# Neighbours that are easily taken for each other, or set so close that one is lost.
_HARD = (
    '."', ',"', '".', "'.", ".”", ",”", "...", "A'", "L'", "'A", "Y.", "T,", "P.", "7,", "r.", "y,", "rn",
    "m", "l.", "a j", "f t", "A T", "N 1", "T V", ". V", "11", "IT", "TI", "TT", "IJ", "LJ", "Il", "lI", "II",
    "ll", "ri", "cl", "vv", "VV", "fi", "fı", "ft", "tt", "ff", "O0", "l1", "ao", "LI", "FI", "ïi", "ii",
)  # fmt: skip


class TrainingText:
    def __init__(self, scripts: Scripts, rng: random.Random) -> None:
        self._scripts = scripts
        self._rng = rng
        self._news = [self._lines(code) for code in scripts.wordlists]

    def _lines(self, code: str) -> Iterator[str]:
        language = Language(self._scripts.path, code, "".join(self._scripts.alphabets), wordlist=code)
        return made_up_lines(language, self._rng.getrandbits(32))

    def news(self) -> str:
        rng = self._rng
        lines = rng.choices(self._news, list(self._scripts.wordlists.values()))[0]
        line = next(lines)
        while len(line) < 2 * LINE_LENGTH:
            line += rng.choice((" ", " ", f" {PICTURE} ")) + next(lines)
        if rng.random() < 0.08:
            line = with_market_figures(line[:LINE_LENGTH], rng) + line[LINE_LENGTH:]
            return line[:LINE_LENGTH].strip()
        start = line.find(" ", rng.randrange(len(line) - LINE_LENGTH)) + 1
        line = (line[start:] + " " + line)[:LINE_LENGTH]
        return (with_initials(line, rng) if rng.random() < 0.06 else line)[:LINE_LENGTH].strip()

    def wants_random(self) -> bool:
        return self._rng.random() < _RANDOM_SHARE

    def random_words(self, characters: Set[str]) -> str:
        """Of one alphabet, as far as a font has its `characters`."""
        rng = self._rng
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


def in_capitals(text: str, rng: random.Random) -> str:
    """As Turkish has them now and then, and Greek, which drops its stress marks."""
    if "ı" in text or rng.random() < 0.03:
        text = text.replace("i", "İ")
    return text.upper().translate(str.maketrans("ΆΈΉΊΌΎΏ", "ΑΕΗΙΟΥΩ"))

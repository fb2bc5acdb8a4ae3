"""Text for the glyph network: made-up news in many languages, and random words that show it the rare glyphs."""

import itertools
import random
import string
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence, Set

from tickerasr.languages.language import Language
from tickerasr.pictures.glyphs.alphabet import PICTURE, UNSTRESSED
from tickerasr.pictures.glyphs.marks import ABOVE, BELOW, COMMON_ABOVE, COMMON_BELOW, parted
from tickerasr.pictures.glyphs.sample_text import lines_of, with_initials, with_market_figures
from tickerasr.pictures.glyphs.scripts import Scripts
from tickerasr.pictures.glyphs.training_words import WordList
from tickerasr.pictures.glyphs.writing import SYLLABLE

LINE_LENGTH = 34  # characters, which about fill an example
_RANDOM_SHARE = 0.15
_RESPELLED_SHARE = 0.22
_VOWELS = frozenset("aeiouyɛɔəɨʉɩʊʋʌmnŋаеиоуыэюяәөүαεηιουω")  # and the nasals, which bear tones too
_RANDOM_SYLLABLES_SHARE = 0.13
_SURVEYED_LINES = 3000
_BASIC_LETTERS = 32  # the first of an alphabet, of which random words are mostly made
# Neighbours that are easily taken for each other, or set so close that one is lost.
_HARD = (
    '."', ',"', '".', "'.", ".”", ",”", "...", "A'", "L'", "'A", "Y.", "T,", "P.", "7,", "r.", "y,", "rn",
    "m", "l.", "a j", "f t", "A T", "N 1", "T V", ". V", "11", "IT", "TI", "TT", "IJ", "LJ", "Il", "lI", "II",
    "ll", "ri", "cl", "vv", "VV", "fi", "fı", "ft", "tt", "ff", "O0", "l1", "ao", "LI", "FI", "ïi", "ii",
    "ill", "lli", "il", "i'", "'i", "l'", "T'", "'S", "Y'", '"(', '"İ', "'İ", '"I', "E.", "e,", "e.", "?'", "..",
)  # fmt: skip
_MARKS = ((COMMON_ABOVE, ABOVE), (COMMON_BELOW, BELOW))


class TrainingText:
    def __init__(self, scripts: Scripts, lists: Sequence[WordList], names: Sequence[str], rng: random.Random) -> None:
        self._scripts = scripts
        self._rng = rng
        self._length = LINE_LENGTH * (4 if scripts.writing.is_plain else 5) // 4  # a glyph may be several characters
        self._news = [self._lines(each, names) for each in lists]
        self._totals = list(itertools.accumulate(each.share for each in lists))
        self._syllables: list[str] = []
        if not scripts.writing.is_plain:
            self._syllables = self._rare_syllables()

    def _lines(self, listed: WordList, names: Sequence[str]) -> Iterator[str]:
        lines = lines_of(listed.words, names, Language(self._scripts.path, listed.code, ""), self._rng)
        return (self._scripts.as_shown(line, listed.code, self._rng) for line in lines)

    def _rare_syllables(self) -> list[str]:
        """Those of the news, with the rare ones far commoner than there, and then every letter."""
        text = " ".join(self.news() for _ in range(_SURVEYED_LINES))
        counts = Counter(each for each in SYLLABLE.findall(text) if each[0].isalpha() and not each.isascii())
        found = [syllable for syllable, count in counts.items() for _ in range(round(count**0.25))]
        letters = [letter for letter in self._scripts.alphabets[0] if letter.isalpha()]
        return found + letters * max(len(found) // len(letters) // 5, 1)

    def news(self) -> str:
        rng = self._rng
        length = self._length
        lines = rng.choices(self._news, cum_weights=self._totals)[0]
        line = next(lines)
        while len(line) < 2 * length:
            line += rng.choice((" ", " ", f" {PICTURE} ")) + next(lines)
        if rng.random() < 0.08:
            line = with_market_figures(line[:length], rng) + line[length:]
            return line[:length].strip()
        start = line.find(" ", rng.randrange(len(line) - length)) + 1
        line = (line[start:] + " " + line)[:length]
        line = (with_initials(line, rng) if rng.random() < 0.06 else line)[:length].strip()
        if self._scripts.writing.is_plain:
            return self._respelled(line) if rng.random() < _RESPELLED_SHARE else line
        return self._misspelled(line) if self._syllables and rng.random() < _RESPELLED_SHARE else line

    def _misspelled(self, line: str) -> str:
        """With some syllables changed for any others, so that the network looks where it could guess."""
        rng = self._rng
        syllables = SYLLABLE.findall(line)
        is_changed = (not each.isascii() and each[0].isalpha() and rng.random() < 0.25 for each in syllables)
        return "".join(
            rng.choice(self._syllables) if changed else each
            for each, changed in zip(syllables, is_changed, strict=True)
        )

    def _respelled(self, line: str) -> str:
        """In a spelling that no language has, so that neither a letter nor a mark is known by its neighbours."""
        rng = self._rng
        alphabet = max(self._scripts.alphabets, key=lambda each: len(set(each) & set(line)))
        used = sorted(set(alphabet) & set(line))
        swaps = {old: rng.choice(alphabet) for old in rng.sample(used, min(rng.randint(0, 4), len(used)))}
        above, below = ([_mark(*kinds, rng) for _ in range(rng.randint(1, 3))] for kinds in _MARKS)
        chances = rng.uniform(0, 0.9), rng.choice((0, 0, 0.25)), rng.choice((0, 0, rng.uniform(0, 0.6)))
        glyphs = []
        for letter in (swaps.get(each, each) for each in line):
            base = parted(letter)[0]
            aptness = 1.0 if base.lower() in _VOWELS else 0.1 * base.isalpha()
            first, second, under = (rng.random() < chance * aptness for chance in chances)
            marks = rng.choice(below) * under + rng.choice(above) * first + _mark(*_MARKS[0], rng) * (first and second)
            glyphs.append(base + marks if marks else letter)
        return unicodedata.normalize("NFC", "".join(glyphs))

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
            word = "".join(
                unit + _mark(*rng.choice(_MARKS), rng) * (rng.random() < 0.08) * unit.isalpha() for unit in units
            )
            words.append(rng.choice((word, word, word.capitalize(), word.upper())))
        return unicodedata.normalize("NFC", " ".join(" ".join(words).split()))[:LINE_LENGTH].strip()

    def _random_syllables(self, characters: Set[str]) -> str:
        rng = self._rng
        syllables = [each for each in rng.choices(self._syllables, k=3 * LINE_LENGTH) if set(each) <= characters]
        signs = self._scripts.signs + 2 * string.digits + 2 * "".join(self._scripts.digits.values())
        kinds = syllables or signs, signs, string.ascii_letters
        words = ["".join(rng.choices(kind, k=rng.randint(1, 5))) for kind in rng.choices(kinds, (12, 1.5, 1), k=14)]
        return " ".join(words)[: self._length].strip()


def _mark(common: str, every: str, rng: random.Random) -> str:
    return rng.choice(rng.choice((common, common, every)))


def in_capitals(text: str, rng: random.Random) -> str:
    """As Turkish has them now and then, and Greek, which drops its stress marks."""
    if "ı" in text or rng.random() < 0.03:
        text = text.replace("i", "İ")
    return text.upper().translate(UNSTRESSED)

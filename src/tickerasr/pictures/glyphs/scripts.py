"""The writing systems that the packaged network knows, as their .toml files describe them."""

import random
import string
import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple, Self

import regex

from tickerasr.languages.language import Language
from tickerasr.languages.published.letters import alphabet_of
from tickerasr.languages.published.records import language_record, published_words
from tickerasr.pictures.glyphs.alphabet import ARROWS, PICTURE, PUNCTUATION
from tickerasr.pictures.glyphs.geometry import Rows
from tickerasr.pictures.glyphs.marks import composed, in_slots, parted
from tickerasr.pictures.glyphs.writing import JOINER, NON_JOINER, Writing

NETWORKS = Path(__file__).parent / "networks"
PACKAGED = NETWORKS / "glyphs.npz"
FAMILIES = NETWORKS / "families.json"  # of the fonts that it learnt each writing system from
EUROPEAN = NETWORKS / "european.toml"
_USED_LETTERS = 0.6  # of an alphabet, that a text must have to show which are needed
# Lines are stretched to this, so that narrow and wide fonts look alike, and an i has room for two steps.
_COLUMNS_A_GLYPH = 13.0
_NEARLY_ALL = 0.9  # of the letters of another script, whose rarest no short text has
_NEARLY_ALL_TEXT = 0.99
_OF_A_SCRIPT = 0.4  # of guessed letters, which may be all that Unicode has of it
_JOINT = "ـ"  # marks, in a file, the side on which a letter is joined


class Habit(NamedTuple):
    """How a script's news differs from its word lists, and from Latin punctuation."""

    find: str  # a regular expression
    put: str
    lines: float = 1.0  # the share that follow it
    places: float = 1.0  # the share, in such a line
    languages: Sequence[str] = ()  # or all

    def followed(self, line: str, code: str, rng: random.Random) -> str:
        if (self.languages and code not in self.languages) or rng.random() >= self.lines:
            return line
        return regex.sub(self.find, lambda at: at.expand(self.put) if rng.random() < self.places else at[0], line)


@dataclass(frozen=True, eq=False)
class Scripts:
    path: Path
    alphabets: list[str]
    signs: str
    alike: dict[str, str]
    rows: list[Rows]  # for capitals, and for mixed case
    columns: float  # of a glyph, on average
    wordlists: dict[str, float]
    writing: Writing
    digits: dict[str, str]  # by language; the first serves the rest
    habits: list[Habit]
    without_fonts: list[str]
    share: float  # of the training lines
    capitals: float  # the share of its lines that are all in capitals
    samples: dict[str, float]  # by script: the share of lines in the words of published samples
    without_languages: list[str]

    @classmethod
    def read(cls, path: Path) -> Self:
        values = tomllib.loads(path.read_text(encoding="utf-8"))
        pairs = (pair.replace(_JOINT, JOINER) for pair in values.get("alike", "").split())
        writing = values.get("writing", {})
        return cls(
            path,
            values["alphabets"],
            values["signs"] + PUNCTUATION,
            dict(pair.split("=", 1) if len(pair) > 2 else list(pair) for pair in pairs),
            [(above, body, below) for above, body, below in values["rows"]],
            values.get("columns", _COLUMNS_A_GLYPH),
            values["wordlists"],
            Writing(**writing | {"ligatures": writing.get("ligatures", "").split()}),
            values.get("digits", {}),
            [Habit(**habit) for habit in values.get("habits", [])],
            values.get("without_fonts", []),
            values.get("share", 1),
            values.get("capitals", 0),
            values.get("samples", {}),
            values.get("without_languages", "").split(),
        )

    def shape(self, name: str) -> str:
        """The glyph that stands for all those drawn like this one."""
        if name in self.alike:
            return self.alike[name]
        base, marks = parted(name)
        return composed(self.alike.get(base, base), marks)

    @property
    def shows_case(self) -> bool:
        """Whether its capitals are read as such."""
        letter = self.alphabets[0][0]
        return self.shape(letter.upper()) != self.shape(letter)

    @cached_property
    def names(self) -> list[str]:
        """Of all its glyphs."""
        small = "".join(self.alphabets)
        capitals = [letter.upper() for letter in small if len(letter.upper()) == 1]
        digits = string.digits + "".join(self.digits.values())
        return self.writing.names([*small, *capitals, *"İ ", *digits, *self.signs, PICTURE, *ARROWS])

    @cached_property
    def shapes(self) -> list[str]:
        """Without their marks."""
        return sorted({parted(self.shape(name))[0] for name in self.names})

    @cached_property
    def _known(self) -> frozenset[str]:
        unseen = "" if self.writing.is_plain else self.writing.unread + JOINER + NON_JOINER
        return frozenset([*self.shapes, *unseen])

    def knows(self, characters: Iterable[str]) -> bool:
        return all(map(self._knows, characters))

    @lru_cache(maxsize=1 << 16)  # noqa: B019
    def _knows(self, glyph: str) -> bool:
        if not self.writing.is_plain:
            return all(parted(self.shape(part))[0] in self._known for part in self.writing.prepared(glyph))
        base, marks = parted(self.shape(glyph))
        return in_slots(marks if base in self._known else glyph) is not None

    def digits_of(self, code: str) -> str:
        return self.digits.get(code, next(iter(self.digits.values()), string.digits))

    def as_shown(self, line: str, code: str, rng: random.Random) -> str:
        """A made-up line, as news in the language with this code might have it."""
        for habit in self.habits:
            line = habit.followed(line, code, rng)
        if self.digits and rng.random() < 0.5:
            line = line.translate(str.maketrans(string.digits, self.digits_of(code)))
        return line


@cache
def all_packaged() -> list[Scripts]:
    """The European first, since all know a to z for foreign names."""
    return list(map(Scripts.read, sorted(NETWORKS.glob("*.toml"), key=lambda path: (path != EUROPEAN, path))))


@cache
def packaged_scripts(language: Language) -> Scripts | None:
    """The writing system that has all its letters, or all that its published text has.

    One that has the published alphabet is kept, though text has added letters that it lacks.
    """
    found = _scripts_for(language.letters + "".join(language.other_script), language)
    record = language_record(language.base) if language.sound_out and language.base and not found else None
    return _scripts_for(alphabet_of(record)["letters"], language) if record else found


def _scripts_for(letters: str, language: Language) -> Scripts | None:
    found = next((scripts for scripts in all_packaged() if scripts.knows(letters)), None)
    if found:
        return found
    used = [each for each in language.lower("".join(published_words(language.base))) if each in letters]

    def suits(scripts: Scripts) -> bool:
        share = sum(map(scripts.knows, letters)) / len(letters)
        if language.guessed_letters:
            return share >= _OF_A_SCRIPT
        is_shown = len(set(used)) >= _USED_LETTERS * len(letters)
        if scripts.writing.is_plain or share < _NEARLY_ALL:
            return is_shown and scripts.knows(used)
        return sum(map(scripts.knows, used)) >= _NEARLY_ALL_TEXT * len(used)

    return next(filter(suits, all_packaged()), None)

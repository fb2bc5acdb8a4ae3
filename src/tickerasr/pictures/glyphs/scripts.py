"""The scripts that a packaged network knows, as its .toml file describes them."""

import random
import string
import tomllib
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple, Self

import regex

from tickerasr.languages.language import Language
from tickerasr.languages.published.letters import alphabet_of
from tickerasr.languages.published.records import language_record, published_words
from tickerasr.pictures.glyphs.alphabet import ARROWS, PICTURE, PUNCTUATION
from tickerasr.pictures.glyphs.geometry import Rows
from tickerasr.pictures.glyphs.writing import JOINER, NON_JOINER, Writing

NETWORKS = Path(__file__).parent / "networks"
_USED_LETTERS = 0.6  # of an alphabet, that a text must have to show which are needed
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
    wordlists: dict[str, float]
    writing: Writing
    digits: dict[str, str]  # by language; the first serves the rest
    habits: list[Habit]
    without_fonts: list[str]

    @classmethod
    def read(cls, path: Path) -> Self:
        values = tomllib.loads(path.read_text(encoding="utf-8"))
        pairs = (pair.replace(_JOINT, JOINER) for pair in values["alike"].split())
        writing = values.get("writing", {})
        return cls(
            path,
            values["alphabets"],
            values["signs"] + PUNCTUATION,
            dict(pair.split("=") if len(pair) > 2 else list(pair) for pair in pairs),
            [(above, body, below) for above, body, below in values["rows"]],
            values["wordlists"],
            Writing(**writing | {"ligatures": writing.get("ligatures", "").split()}),
            values.get("digits", {}),
            [Habit(**habit) for habit in values.get("habits", [])],
            values.get("without_fonts", []),
        )

    @property
    def network(self) -> Path:
        return self.path.with_suffix(".npz")

    def shape(self, name: str) -> str:
        """The glyph that stands for all those drawn like this one."""
        if name in self.alike or not self.writing.is_plain:
            return self.alike.get(name, name)
        base, *marks = list(unicodedata.normalize("NFD", name))
        composed = unicodedata.normalize("NFC", "".join([self.alike.get(base, base), *marks]))
        return composed if len(composed) == 1 else name

    @cached_property
    def names(self) -> list[str]:
        """Of all its glyphs."""
        small = "".join(self.alphabets)
        capitals = [letter.upper() for letter in small if len(letter.upper()) == 1]
        digits = string.digits + "".join(self.digits.values())
        return self.writing.names([*small, *capitals, *"İ ", *digits, *self.signs, PICTURE, *ARROWS])

    @cached_property
    def shapes(self) -> list[str]:
        return sorted(set(map(self.shape, self.names)))

    @cached_property
    def _known(self) -> frozenset[str]:
        unseen = "" if self.writing.is_plain else self.writing.unread + JOINER + NON_JOINER
        return frozenset([*self.shapes, *unseen])

    def knows(self, characters: Iterable[str]) -> bool:
        return all(self.shape(part) in self._known for each in characters for part in self.writing.prepared(each))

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
def packaged_scripts(language: Language) -> Scripts | None:
    """Those of the network that knows all its letters, or all that its published text has.

    A network that reads the published alphabet is kept, though text has added letters that it lacks.
    """
    found = _scripts_for(language.letters + "".join(language.other_script), language)
    record = language_record(language.base) if language.sound_out and language.base and not found else None
    return _scripts_for(alphabet_of(record)["letters"], language) if record else found


def _scripts_for(letters: str, language: Language) -> Scripts | None:
    european = NETWORKS / "european.toml"  # first, since every network knows a to z for foreign names
    paths = sorted(NETWORKS.glob("*.toml"), key=lambda path: (path != european, path))
    found = next((scripts for scripts in map(Scripts.read, paths) if scripts.knows(letters)), None)
    if found:
        return found
    used = set(letters) & set(language.lower("".join(published_words(language.base))))
    if len(used) < _USED_LETTERS * len(letters):
        return None
    return next((scripts for scripts in map(Scripts.read, paths) if scripts.knows(used)), None)

"""A language: everything that differs between languages, read from one TOML file."""

import dataclasses
import re
import tomllib
import unicodedata
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, TypeVar

from tickerasr.errors import TickerAsrError
from tickerasr.files import Legacy, read_lines

LANGUAGES = Path(__file__).parent / "languages"
T = TypeVar("T")


@dataclass(frozen=True)
class Numbers:
    """How numbers are written and said.

    A "rule" is the name of a CLDR spell-out rule set. For a form that CLDR lacks, `name:x` makes x the last letter.
    """

    locale: str = ""
    cardinal: str = "spellout-numbering"
    ordinal: str = ""
    year: str = ""  # the rule for a bare number from 1100 to 2099
    day: str = ""  # the rule for a day of the month
    decimal_mark: str = ","
    decimal_word: str = ""
    decimal_digits: bool = False  # say a fraction digit by digit
    minus: str = ""
    ordinal_dot: bool = False  # "3." is "third"
    month_first: bool = False
    slavic_plurals: bool = False
    months: list[str] = field(default_factory=list)
    date: str = "{day} {month} {year}"
    suffixes: dict[str, str] = field(default_factory=dict)  # letters after a number -> its rule
    years_before: dict[str, str] = field(default_factory=dict)  # the word after a year -> the year's rule
    units: dict[str, list[str]] = field(default_factory=dict)  # sign -> its forms, "{}" being the number
    replace: dict[str, str] = field(default_factory=dict)  # where announcers differ from CLDR
    cardinal_variants: list[str] = field(default_factory=list)  # rules for the other ways in which a number is said
    ordinal_variants: list[str] = field(default_factory=list)
    variants: dict[str, list[str]] = field(default_factory=dict)  # number word -> others that are said for it


@dataclass(frozen=True)
class Language:
    path: Path
    name: str
    letters: str
    digraphs: list[str] = field(default_factory=list)
    capitals: dict[str, str] = field(default_factory=dict)  # where lowering isn't Unicode's default
    other_script: dict[str, str] = field(default_factory=dict)
    respell: dict[str, str] = field(default_factory=dict)
    sounds: dict[str, str] = field(default_factory=dict)  # foreign letter -> phones
    typed: dict[str, str] = field(default_factory=dict)  # what people type for a letter that their keyboard lacks
    suffixes: str = ""  # grammatical endings, with spaces between
    alternations: dict[str, str] = field(default_factory=dict)  # letters in one dialect -> those in the other
    variants: dict[str, list[str]] = field(default_factory=dict)  # word -> its forms in other dialects
    apostrophe: str = "drop"  # or "keep", or "split"
    extra_glyphs: str = ""
    quotes: str = "“”"  # opening and closing, as print has them
    codepages: list[str] = field(default_factory=list)
    wordlist: str = ""
    voice: str = ""
    tesseract: str = ""
    symbols: dict[str, str] = field(default_factory=dict)
    abbreviations: dict[str, str] = field(default_factory=dict)
    numbers: Numbers = field(default_factory=Numbers)

    def __reduce__(self) -> tuple:
        return load_language, (str(self.path),)

    def __hash__(self) -> int:
        return hash(self.path)

    @property
    def code(self) -> str:
        return self.path.stem

    @cached_property
    def legacy(self) -> Legacy:
        letters = self.letters + "".join([*self.other_script, *self.respell]) + self.extra_glyphs
        return Legacy(tuple(self.codepages), letters + self.upper(letters))

    @cached_property
    def _tables(self) -> tuple[dict, dict, dict]:
        small = {letter: capital for capital, letter in self.capitals.items()}
        return str.maketrans(self.capitals), str.maketrans(small), str.maketrans(self.other_script | self.respell)

    def lower(self, text: str) -> str:
        return (text.translate(self._tables[0]) if self.capitals else text).lower()

    def upper(self, text: str) -> str:
        return text.translate(self._tables[1]).upper()

    def capitalise(self, text: str) -> str:
        return self.upper(text[:1]) + text[1:]

    def fold(self, text: str) -> str:
        """Lower case, in the language's main script and standard letters."""
        return self.lower(text).translate(self._tables[2])

    def in_other_script(self, text: str) -> str:
        """Lower-case text, from the main script into the other."""
        back = {main: other for other, main in self.other_script.items()}
        return "".join(back.get(unit, unit) for unit in self.graphemes(text))

    def graphemes(self, word: str) -> list[str]:
        """A word's letters, each digraph being one."""
        return self._units.findall(word)

    @property
    def phones(self) -> list[str]:
        return sorted({*self.letters, *self.digraphs} - set(self.sounds))

    @cached_property
    def _units(self) -> re.Pattern[str]:
        return re.compile("|".join([*map(re.escape, sorted(self.digraphs, key=len, reverse=True)), "."]))

    def pronounce(self, word: str) -> tuple[str, ...]:
        """A word's phones from its spelling. None at all if it has a letter from an unknown script."""
        phones: list[str] = []
        for unit in self.graphemes(word.replace("'", "").replace("-", "")):
            if unit not in self.sounds and unit not in self.letters and unit not in self.digraphs:
                unit = unicodedata.normalize("NFD", unit)[0]
                if unit not in self.sounds and unit not in self.letters:
                    return ()
            phones += self.sounds.get(unit, unit).split()
        return tuple(phones)


@lru_cache
def load_language(name: str) -> Language:
    """The language with this code, or the one in this .toml file."""
    path = Path(name).absolute() if name.lower().endswith(".toml") else LANGUAGES / f"{name.lower()}.toml"
    if not path.is_file():
        known = ", ".join(sorted(file.stem for file in LANGUAGES.glob("*.toml")))
        raise TickerAsrError(f"--lang {name}: no such language. Choose from {known}, or give your own .toml file.")
    try:
        values = tomllib.loads("\n".join(read_lines(path)))
    except tomllib.TOMLDecodeError as error:
        raise TickerAsrError(f"{path}: is not valid TOML: {error}. See docs/extending.md.") from None
    numbers = _record(Numbers, values.pop("numbers", {}), path)
    language = _record(Language, values | {"path": path, "numbers": numbers}, path)
    if not language.letters:
        raise TickerAsrError(f"{path}: `letters` is empty. List the alphabet in lower case.")
    if any(len(key) != 1 for key in (*language.capitals, *language.other_script, *language.respell)):
        raise TickerAsrError(f"{path}: the keys of capitals, other_script and respell must be single letters.")
    if unknown := {phone for phones in language.sounds.values() for phone in phones.split()} - set(language.phones):
        raise TickerAsrError(f"{path}: [sounds] uses {min(unknown)}, which is not among the letters or digraphs.")
    return language


def _record(kind: type[T], values: dict[str, Any], path: Path) -> T:
    fields = {item.name: item for item in dataclasses.fields(kind)}  # type: ignore[arg-type]
    for key, value in values.items():
        if key not in fields:
            raise TickerAsrError(f"{path}: unknown key {key}. Known keys: {', '.join(fields)}.")
        wanted = getattr(fields[key].type, "__origin__", fields[key].type)
        if not isinstance(value, wanted):  # type: ignore[arg-type]
            raise TickerAsrError(f"{path}: {key} has the wrong type. See docs/extending.md.")
    try:
        return kind(**values)
    except TypeError:
        raise TickerAsrError(f"{path}: a language needs at least `name` and `letters`.") from None

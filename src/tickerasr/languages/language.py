"""A language: everything that differs between languages, read from one TOML file."""

import dataclasses
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, TypeVar

import regex

from tickerasr.errors import TickerAsrError
from tickerasr.languages.alphabets.sounds import rough_sounds
from tickerasr.languages.alphabets.unicode_scripts import script_of
from tickerasr.languages.language_files import cached_copy, completed, file_for, read_values
from tickerasr.languages.numbers.style import Numbers
from tickerasr.languages.published.letters import MANY_LETTERS
from tickerasr.spacing import IDEOGRAPH

T = TypeVar("T")
# The vowel marks of Hebrew and Arabic, which most text leaves out, and the stroke that lengthens an Arabic word.
OPTIONAL_MARKS = re.compile("[\u0591-\u05bd\u05bf\u05c1\u05c2\u05c4\u05c5\u05c7\u0640\u064b-\u065f\u0670\u06d6-\u06ed]")
_VOWEL = re.compile("[aeiouyáéíóúüăâîıöаеёиоуыэюя]")
_LONGEST_ABBREVIATION = 5  # letters
_UNLIKELY = 0.1  # the probability of spelling out one that opens with a vowel
_SMALL_OR_MARK = ("Ll", "Lo", "Lm", "Mn", "Mc")  # Unicode's categories
_APOSTROPHES = ("drop", "keep", "split")
_PLACES = ("start", "inside", "end")  # in a word
_NEVER_LETTERS = "<>"  # which mark a word as none of the language's
_CONSONANT = regex.compile(r"\p{InSC=Consonant}")
_REPLACES_VOWEL = regex.compile(r"\p{InSC=Nukta}?[\p{InSC=Vowel_Dependent}\p{InSC=Virama}]")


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
    wordlist: str = ""
    voice: str = ""
    tesseract: str = ""
    symbols: dict[str, str] = field(default_factory=dict)
    abbreviations: dict[str, str] = field(default_factory=dict)
    numbers: Numbers = field(default_factory=Numbers)
    base: str = ""  # the code of the language that fills in what the file leaves out
    complete: bool = False  # it has been filled in already
    inherent_vowel: str = ""  # in an abugida: what follows a consonant that has no other
    letter_names: str = ""  # in the order of the letters, with spaces between
    written: dict[str, str] = field(default_factory=dict)  # patterns to rewrite before numbers are spelled
    spoken: dict[str, str] = field(default_factory=dict)  # and after
    glottal: list[str] = field(default_factory=list)  # the places in a word where the apostrophe is a letter
    signs: dict[str, list[str]] = field(default_factory=dict)  # the edges of words at which a sign is a letter too
    sound_out: bool = False  # a stray letter is said like the nearest ones, and doesn't cost its word
    guessed_letters: bool = False  # none are published, and none have been learnt from text yet

    def __reduce__(self) -> tuple:
        return load_language, (str(self.path),)

    def __hash__(self) -> int:
        return hash(self.path)

    @property
    def code(self) -> str:
        return self.path.stem

    @cached_property
    def written_letters(self) -> str:
        """All that its texts may have, in either case and either script."""
        letters = self.letters + "".join([*self.other_script, *self.respell]) + self.extra_glyphs
        return letters + self.upper(letters)

    @cached_property
    def _tables(self) -> tuple[dict, dict, dict]:
        small = {letter: capital for capital, letter in self.capitals.items()}
        single = {letter: other for letter, other in (self.other_script | self.respell).items() if len(letter) == 1}
        return str.maketrans(self.capitals), str.maketrans(small), str.maketrans(single)

    @cached_property
    def is_right_to_left(self) -> bool:
        return any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in self.letters)

    @property
    def has_many_letters(self) -> bool:
        return len(self.letters) > MANY_LETTERS

    def lower(self, text: str) -> str:
        return (text.translate(self._tables[0]) if self.capitals else text).lower()

    def upper(self, text: str) -> str:
        return text.translate(self._tables[1]).upper()

    def capitalise(self, text: str) -> str:
        has_initials = text[:1].title() != text[:1]  # Georgian has capitals, but only for whole lines
        return self.upper(text[:1]) + text[1:] if has_initials else text

    def fold(self, text: str) -> str:
        """Lower case, in the language's main script and standard letters, and without optional marks."""
        if self.is_right_to_left:
            text = OPTIONAL_MARKS.sub(lambda mark: mark[0] if mark[0] in self.letters else "", text)
        for sequence in self._sequences:
            text = text.replace(sequence, self.respell[sequence])
        return self.lower(text).translate(self._tables[2])

    @cached_property
    def _sequences(self) -> list[str]:
        return [key for key in self.respell if len(key) > 1]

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
        """A word's phones from its spelling. None at all if it is in an unknown script.

        One letter of such a script is enough for that, unless the language is to `sound_out` strays.
        """
        phones: list[str] = []
        has_own_letter = False
        word = (word if self.glottal else word.replace("'", "")).replace("-", "")
        for match in self._units.finditer(word):
            unit = match[0]
            if unit not in self.sounds and unit not in self.letters and unit not in self.digraphs:
                unit = unicodedata.normalize("NFKD", unit)[0]
                if unit not in self.sounds and unit not in self.letters:
                    if not self._sounds_out(unit):
                        return ()
                    phones += self._nearest_phones(match[0])
                    has_own_letter |= script_of(unit) == script_of(self.letters[0])
                    continue
            has_own_letter = True
            phones += self.sounds.get(unit, unit).split()
            if self.inherent_vowel and _CONSONANT.match(unit) and not _REPLACES_VOWEL.match(word, match.end()):
                phones.append(self.inherent_vowel)
        return tuple(phones) if has_own_letter else ()

    def _sounds_out(self, stray: str) -> bool:
        return self.sound_out and unicodedata.category(stray) in _SMALL_OR_MARK and not IDEOGRAPH.match(stray)

    def _nearest_phones(self, stray: str) -> list[str]:
        """By way of Latin letters, which a built language has phones for."""
        latin = [each for each in "".join(rough_sounds(stray)) if each in self.sounds or each in self.letters]
        return [phone for each in latin for phone in self.sounds.get(each, each).split()]

    def pronunciations(self, word: str) -> dict[tuple[str, ...], float]:
        """From its spelling, each with its probability. What may be an abbreviation is also said letter by letter."""
        phones = self.pronounce(word)
        found = {phones: 1.0} if phones else {}
        names = dict(zip(self.letters, self.letter_names.split(), strict=False))
        if 2 <= len(word) <= _LONGEST_ABBREVIATION and names.keys() >= set(word):
            vowels = [bool(_VOWEL.match(letter)) for letter in word]
            if not any(vowels[1:]):
                spelled = tuple(phone for letter in word for phone in self.pronounce(names[letter]))
                found.setdefault(spelled, _UNLIKELY if vowels[0] else 1.0)
        return found


@lru_cache
def load_language(name: str) -> Language:
    """The language with this code, or the one in this .toml file."""
    path = Path(name).absolute() if name.lower().endswith(".toml") else file_for(name)
    if not path.is_file():
        raise TickerAsrError(f"--lang {name}: no such file. Check the path.")
    values = read_values(path)
    whole = completed(values, path)
    if whole is None:
        return _checked(values, path)
    _checked(whole, path)  # so that an error names the user's file
    return _checked(whole, cached_copy(whole, path.name))


def _checked(values: dict[str, Any], path: Path) -> Language:
    if not isinstance(values.get("numbers", {}), dict):
        raise TickerAsrError(f"{path}: numbers has the wrong type. See docs/languages.md.")
    values = {key: value for key, value in values.items() if key != "codepages"}  # which stored models have
    if "'" in str(values.get("letters")):
        values = {"glottal": list(_PLACES), "apostrophe": "keep"} | values
    numbers = _record(Numbers, values.get("numbers", {}), path)
    language = _record(Language, values | {"path": path, "numbers": numbers}, path)
    if not language.letters:
        raise TickerAsrError(f"{path}: `letters` is empty. List the alphabet in lower case.")
    if any(len(key) != 1 for key in (*language.capitals, *language.other_script)):
        raise TickerAsrError(f"{path}: the keys of capitals and other_script must be single letters.")
    if language.apostrophe not in _APOSTROPHES:
        raise TickerAsrError(f"{path}: apostrophe is {language.apostrophe!r}. Write one of {', '.join(_APOSTROPHES)}.")
    if language.letter_names and len(language.letter_names.split()) != len(language.letters):
        raise TickerAsrError(f"{path}: letter_names must have a name for each of the letters, in their order.")
    if language.glottal and ("'" not in language.letters or any(place not in _PLACES for place in language.glottal)):
        raise TickerAsrError(f"{path}: glottal takes {', '.join(_PLACES)}, and needs ' among the letters. Correct it.")
    if set(language.letters) & set(_NEVER_LETTERS):
        raise TickerAsrError(f"{path}: `letters` has < or >, which mark tags such as <unk>. Use another sign.")
    for sign, edges in language.signs.items():
        if len(sign) != 1 or sign not in language.letters or not isinstance(edges, list) or set(edges) - set(_PLACES):
            raise TickerAsrError(
                f"{path}: signs takes one of the letters, and a list of start and end. Correct {sign}."
            )
    used = {phone for phones in (*language.sounds.values(), language.inherent_vowel) for phone in phones.split()}
    unknown = used - set(language.phones)
    if unknown:
        raise TickerAsrError(f"{path}: [sounds] uses {min(unknown)}, which is not among the letters or digraphs.")
    patterns: tuple[Iterable[str], ...] = (
        language.written,
        language.spoken,
        numbers.replace,
        numbers.before,
        numbers.scales,
        *numbers.rules.values(),
    )
    for pattern in (pattern for table in patterns for pattern in table):
        try:
            regex.compile(pattern)
        except regex.error as error:
            raise TickerAsrError(f"{path}: {pattern!r} is not a regular expression ({error}). Correct it.") from None
    return language


def _record(kind: type[T], values: dict[str, Any], path: Path) -> T:
    fields = {item.name: item for item in dataclasses.fields(kind)}  # type: ignore[arg-type]
    for key, value in values.items():
        if key not in fields:
            raise TickerAsrError(f"{path}: unknown key {key}. Known keys: {', '.join(fields)}.")
        wanted = getattr(fields[key].type, "__origin__", fields[key].type)
        if not isinstance(value, wanted):  # type: ignore[arg-type]
            raise TickerAsrError(f"{path}: {key} has the wrong type. See docs/languages.md.")
    try:
        return kind(**values)
    except TypeError:
        raise TickerAsrError(f"{path}: a language needs at least `name` and `letters`.") from None

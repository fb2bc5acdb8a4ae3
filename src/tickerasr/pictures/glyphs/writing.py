"""From text to the glyphs that show it, left to right, and back.

A glyph is named by the Unicode text that it stands for, so the names need only be put in order and run together.
A letter that is joined to a neighbour has a zero-width joiner on that side. What joins, and which vowel signs are drawn
before their consonants, is Unicode's own data. A script's file adds the rest.
"""

import itertools
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import regex

from tickerasr.pictures.glyphs.direction import levels_of, mirrored, turned
from tickerasr.pictures.glyphs.marks import with_their_marks

JOINER = "\u200d"
NON_JOINER = "\u200c"
_JOINS_NEXT = regex.compile(r"[\p{jt=D}\p{jt=C}]")
_JOINS_LAST = regex.compile(r"[\p{jt=D}\p{jt=R}\p{jt=C}]")
_TRANSPARENT = regex.compile(r"\p{jt=T}")
_CONSONANT = regex.compile(r"\p{InSC=Consonant}")
_STACKER = r"\p{InSC=Invisible_Stacker}"  # which sets the next consonant under the last
_LEFT_SIGN = regex.compile(r"\p{InPC=Left}")
_TWO_PART_SIGN = regex.compile(r"\p{InPC=Left_And_Right}")
SYLLABLE = regex.compile(rf"\X(?:\p{{M}}|(?<={_STACKER})\X)*")
# Of glyphs as they are drawn, by their kinds: b goes before its consonants, h is a half form, c a consonant,
# v a virama, s a subjoined consonant, m any other sign, and r the reph.
_DRAWN_SYLLABLE = regex.compile("(b*)((?:h|cv)*c|h+)(s*)(m*)(r?)")


class Glyph(NamedTuple):
    name: str
    characters: range  # of the text
    syllable: range


@dataclass(frozen=True, eq=False)
class Writing:
    """The default is that of an alphabet. With no `virama`, a syllable's glyphs keep the order of its text."""

    letter: str = "a"  # any of the script
    ligatures: Sequence[str] = ()
    virama: str = ""
    subjoined: str = ""  # consonants that, after a virama, become a sign on the one before
    before: Sequence[str] = ()  # those of these signs that are drawn on its left
    reph: str = ""  # a syllable's first consonant and its virama, where they become a sign
    reph_is_last: bool = False  # drawn after the syllable's vowel sign, not before
    unread: str = ""  # characters that may be drawn but are not text, such as a stroke that lengthens a word
    spellings: dict[str, str] = field(default_factory=dict)  # older encodings, with today's

    @cached_property
    def is_right_to_left(self) -> bool:
        return unicodedata.bidirectional(self.letter) in ("R", "AL")

    @property
    def is_plain(self) -> bool:
        return self.letter.isascii()

    def prepared(self, text: str) -> str:
        """In one encoding, and with each vowel sign that is drawn on both sides of its consonants as two."""
        text = unicodedata.normalize("NFC", text)
        for old, new in self.spellings.items():
            text = text.replace(old, new)
        return _TWO_PART_SIGN.sub(lambda sign: unicodedata.normalize("NFD", sign[0]), text)

    def names(self, characters: Iterable[str]) -> list[str]:
        """Of all the glyphs that text in these characters can have."""
        have = set(self.prepared("\0".join(characters))) - {"\0", JOINER, NON_JOINER, *self.unread}
        signs = [self.reph, *(self.virama + consonant for consonant in self.subjoined)]
        wholes = [*have, *(name for name in (*self.ligatures, *signs) if name and have.issuperset(name))]
        stackers = [each for each in have if regex.match(_STACKER, each)]
        wholes += [stacker + each for stacker in stackers for each in have if _CONSONANT.match(each)]
        halves = [name + self.virama for name in wholes if self._has_half_form(name) and self.virama in have]
        return sorted({form for name in (*wholes, *halves) for form in _forms(name)})

    def drawn(self, text: str) -> list[str]:
        """The names of a line's glyphs, from left to right."""
        if self.is_plain:
            return with_their_marks(text)
        names = [name for part in regex.split("( )", text) for name in self._drawn_word(part)]
        return [name for _, name in self.reading_order(names)] if self.is_right_to_left else names

    @lru_cache(maxsize=1 << 16)  # noqa: B019
    def _drawn_word(self, word: str) -> list[str]:
        return [glyph.name for glyph in self._unturned(self.prepared(word), None)]

    def glyphs(self, text: str, lefts: Sequence[float | None] | None = None) -> list[Glyph]:
        """Those of `prepared` text, from left to right. `lefts` are those of the characters that open a glyph."""
        found = self._unturned(text, lefts)
        if not self.is_right_to_left:
            return found
        return [found[at]._replace(name=name) for at, name in self.reading_order([glyph.name for glyph in found])]

    def _unturned(self, text: str, lefts: Sequence[float | None] | None) -> list[Glyph]:
        syllables = [range(*match.span()) for match in SYLLABLE.finditer(text) for _ in match[0]]
        found = [
            Glyph(_joined(text, match.start(), match.end()), range(*match.span()), syllables[match.start()])
            for match in self._glyph.finditer(text)
            if match[0] not in self.unread + JOINER + NON_JOINER
        ]
        groups = itertools.groupby(found, lambda glyph: glyph.syllable)
        return [glyph for _, group in groups for glyph in self._arranged(list(group), lefts)]

    def reading_order(self, names: Sequence[str]) -> list[tuple[int, str]]:
        """Each glyph of a line as it is drawn, in the order of the text: its place, and its name there."""
        if self.is_right_to_left:
            levels = levels_of(names, self.letter)
            return [(at, mirrored(names[at], levels[at])) for at in turned(levels)]
        order = list(range(len(names)))
        for match in _DRAWN_SYLLABLE.finditer("".join(map(self._kind, names)) if self.virama else ""):
            before, consonants, subjoined, signs, reph = (list(range(*match.span(part))) for part in range(1, 6))
            vowels = [at for at in before if names[at] not in self.before]
            others = [at for at in before if names[at] in self.before]
            order[match.start() : match.end()] = reph + consonants + others + subjoined + vowels + signs
        return [(at, names[at]) for at in order]

    def spelled(self, names: Sequence[str]) -> str:
        """A word in NFC, from its glyphs in the order of reading."""
        text = ""
        last = ""  # the last glyph that is no mark
        for name in names:
            if last and _JOINS_NEXT.match(last[-1]) and JOINER not in (last[-1], name[0]) and _JOINS_LAST.match(name):
                text += NON_JOINER
            if self.reph and last + name[0] == self.reph and len(name) > 1:
                text += JOINER  # or the two would make a reph
            text += name.strip(JOINER)
            last = last if _TRANSPARENT.match(name) and not self.virama else name
        return unicodedata.normalize("NFC", text)

    def word(self, letters: Sequence[str]) -> str:
        """From the glyphs of letters alone, as they are drawn."""
        if self.is_plain:
            return "".join(letters)
        return self.spelled(letters[::-1] if self.is_right_to_left else [n for _, n in self.reading_order(letters)])

    @cached_property
    def _glyph(self) -> regex.Pattern[str]:
        wholes = sorted(map(regex.escape, self.ligatures), key=len, reverse=True)
        if not self.virama:
            return regex.compile("|".join([*wholes, _STACKER + _CONSONANT.pattern, "."]))
        consonant = _CONSONANT.pattern
        subjoined = f"[{self.subjoined}]"
        reph = [f"{self.reph}(?={consonant})"] if self.reph else []
        bases = "|".join([*filter(self._has_half_form, self.ligatures), consonant])
        # A virama that no consonant follows is always seen, so it is a glyph of its own.
        half = f"(?!{self.reph or '(?!)'})(?:{bases}){self.virama}(?!{subjoined})(?=[{JOINER}{NON_JOINER}]?{consonant})"
        conjuncts = [name for name in wholes if self.virama in name]
        return regex.compile("|".join([*reph, self.virama + subjoined, *conjuncts, half, *wholes, "."]))

    def _has_half_form(self, name: str) -> bool:
        return bool(self.virama and _CONSONANT.match(name)) and self.virama not in name

    def _kind(self, name: str) -> str:
        if name in self.before or _LEFT_SIGN.match(name):
            return "b"
        if name == self.reph:
            return "r"
        if name[0] == self.virama:
            return "v" if name == self.virama else "s"
        if _CONSONANT.match(name):
            return "h" if name[-1] == self.virama else "c"
        return "m" if is_mark(name) else "o"

    def _arranged(self, syllable: list[Glyph], lefts: Sequence[float | None] | None) -> list[Glyph]:
        if not self.virama or len(syllable) == 1:
            return syllable
        result = [glyph for glyph in syllable if self._kind(glyph.name) not in "br"]
        if syllable[0].name == self.reph:
            consonants = sum(self._kind(glyph.name) != "m" for glyph in result)
            result.insert(len(result) if self.reph_is_last else consonants, syllable[0])
        for sign in (glyph for glyph in syllable if self._kind(glyph.name) == "b"):
            result.insert(_passed(result, sign, lefts) if lefts else 0, sign)
        return result


PLAIN = Writing()


def is_mark(name: str) -> bool:
    return unicodedata.category(name[0]).startswith("M")


@cache
def is_letter(name: str) -> bool:
    """Whether a glyph is part of a word."""
    return all(unicodedata.category(character)[0] in "LM" for character in name.strip(JOINER))


def _passed(glyphs: Sequence[Glyph], sign: Glyph, lefts: Sequence[float | None]) -> int:
    """How many of a syllable's glyphs lie left of a sign. Where a font has no conjunct, it draws a virama instead, and
    the sign comes after that."""
    left = lefts[sign.characters.start]
    owns = [(at, own) for at, glyph in enumerate(glyphs) if (own := lefts[glyph.characters.start]) is not None]
    if left is None or not owns or owns[0][1] >= left:
        return 0
    return next((at for at, own in owns if own >= left), 0)


def _forms(name: str) -> list[str]:
    befores = ("", JOINER) if _JOINS_LAST.match(name[0]) else ("",)
    afters = ("", JOINER) if _JOINS_NEXT.match(name[-1]) else ("",)
    return [before + name + after for before in befores for after in afters]


def _joined(text: str, start: int, end: int) -> str:
    """A glyph's text, with a joiner on each side on which it is joined."""
    if not _JOINS_LAST.match(text[start]):
        return text[start:end]
    last = next((c for c in reversed(text[:start]) if not _TRANSPARENT.match(c)), " ")
    following = next((c for c in text[end:] if not _TRANSPARENT.match(c)), " ")
    joins_next = _JOINS_NEXT.match(text[end - 1]) and _JOINS_LAST.match(following)
    return (JOINER if _JOINS_NEXT.match(last) else "") + text[start:end] + (JOINER if joins_next else "")

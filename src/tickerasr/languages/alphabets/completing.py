"""Completing the alphabet of a built language from the letters that a text uses."""

import contextlib
import unicodedata
from dataclasses import dataclass
from typing import Any

import regex

from tickerasr.languages.alphabets.letter_use import LetterUse
from tickerasr.languages.alphabets.signs import JOINERS
from tickerasr.languages.alphabets.unicode_scripts import letters_of
from tickerasr.languages.published.letters import (
    APOSTROPHE_LETTERS,
    OPTIONAL_MARK,
    TURKIC_CAPITALS,
    VIRAMA,
    inherent_vowel,
    letter_sounds,
    respellings,
    sample_of,
)

_NEVER_A_LETTER = regex.compile(r"[\u0640\u0591-\u05c7\u06d6-\u06ed\u20d0-\u20ff\p{Variation_Selector}]")
_STRESS_MARKS = "\u0300\u0301"  # in Cyrillic and Greek
_NUKTA = regex.compile(r"\p{InSC=Nukta}")
_VOWELLED = 0.1  # of the letters are vowel marks, in a language whose spelling needs them
# Languages with no word list whose apostrophe stands for what is not said.
_ELISION = """
af an ast bci bm br cy dyu eo et eu fon fur fy ga gd gl gsw gv ht ig kg kmb kw la lb lg lij lmo ln mg mt nap nds nn
pap pms rm rn rw sc scn sq umb vec wa
"""
_SAME_SOUND = ((" VOWEL SIGN ", " LETTER "), (" LETTER FINAL ", " LETTER "), (" FINAL SIGMA", " SIGMA"))


@dataclass(frozen=True)
class Spelling:
    """What a text is spelled with."""

    letters: frozenset[str] = frozenset()
    marked: frozenset[str] = frozenset()  # letters with combining marks, each of which is one phone
    glottal: frozenset[str] = frozenset()  # where in a word the apostrophe is a letter

    def __or__(self, other: "Spelling") -> "Spelling":
        return Spelling(self.letters | other.letters, self.marked | other.marked, self.glottal | other.glottal)


def spelling_of(use: LetterUse, fewest: float, values: dict[str, Any], record: Any) -> Spelling:
    """What occurs `fewest` times at least, and is part of the spelling of the language with these values."""
    common = {letter for letter, count in use.letters.items() if count >= fewest}
    letters = {letter for letter in common if not _NEVER_A_LETTER.match(letter)}
    if not _needs_vowel_marks(use, values, record):
        letters = {letter for letter in letters if not OPTIONAL_MARK.match(letter)}
    if record.script in ("Cyrl", "Grek") and not values.get("guessed_letters"):
        letters -= set(_STRESS_MARKS)
    marked = {each for each, count in use.marked.items() if count >= fewest and letters.issuperset(each)}
    if values.get("voice"):  # which says the consonants of an abugida
        marked = {each for each in marked if not _NUKTA.search(each)}
    edges = use.apostrophe_edges(fewest)
    is_glottal = values.get("glottal") or edges or max(use.inner_apostrophes, use.apostrophe_letters) >= fewest
    glottal = {"inside", *edges} if is_glottal and may_be_glottal(values, record) else set()
    return Spelling(frozenset(letters), frozenset(marked), frozenset(glottal))


def may_be_glottal(values: dict[str, Any], record: Any) -> bool:
    """The languages that have word lists use the apostrophe for elision, or before endings."""
    return values["apostrophe"] == "keep" and not values.get("wordlist") and record.language not in _ELISION.split()


def _needs_vowel_marks(use: LetterUse, values: dict[str, Any], record: Any) -> bool:
    """As Kashmiri does. In Arabic itself, and in Persian or Urdu, they are optional however many a text has."""
    from tickerasr.languages.published.codes import relatives  # slow to import

    marks = sum(count for letter, count in use.letters.items() if OPTIONAL_MARK.match(letter))
    is_known = values.get("wordlist") or values.get("voice") or "ar" in relatives(record.language)
    return marks >= _VOWELLED * use.letters.total() and not is_known


def with_spelling(values: dict[str, Any], spelling: Spelling, record: Any, *, only: bool = False) -> dict[str, Any]:
    """A language file's values, with phones for all of the spelling, or for `only` that. Unchanged if it has them."""
    old = [letter for letter in values["letters"] if letter != "'"]
    old_digraphs = values.get("digraphs", [])
    glottal = spelling.glottal.union(values.get("glottal", ()))
    is_covered = spelling.letters <= set(old) and spelling.marked <= set(old_digraphs)
    if is_covered and glottal == set(values.get("glottal", ())) and not only:
        return values
    kept = [] if only else old
    own = letters_of(record.script)
    vowel = inherent_vowel(own)
    added = spelling.letters | {twin for letter in spelling.letters - set(kept) for twin in _twins(letter)}
    if vowel:
        added |= {vowel, *VIRAMA.findall(own)}
    # Readers take the script from the first letter.
    letters = "".join(kept + sorted(added - set(kept), key=lambda letter: (letter not in own, letter)))
    digraphs = dict.fromkeys([*old_digraphs, *sorted(spelling.marked)])
    respell = respellings(letters, APOSTROPHE_LETTERS) | values.get("respell", {})
    changed = {
        "letters": f"{letters}'" if glottal else letters,
        "digraphs": [digraph for digraph in digraphs if set(digraph) <= set(letters)],
        "capitals": TURKIC_CAPITALS if "ı" in letters and record.script == "Latn" else {},
        "respell": {typed: letter for typed, letter in respell.items() if typed not in letters},
        "sounds": letter_sounds(letters, record.script, sample_of(record)),
        "inherent_vowel": vowel,
        "extra_glyphs": "".join(glyph for glyph in values.get("extra_glyphs", "") if glyph not in letters),
        "glottal": sorted(glottal),
        "guessed_letters": values.get("guessed_letters") and not only,
        "sound_out": True,
    }
    if changed["guessed_letters"]:  # which of two like letters is the language's own is not known yet
        changed["respell"] = values.get("respell") or dict.fromkeys(APOSTROPHE_LETTERS, "'")
    return {key: value for key, value in (values | changed).items() if value}


def with_signs(values: dict[str, Any], signs: dict[str, list[str]]) -> dict[str, Any]:
    """A language file's values, with these signs among the letters. A joiner has no sound."""
    new = {sign: edges for sign, edges in signs.items() if sign not in (*values["letters"], *values.get("respell", {}))}
    if not new:
        return values
    changed = {
        "letters": values["letters"] + "".join(new),
        "signs": values.get("signs", {}) | {sign: edges for sign, edges in new.items() if not sign.isalpha()},
        "sounds": values.get("sounds", {}) | {sign: "" for sign in new if sign in JOINERS},
    }
    return values | {key: value for key, value in changed.items() if value}


def _twins(letter: str) -> list[str]:
    """The other letters for the same phone: a vowel and its sign, or a letter and its form at the end of a word."""
    name = unicodedata.name(letter, "")
    twins = []
    for one, other in (*_SAME_SOUND, *(pair[::-1] for pair in _SAME_SOUND)):
        if one in name:
            with contextlib.suppress(KeyError):
                twins.append(unicodedata.lookup(name.replace(one, other)))
    return twins

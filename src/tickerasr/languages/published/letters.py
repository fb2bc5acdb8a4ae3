"""A published alphabet as a language file has it: the letters, and what each is as a phone."""

import string
import unicodedata
from typing import Any

import regex

from tickerasr.languages.alphabets.sounds import rough_sounds

_EXEMPLAR = regex.compile(r"\{([^}]*)\}|(\S)-(\S)|(\S)")
APOSTROPHE_LETTERS = "ʻʼʽ"  # letters to Unicode, but drawn and typed as apostrophes
_TONE_MARK = regex.compile("[\u0300-\u036f]")
OPTIONAL_MARK = regex.compile("[\u0591-\u05c7\u0640\u064b-\u065f\u0670\u06d6-\u06ed]")
_SILENT_SIGN = regex.compile(
    r"[\p{InSC=Virama}\p{InSC=Nukta}\p{InSC=Invisible_Stacker}\p{InSC=Pure_Killer}\u200c\u200d]"
)
VIRAMA = regex.compile(r"\p{InSC=Virama}")
# What a language says for a Latin letter whose sound it has no letter for, in order of preference.
_STAND_INS = {
    "a": "' e", "b": "v p", "c": "k", "d": "t", "e": "i y a", "f": "ph p v", "g": "gh k", "h": "kh", "i": "y e",
    "j": "dzh zh y z i", "k": "q c kh", "l": "r", "o": "u w v a", "p": "b f", "q": "k", "r": "l", "s": "sh", "t": "d",
    "u": "w v o y", "v": "w f b", "w": "v u o", "x": "k", "y": "i j", "z": "s j",
}  # fmt: skip
_ABJAD_VOWELS = {"a": "اא", "e": "یيי", "i": "یيי", "y": "یيי", "o": "وו", "u": "وו", "w": "وו"}
# Letters that keyboards of a neighbouring language put for a language's own.
_TYPED_FOR = {"ي": "ی", "ى": "ی", "ك": "ک", "ی": "ي", "ک": "ك", "ۀ": "ه", "ş": "ș", "ţ": "ț", "ș": "ş", "ൌ": "ൗ"}
_OLD_CHILLUS = {"ണ്\u200d": "ൺ", "ന്\u200d": "ൻ", "ര്\u200d": "ർ", "ല്\u200d": "ൽ", "ള്\u200d": "ൾ", "ക്\u200d": "ൿ"}
TURKIC_CAPITALS = {"I": "ı", "İ": "i"}
MANY_LETTERS = 200  # an alphabet with more is one of syllables or ideographs


def alphabet_of(record: Any) -> dict[str, Any]:
    """The keys of a language file that follow from a record of Google Fonts'."""
    is_turkic = "ı" in record.exemplar_chars.base and record.script == "Latn"
    units = [_lower(unit, is_turkic) for unit in _units(record.exemplar_chars.base)]
    signs = [unit for unit in _units(record.exemplar_chars.marks) if not _TONE_MARK.match(unit)]
    found = dict.fromkeys("".join(units + signs))
    letters = "".join(c for c in found if _is_letter(c) and c not in APOSTROPHE_LETTERS and not OPTIONAL_MARK.match(c))
    two_part_signs = (unicodedata.normalize("NFC", first + second) for first in signs for second in signs)
    letters += "".join(sorted({sign for sign in two_part_signs if len(sign) == 1} - set(letters)))
    if record.script == "Sinh":  # whose conjuncts are spelled with it
        letters += "\u200d"
    values: dict[str, Any] = {"letters": letters}
    if len(letters) > MANY_LETTERS:
        return values
    pairs = (unit for unit in units if len(unit) > 1 and unit.isalpha() and set(unit) <= set(letters))
    values["digraphs"] = list(dict.fromkeys(pairs))
    values["capitals"] = TURKIC_CAPITALS if is_turkic else {}
    values["respell"] = respellings(letters, "".join(found))
    values["sounds"] = letter_sounds(letters, record.script, sample_of(record))
    values["inherent_vowel"] = inherent_vowel(letters)
    others = "".join(_lower(unit, is_turkic) for unit in _units(record.exemplar_chars.auxiliary))
    extras = (c for c in dict.fromkeys(others) if _is_letter(c) and c not in letters and c not in values["respell"])
    values["extra_glyphs"] = "".join(c for c in extras if not c.isascii() and not OPTIONAL_MARK.match(c))
    values["extra_glyphs"] += "".join(sign for sign in "¿¡" if sign in record.exemplar_chars.punctuation)
    return values


def inherent_vowel(letters: str) -> str:
    vowels = (letter for letter in letters if unicodedata.name(letter, "").endswith(" LETTER A"))
    return next(vowels, "") if VIRAMA.search(letters) else ""


def sample_of(record: Any) -> str:
    return str(record.sample_text.specimen_21 + record.sample_text.specimen_16)


def _units(exemplars: str) -> list[str]:
    units: list[str] = []
    for match in _EXEMPLAR.finditer(exemplars.replace("◌", "")):
        group, first, last, single = match.groups()
        units += map(chr, range(ord(first), ord(last) + 1)) if first else [group or single]
    return [unicodedata.normalize("NFC", unit) for unit in units if unit]


def _lower(text: str, is_turkic: bool) -> str:
    return (text.replace("I", "ı") if is_turkic else text).replace("İ", "i").lower()


def _is_letter(character: str) -> bool:
    return unicodedata.category(character)[0] in "LM"


def respellings(letters: str, published: str) -> dict[str, str]:
    respell = {typed: own for typed, own in _TYPED_FOR.items() if own in letters and typed not in letters}
    respell |= {old: new for old, new in _OLD_CHILLUS.items() if new in letters}
    respell |= {sign: "'" for sign in APOSTROPHE_LETTERS if sign in published}
    joiners = "\u200c\u200d" if VIRAMA.search(letters) else ""
    return respell | {joiner: "" for joiner in joiners if joiner not in letters}


def letter_sounds(letters: str, script: str, sample: str) -> dict[str, str]:
    """Marks that are no sound, letters that sound as others do, and the Latin letters of foreign names."""
    names = {unicodedata.name(letter, ""): letter for letter in letters}
    sounds = {letter: "" for letter in letters if _TONE_MARK.match(letter) or _SILENT_SIGN.match(letter)}
    for name, letter in names.items():
        base = unicodedata.normalize("NFD", letter)[0] if script == "Grek" else ""  # its accents only mark the stress
        same = names.get(name.replace("VOWEL SIGN", "LETTER").replace(" FINAL ", " "), letter)
        other = base if base not in ("", letter) else same
        if other != letter and other in letters:
            sounds[letter] = other
    by_sound: dict[str, str] = {}
    for letter in sorted(letters, key=lambda each: (each == "ة" or not each.isalpha(), -sample.count(each))):
        if letter not in sounds:
            by_sound.setdefault(" ".join(rough_sounds(letter)), letter)
    for latin in (each for each in string.ascii_lowercase if each not in letters):
        vowels = [vowel for vowel in _ABJAD_VOWELS.get(latin, "") if vowel in letters and vowel not in sounds]
        wanted = [" ".join(rough_sounds(sound)) for sound in (latin, *_STAND_INS.get(latin, "").split())]
        near = vowels or [by_sound[sound] for sound in wanted if sound and sound in by_sound]
        if near:
            sounds[latin] = f"{near[0]} {by_sound['s']}" if latin == "x" and "s" in by_sound else near[0]
    return sounds

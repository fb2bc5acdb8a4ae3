"""What a letter of any alphabet roughly sounds like, spelled as an English atlas would."""

import re

from anyascii import anyascii

# Letters whose usual transliteration loses or hides their sound.
_SOUNDS = {
    "sh": "šşșśʃщ",
    "zh": "žźżʒж",
    "ch": "čçćċĉчћ",
    "dzh": "đġĝǧџђ",
    "ts": "țţц",
    "kh": "ħĥх",
    "ny": "ñńňɲњ",
    "ly": "ľљ",
    "ng": "ŋ",
    "y": "йј",
    "i": "ыıіи",
    "e": "əεɛ",
    "w": "ł",
    "ya": "я",
    "yu": "ю",
    "yo": "ё",
}
_BY_LETTER = {letter: sound for sound, letters in _SOUNDS.items() for letter in letters}
_ONE_SOUND = re.compile("dzh|sh|zh|ch|ts|kh|[a-z]")


def rough_sounds(letters: str) -> list[str]:
    """Each sound is a plain letter, or one of sh, zh, ch, dzh, ts and kh."""
    spelled = (_BY_LETTER.get(letter) or anyascii(letter).lower() for letter in letters)
    return [sound for spelling in spelled for sound in _ONE_SOUND.findall(spelling)]

"""The sounds of Chinese characters: Mandarin's from pypinyin, and Cantonese's from ToJyutping. Tones are left out."""

import itertools
import re
from collections.abc import Callable

HAN = re.compile("[々〆\u3400-\u9fff\uf900-\ufaff\U00020000-\U000323af]")
# A syllable's initial, each of its vowels, and its final consonant. Pinyin's v is ü.
_PINYIN = "zh ch sh ng a b c d e f g h i j k l m n o p q r s t u v w x y z"
_JYUTPING = "gw kw ng aa oe eo yu a b c d e f g h i j k l m n o p s t u w z"
_MOST_READINGS = 2  # of a character, of which the first is the commonest
_MOST_WAYS = 4  # of a word


def has_readings(voice: str) -> bool:
    return voice in _READERS


def phones_of(voice: str) -> tuple[str, ...]:
    return tuple(_READERS[voice][0].split())


def readings(word: str, voice: str) -> list[list[str]]:
    """The ways to say a word, the likeliest first. None at all unless every character has one."""
    reader = _READERS[voice][1]
    pattern = re.compile("|".join(phones_of(voice)))
    syllables = [list(dict.fromkeys(reader(character)))[:_MOST_READINGS] for character in word]
    ways = itertools.islice(itertools.product(*syllables), _MOST_WAYS)
    return [[phone for syllable in way for phone in pattern.findall(syllable)] for way in ways]


def _pinyin(character: str) -> list[str]:
    import pypinyin  # which loads its dictionaries

    found = pypinyin.pinyin(character, pypinyin.Style.NORMAL, heteronym=True, errors="ignore")
    return [re.sub("(?<=[jqxy])u", "v", syllable) for each in found for syllable in each]  # which is ü there


def _jyutping(character: str) -> list[str]:
    import ToJyutping

    return [re.sub(r"\d", "", each) for _, found in ToJyutping.get_jyutping_candidates(character) for each in found]


_READERS: dict[str, tuple[str, Callable[[str], list[str]]]] = {
    "cmn": (_PINYIN, _pinyin),
    "yue": (_JYUTPING, _jyutping),
}

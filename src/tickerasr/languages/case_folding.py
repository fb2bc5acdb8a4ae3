"""Undoing the case folding of wordfreq's lists, which has ss for ß and σ for ς."""

import re
import unicodedata
from collections.abc import Callable

# German has ß after a long vowel or a diphthong, unless the second s begins another part of a compound.
_LONG_STEMS = re.compile(
    r"(?:stra|str[äa]|gr[oö]|f[uü]|gr[uü]|(?<=ge)[fms]ä|sp[aä]|bl[oö]|st[oö]|sü|b[uü]|\bso|kl[oö]|\bflö|\bmu(?=sse\b)"
    r"|(?<=ver)ga|\b(?:a|sa|fra|besa)(?=ss(?:en|t)?\b)|mä(?=ssig)"
    r"|(?<!\bto)ma(?=ss(?:\b|nahm|st[aä]b|geb|gesch|los|voll|band|arbeit|regel|gabe|einheit))"
    r"|(?<=er)ma(?=ssen\b)|(?<=an)ma(?=ssen|ssung)|(?<=mut)ma|(?<=aus)ma)ss"
)
_DIPHTHONGS = re.compile(
    r"(?:(?<!kr)ei|ie|eu|äu)ss(?=(?:e|ung|ig|lich|isch|end|bar|t|ach|ver)|\b)|(?:drau|\bau|sau|strau)ss(?=e[nr]|\b)"
)
_COMPOUNDS = re.compile(
    r"diess|preiss|kreiss(?!aal|trass)|weiss(?=ag)|\beiss|reiss(?=ack|chü)|gleiss|nachweiss|beweiss|ausweiss"
)
_WHITE = re.compile(
    r"(?<![a-z]{3})weiss(?!ag)|(?<=ei)weiss|(?<=h)eiss|(?<=sch)eiss|(?<=schl)iess|(?<=fl)iess|(?<=sch)iess"
)
_WITH_SS = {"busse", "bussen", "neuss", "heuss", "zeiss"}  # which are commoner than their twins with ß


def respeller(code: str) -> Callable[[str], str]:
    """For the words of the list that has this code."""
    return {"de": _german, "el": _greek}.get(code, str)


def _greek(word: str) -> str:
    word = unicodedata.normalize("NFC", word)
    return word[:-1] + "ς" if word.endswith("σ") and len(word) > 1 else word


def _german(word: str) -> str:
    if "ss" not in word or word in _WITH_SS or _COMPOUNDS.search(word):
        return word
    for pattern in (_LONG_STEMS, _DIPHTHONGS, _WHITE):
        word = pattern.sub(lambda match: match[0][:-2] + "ß", word)
    return word

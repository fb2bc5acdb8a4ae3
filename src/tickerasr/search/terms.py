"""The form in which words are indexed and asked for: without case, diacritics, vowel marks or a difference of script.

Stored indexes depend on this, so a change here needs a new format version.
"""

import re
import unicodedata
from functools import lru_cache

from tickerasr.spacing import IDEOGRAPH

_LATIN = "a b v g d d e e z z i j j k l lj m n nj o p r s t c u f h c c dz s sc _ y _ e ju ja je i ji g"
_CYRILLIC = dict(zip("абвгдђеёжзийјклљмнњопрстћуфхцчџшщъыьэюяєіїґ", _LATIN.split(), strict=True))
_PLAIN = str.maketrans({**_CYRILLIC, **dict(zip("ıđðłø", "iddlo", strict=True))})
_DROPPED = re.compile(
    "[\u0300-\u036f_'’ʼ"
    "\u0591-\u05bd\u05bf\u05c1\u05c2\u05c4\u05c5\u05c7׳"  # Hebrew's vowel marks
    "\u0640\u064b-\u065f\u0670\u06d6-\u06ed"  # Arabic's, with the hamza on a letter and the lengthening stroke
    "\u093c]|(?<=[\u0900-\u0dff])[\u200c\u200d]"  # Devanagari's dot for foreign sounds, and joiners in Indic scripts
    '|(?<=[א-ת])["״](?=[א-ת])'
)
# Letters that keyboards differ in, and Malayalam's chillus, which have two encodings.
_ONE_FORM = str.maketrans(
    {**dict(zip("ىیکةۃہ", "ييكههه", strict=True)), **{c: f"{base}്" for c, base in zip("ൺൻർൽൾ", "ണനരലള", strict=True)}}
)
_DIGIT = re.compile(r"(?![0-9])\d")
NOT_AS_IN_FORMAT_1 = "*[\u0591-\u1fff\u3005-\U000323af]*"  # as SQLite's GLOB has it: text whose terms were others


@lru_cache(maxsize=1 << 16)
def terms_of(token: str) -> tuple[str, ...]:
    """A word's terms: several if it has a hyphen or the like, and none if it is all punctuation."""
    plain = unicodedata.normalize("NFKD", unicodedata.normalize("NFC", token).casefold().translate(_PLAIN))
    plain = _DROPPED.sub("", plain).replace("dj", "d")  # đ is typed both ways
    if not plain.isascii():
        plain = IDEOGRAPH.sub(r" \g<0> ", _DIGIT.sub(lambda digit: str(int(digit[0])), plain.translate(_ONE_FORM)))
    return tuple("".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in plain).split())


def indexed_terms(token: str) -> tuple[str, ...]:
    """Ankara'da is also found as Ankara, and l'état as état."""
    parts = re.split("(?<=\\w)['’ʼ](?=\\w)", token)
    return terms_of(token) + (terms_of(max(parts, key=len)) if len(parts) > 1 else ())


def terms_in(text: str) -> list[str]:
    return [term for token in text.split() for term in terms_of(token)]

"""The form in which words are indexed and asked for: without case, diacritics or a difference of script.

Stored indexes depend on this, so a change here needs a new format version.
"""

import re
import unicodedata
from functools import lru_cache

_LATIN = "a b v g d d e e z z i j j k l lj m n nj o p r s t c u f h c c dz s sc _ y _ e ju ja je i ji g"
_CYRILLIC = dict(zip("абвгдђеёжзийјклљмнњопрстћуфхцчџшщъыьэюяєіїґ", _LATIN.split(), strict=True))
_PLAIN = str.maketrans({**_CYRILLIC, **dict(zip("ıđðłø", "iddlo", strict=True))})
_DROPPED = re.compile("[\u0300-\u036f_'’ʼ]")


@lru_cache(maxsize=1 << 16)
def terms_of(token: str) -> tuple[str, ...]:
    """A word's terms: several if it has a hyphen or the like, and none if it is all punctuation."""
    plain = unicodedata.normalize("NFKD", unicodedata.normalize("NFC", token).casefold().translate(_PLAIN))
    plain = _DROPPED.sub("", plain).replace("dj", "d")  # đ is typed both ways
    return tuple("".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in plain).split())


def indexed_terms(token: str) -> tuple[str, ...]:
    """Ankara'da is also found as Ankara, and l'état as état."""
    parts = re.split("(?<=\\w)['’ʼ](?=\\w)", token)
    return terms_of(token) + (terms_of(max(parts, key=len)) if len(parts) > 1 else ())


def terms_in(text: str) -> list[str]:
    return [term for token in text.split() for term in terms_of(token)]

"""What normalising takes out of a text, so that its owner can see whether any of that is a letter."""

import unicodedata
from collections import Counter
from collections.abc import Iterable

from tickerasr.languages.language import Language
from tickerasr.languages.normalise import normaliser

_MOST_NAMED = 12
_AS_APOSTROPHE = str.maketrans(dict.fromkeys("’‘ʼ`´′׳", "'"))


def dropped_signs(texts: Iterable[str], language: Language) -> str:
    """A message, or nothing if there are none. Those that stand inside words come first."""
    counts: Counter[str] = Counter()
    examples: dict[str, str] = {}
    inner = set()
    for token, count in Counter(token for text in texts for token in text.split()).items():
        plain = language.fold(token).translate(_AS_APOSTROPHE)
        signs = Counter(c for c in plain if not c.isalnum() or unicodedata.category(c) == "Lm")
        if not signs or any(map(str.isdecimal, plain.translate(dict.fromkeys(map(ord, language.letters))))):
            continue
        kept = Counter("".join(normaliser(language).words(token)).translate(_AS_APOSTROPHE))
        for sign, times in (signs - kept).items():
            counts[sign] += times * count
            before, _, after = plain.partition(sign)
            if sign not in inner and any(map(str.isalpha, before)) and any(map(str.isalpha, after)):
                inner.add(sign)
                examples[sign] = token
            examples.setdefault(sign, token)
    if not counts:
        return ""
    signs_named = sorted(counts, key=lambda sign: (sign not in inner, -counts[sign]))[:_MOST_NAMED]
    named = ", ".join(f"{_shown(sign)} {counts[sign]}× ({examples[sign][:30]})" for sign in signs_named)
    more = f", and {len(counts) - _MOST_NAMED} others" if len(counts) > _MOST_NAMED else ""
    return f"Signs that are dropped from the text: {named}{more}. To keep one, list it in `letters`: docs/languages.md."


def _shown(sign: str) -> str:
    kind = unicodedata.category(sign)
    return f"◌{sign}" if kind[0] == "M" else f"U+{ord(sign):04X}" if kind[0] == "C" else sign

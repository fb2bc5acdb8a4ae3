"""The characters that a language's tickers show, and the glyphs that stand for them."""

import string
from collections import Counter
from collections.abc import Iterable

from tickerasr.languages.language import Language
from tickerasr.pictures.glyphs.marks import with_their_marks

SPACE = "<sp>"  # the token for a space, which a symbol table can't hold
PICTURE = "•"  # any bullet or small logo between stories
ARROWS = "▲▼"  # any triangle or arrow that points so
PUNCTUATION = ".,:;!?'\"-–—()%/&+*$€£«»“”‘’|"
UNSTRESSED = str.maketrans("ΆΈΉΊΌΎΏ", "ΑΕΗΙΟΥΩ")  # as Greek is in a line of capitals
# Letters that two scripts draw alike share one HMM, and the language model tells them apart.
_LOOKALIKES = dict(zip("АВЕКМНОРСТХЈаеорсхуј", "ABEKMHOPCTXJaeopcxyj", strict=True))
_TO_CYRILLIC = {latin: cyrillic for cyrillic, latin in _LOOKALIKES.items()}


def alphabet(language: Language, texts: Iterable[str] = ()) -> set[str]:
    """The language's letters, basic Latin for foreign names, digits, signs, and whatever is common in `texts`."""
    small = language.letters + "".join(language.other_script) + language.extra_glyphs + string.ascii_lowercase
    signs = [sign for sign in (*language.numbers.units, *language.symbols) if len(sign) == 1]
    counts = Counter(glyph for text in texts for glyph in with_their_marks(text) if glyph.isprintable())
    common = [glyph for glyph, count in counts.items() if count >= max(3, counts.total() // 20_000)]
    both_cases = (glyph for each in (*small, *common) for glyph in (each, *with_their_marks(language.upper(each))))
    others = string.ascii_uppercase + string.digits + PUNCTUATION + language.quotes + " " + PICTURE
    return {*both_cases, *others, *signs}


def token(character: str) -> str:
    return SPACE if character == " " else character


def character(token: str) -> str:
    return " " if token == SPACE else token


def glyph(character: str) -> str:
    return f"U{ord(_LOOKALIKES.get(character, character)):04X}"


def cyrillic_lead(text: Iterable[str]) -> int:
    """How many more letters can only be Cyrillic than can only be Latin."""
    telling = (c for c in text if len(c) == 1 and c.isalpha() and c not in _LOOKALIKES and c not in _TO_CYRILLIC)
    return sum(1 if "\u0400" <= c <= "\u04ff" else -1 for c in telling)


def in_one_script(word: str, context_lead: int) -> str:
    """A word with its look-alike letters in the script of its other letters, or else in that of the text around it."""
    table = _TO_CYRILLIC if (cyrillic_lead(word) or context_lead) > 0 else _LOOKALIKES
    return "".join(table.get(letter, letter) for letter in word)

"""The characters that a language's tickers show, and the glyphs that stand for them."""

import string
from collections import Counter
from collections.abc import Iterable

from tickerasr.text.language import Language

SPACE = "<sp>"  # the token for a space, which a symbol table can't hold
PICTURE = "•"  # any bullet or small logo between stories
PUNCTUATION = ".,:;!?'\"-–—()%/&+*$€£«»“”’|"
# Letters that two scripts draw alike share one HMM, and the language model tells them apart.
_LOOKALIKES = dict(zip("АВЕКМНОРСТХЈаеорсхуј", "ABEKMHOPCTXJaeopcxyj", strict=True))


def alphabet(language: Language, texts: Iterable[str] = ()) -> str:
    """The language's letters, basic Latin for foreign names, digits, signs, and whatever is common in `texts`."""
    small = language.letters + "".join(language.other_script) + language.extra_glyphs + string.ascii_lowercase
    signs = [sign for sign in (*language.numbers.units, *language.symbols) if len(sign) == 1]
    counts = Counter(character for text in texts for character in text if character.isprintable())
    common = [character for character, count in counts.items() if count >= max(3, counts.total() // 20_000)]
    characters = {*small, *language.upper(small), *string.ascii_uppercase, *string.digits, *PUNCTUATION, *signs, *common}
    return "".join(sorted(characters | {" ", PICTURE}))


def token(character: str) -> str:
    return SPACE if character == " " else character


def character(token: str) -> str:
    return " " if token == SPACE else token


def glyph(character: str) -> str:
    return f"U{ord(_LOOKALIKES.get(character, character)):04X}"


def in_one_script(word: str, language: Language) -> str:
    """A word with its look-alike letters in the script of its other letters, or else in the language's own."""
    to_cyrillic = {latin: cyrillic for cyrillic, latin in _LOOKALIKES.items()}
    telling = [c for c in word if c.isalpha() and c not in _LOOKALIKES and c not in to_cyrillic]
    cyrillic = sum("\u0400" <= c <= "\u04ff" for c in telling or filter(str.isalpha, word))
    latin = len(telling or list(filter(str.isalpha, word))) - cyrillic
    if cyrillic == latin:
        cyrillic += "\u0400" <= language.letters[0] <= "\u04ff"
    return word.translate(str.maketrans(to_cyrillic if cyrillic > latin else _LOOKALIKES))

"""Find the passages of TEXT that HEARD, a recogniser's poor transcript, was heard from. Prints JSON, best first.

Offsets count the words of TEXT between white space, from 0, and `end` is one past the last.
Case, punctuation and diacritics are ignored. With --lang, numbers match their spoken forms too.

example: tickerasr spot heard.txt book.txt
"""

import json
import re
import unicodedata
from collections.abc import Callable
from functools import cache
from pathlib import Path

from tickerasr.cli.script import Parser, language_of
from tickerasr.harvest.methods import METHODS
from tickerasr.harvest.spotting import Text
from tickerasr.languages.documents.reader import read_document
from tickerasr.languages.language import Language
from tickerasr.languages.normalise import normaliser

_PLAIN = str.maketrans("ıđ", "id")


def main(argv: list[str]) -> None:
    parser = Parser(__doc__, "tickerasr spot")
    parser.paths("heard", "text")
    parser.add_argument("--method", choices=METHODS, default="seeds", help="dtw, sdtw and image are Buzo's (2013)")
    parser.language(required=False)
    args = parser.parse_args(argv)
    language = language_of(args) if args.lang else None
    split = cache(lambda token: _words(token, language))
    heard = _read(args.heard, language, split)[0]
    (words, offsets) = _read(args.text, language, split)
    text = Text(words)
    islands = METHODS[args.method](text, text.encode(heard)) if heard and words else []
    found = [{"start": offsets[each.start], "end": offsets[each.end - 1] + 1, "score": each.score} for each in islands]
    print(json.dumps({"islands": found}))


def _words(token: str, language: Language | None) -> list[str]:
    spoken = " ".join(normaliser(language).words(token)) if language else token.casefold()
    return re.sub(r"[^\w ]", "", unicodedata.normalize("NFD", spoken.replace("-", " ")).translate(_PLAIN)).split()


def _read(path: Path, language: Language | None, split: Callable[[str], list[str]]) -> tuple[list[str], list[int]]:
    """The words to match, and for each the offset of the token that it came from."""
    words = []
    offsets = []
    for at, token in enumerate(token for line in read_document(path, language) for token in line.split()):
        for word in split(token):
            words.append(word)
            offsets.append(at)
    return words, offsets

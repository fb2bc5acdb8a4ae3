"""Made-up news to speak and show."""

import random
import re
import tomllib
from collections.abc import Iterator
from pathlib import Path

import wordfreq

from tickerasr.errors import TickerAsrError
from tickerasr.text.language import Language

_GRAMMARS = Path(__file__).parent / "grammars"


def made_up_news(language: Language, seed: int, dialect: int = 0) -> Iterator[str]:
    """Endless sentences: from the language's grammar of slots if it has one, else its common words at random.

    A grammar may give forms in two dialects, 0 and 1.
    """
    rng, path = random.Random(seed), _GRAMMARS / f"{language.code}.toml"
    if not language.voice or not (language.wordlist or path.exists()):
        raise TickerAsrError(f"{language.path}: names no voice or word list, so it has no demonstration. Give it data.")
    if path.exists():
        slots = tomllib.loads(path.read_text(encoding="utf-8"))
    else:
        common = [
            word for word in wordfreq.top_n_list(language.wordlist, 700, "small") if set(word) <= set(language.letters)
        ]
        slots = {
            "sentence": ["{word} " * count + "{word}." for count in range(5, 11)],
            "word": [w for w in common if len(w) > 2],
        }

    def fill(match: re.Match[str]) -> str:
        if match[1] == "number":
            return str(rng.choice((rng.randint(2, 20), rng.randint(21, 99), rng.randint(2, 19) * 50)))
        return re.sub(r"\{(\w+)\}", fill, rng.choice(slots[match[1]]))

    while True:
        sentence = re.sub(r"\{(\w+)\}", fill, "{sentence}")
        yield language.capitalise(re.sub(r"\((\w+)\|(\w+)\)", lambda match: match[1 + dialect], sentence))

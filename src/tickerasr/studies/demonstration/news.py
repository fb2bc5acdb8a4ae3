"""Made-up news to speak and show."""

import random
import re
import tomllib
from collections.abc import Iterator
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.languages.language import Language
from tickerasr.languages.wordlists import common_words

_GRAMMARS = Path(__file__).parent / "grammars"
_WORDS = 700


def made_up_news(language: Language, random_seed: int, dialect: int = 0) -> Iterator[str]:
    """Endless sentences: from the language's grammar of slots if it has one, else its common words at random.

    A grammar may give forms in two dialects, 0 and 1.
    """
    rng = random.Random(random_seed)
    path = _GRAMMARS / f"{language.code}.toml"
    common = [] if path.exists() else [word for word in _common_words(language) if len(word) > 2]
    if not language.voice or not (common or path.exists()):
        raise TickerAsrError(f"{language.path}: names no voice or word list, so it has no demonstration. Give it data.")
    if path.exists():
        slots = tomllib.loads(path.read_text(encoding="utf-8"))
    else:
        slots = {"sentence": ["{word} " * count + "{word}." for count in range(5, 11)], "word": common}

    def fill(match: re.Match[str]) -> str:
        if match[1] == "number":
            return str(rng.choice((rng.randint(2, 20), rng.randint(21, 99), rng.randint(2, 19) * 50)))
        return re.sub(r"\{(\w+)\}", fill, rng.choice(slots[match[1]]))

    while True:
        sentence = re.sub(r"\{(\w+)\}", fill, "{sentence}")
        yield language.capitalise(re.sub(r"\((\w+)\|(\w+)\)", lambda match: match[1 + dialect], sentence))


def _common_words(language: Language) -> list[str]:
    if not language.wordlist:
        return common_words(language, _WORDS)
    import wordfreq  # slow to import, and every run loads the demonstration's settings

    return [
        word for word in wordfreq.top_n_list(language.wordlist, _WORDS, "small") if set(word) <= set(language.letters)
    ]

"""A stand-in for a word list: the few words that are known of a language, and many that are made of their pieces."""

import random
from collections import Counter, defaultdict
from collections.abc import Sequence

import regex

from tickerasr.languages.language import Language
from tickerasr.pictures.glyphs.writing import JOINER, NON_JOINER

_WORDS = 30_000
_LONGEST = 14  # letters, or syllables in a script that is written in those
_CONTEXTS = (2, 1, 1, 0)  # letters that the next depends on, chosen among for each
_ANY_LETTER = 0.01  # so that no sequence is unthinkable


def words_like(known: Sequence[str], language: Language, random_seed: int) -> dict[str, float]:
    """Each with its weight. Empty if none of the `known` words is in the language's letters."""
    letters = {*language.letters, *language.extra_glyphs, "'", "-", JOINER, NON_JOINER}
    counts = Counter(word for word in map(language.lower, known) if letters.issuperset(word))
    if not counts or len(counts) >= _WORDS:
        return {word: float(count) for word, count in counts.items()}
    followers: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for word in counts:
        units = ["", "", *regex.findall(r"\X", word), ""]
        for at in range(2, len(units)):
            for context in set(_CONTEXTS):
                followers[tuple(units[at - context : at])].append(units[at])
    rng = random.Random(random_seed)
    bases = [letter for letter in language.letters if letter.isalpha()]
    share = _WORDS / 3 / counts.total()  # the real words make up about a quarter of the text
    words = {word: count * share for word, count in counts.items()}
    for _ in range(_WORDS):
        units = ["", ""]
        while len(units) < _LONGEST + 2 and (len(units) == 2 or units[-1]):
            choices = followers.get(tuple(units[len(units) - rng.choice(_CONTEXTS) :])) or followers[()]
            units.append(rng.choice(bases if rng.random() < _ANY_LETTER else choices))
        word = "".join(units).strip("-")
        if word:
            words[word] = words.get(word, 0.0) + 1
    return words

"""A stand-in for a word list: the few words that are known of a language, and many that are made of their pieces."""

import random
from collections import Counter, defaultdict
from collections.abc import Sequence

from tickerasr.languages.language import Language
from tickerasr.languages.published.records import language_record
from tickerasr.pictures.glyphs.marks import parted, with_their_marks
from tickerasr.pictures.glyphs.writing import JOINER, NON_JOINER, SYLLABLE

_WORDS = 30_000
_LONGEST = 14  # letters, or syllables in a script that is written in those
_CONTEXTS = (2, 1, 1, 0)  # letters that the next depends on, chosen among for each
_ANY_LETTER = 0.01  # so that no sequence is unthinkable


def letters_of(language: Language) -> list[str]:
    """With those that its published alphabet marks in ways that Unicode has no single character for."""
    record = None if language.guessed_letters or not language.base else language_record(language.base)
    marked = {
        glyph for glyph in with_their_marks(record.exemplar_chars.base.lower() if record else "") if len(glyph) > 1
    }
    return [*filter(str.isalpha, language.letters), *sorted(marked)]


def words_like(known: Sequence[str], language: Language) -> dict[str, float]:
    """Each with its weight. Empty if none of the `known` words is in the language's letters."""
    letters = {*language.letters, *language.extra_glyphs, "'", "-", JOINER, NON_JOINER}
    letters |= {parted(letter)[0] for letter in letters}
    words = map(language.lower, known)
    counts = Counter(
        word for word in words if letters.issuperset(parted(each)[0][0] for each in with_their_marks(word))
    )
    if not counts or len(counts) >= _WORDS:
        some = random.Random(0).sample(list(counts), min(len(counts), 2 * _WORDS))
        return {word: float(counts[word]) for word in some}
    followers: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for word in counts:
        units = ["", "", *SYLLABLE.findall(word), ""]
        for at in range(2, len(units)):
            for context in set(_CONTEXTS):
                followers[tuple(units[at - context : at])].append(units[at])
    rng = random.Random(0)
    bases = letters_of(language)
    share = _WORDS / 3 / counts.total()  # the real words make up about a quarter of the text
    weights = {word: count * share for word, count in counts.items()}
    for _ in range(_WORDS):
        units = ["", ""]
        while len(units) < _LONGEST + 2 and (len(units) == 2 or units[-1]):
            choices = followers.get(tuple(units[len(units) - rng.choice(_CONTEXTS) :])) or followers[()]
            units.append(rng.choice(bases if rng.random() < _ANY_LETTER else choices))
        word = "".join(units).strip("-")
        if word:
            weights[word] = weights.get(word, 0.0) + 1
    return weights

"""Letting the language correct a font: finding the swap of glyphs that turns many non-words into words."""

import itertools
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

_FEWEST_MENDED = 3  # different words, for a swap to be believed
_LEAST_SHARE = 0.3  # of the different non-words that hold the glyph, which it must mend
_SHORTEST = 3  # letters. Anything shorter is a word too easily
_MOST_PLACES = 5  # in a word, at which a swap is tried


class Spelling(NamedTuple):
    """A word as it was read, in lower case, with what else each letter looked like."""

    text: str
    rivals: Sequence[Sequence[str]]


def confirmed(words: Sequence[Spelling], vocabulary: Container[str]) -> list[str | None]:
    """For each word: itself if the language has it, or what a consistent swap makes of it, or else None."""
    unknown = {word.text: word for word in words if word.text not in vocabulary and len(word.text) >= _SHORTEST}
    mends: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
    for word in unknown.values():
        for swap, mended in _swapped(word):
            if mended in vocabulary:
                mends[swap].setdefault(word.text, mended)
    believed: dict[str, str] = {}
    for (read, _), mended_words in sorted(mends.items(), key=lambda item: len(item[1])):
        holders = sum(read in text for text in unknown)
        if len(mended_words) >= max(_FEWEST_MENDED, _LEAST_SHARE * holders):
            believed |= mended_words
    # Where a swap is at work, a word such as "cot" may as well be "cat", and teaches nothing.
    swaps = {swap for swap, mended_words in mends.items() if mended_words.items() <= believed.items()}
    swaps = {swap for swap in swaps if len(mends[swap]) >= _FEWEST_MENDED}

    def is_certain(word: Spelling) -> bool:
        return not swaps or not any(swap in swaps and other in vocabulary for swap, other in _swapped(word))

    return [w.text if w.text in vocabulary and is_certain(w) else believed.get(w.text) for w in words]


def _swapped(word: Spelling) -> Iterator[tuple[tuple[str, str], str]]:
    """The word with one kind of letter changed for a rival, at one place or several, the fewest first."""
    places = defaultdict(list)
    for at, (letter, rivals) in enumerate(zip(word.text, word.rivals, strict=True)):
        for rival in set(rivals) - {letter}:
            places[letter, rival].append(at)
    for swap, every in sorted(places.items()):
        for count in range(1, min(len(every), _MOST_PLACES) + 1):
            for chosen in itertools.combinations(every[:_MOST_PLACES], count):
                yield swap, "".join(swap[1] if at in chosen else letter for at, letter in enumerate(word.text))

"""Letting the language correct a font: finding the swap of glyphs that turns many non-words into words."""

import itertools
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

_FEWEST_MENDED = 3  # different words, for a swap to be believed
_LEAST_SHARE = 0.3  # of the different non-words that hold the glyph, which it must mend
_SHORTEST = 3  # letters. Anything shorter is a word too easily
_ENDING = 2  # letters
_FEWEST_IN_STEMS = 2  # words that a swap must mend before their ending
_MOST_PLACES = 5  # in a word, at which a swap is tried


Glyphs = tuple[str, ...]


class ReadWord(NamedTuple):
    """A word as it was read, in lower case, with what else each letter looked like."""

    text: Glyphs
    rivals: Sequence[Sequence[str]]
    doubts: Sequence[tuple[int, str]] = ()  # the places where a rival came close, each with that rival


def confirmed(words: Sequence[ReadWord], is_word: Callable[[Glyphs], bool]) -> list[Glyphs | None]:
    """For each word: itself if the language has it, or what a consistent swap makes of it, or else None."""
    unknown = {word.text: word for word in words if not is_word(word.text) and len(word.text) >= _SHORTEST}
    mends: dict[tuple[str, str], dict[Glyphs, Glyphs]] = defaultdict(dict)
    for word in unknown.values():
        for swap, mended in _swapped(word):
            if is_word(mended):
                mends[swap].setdefault(word.text, mended)
    believed: dict[Glyphs, Glyphs] = {}
    for (read, _), mended_words in sorted(mends.items(), key=lambda item: len(item[1])):
        holders = sum(read in text for text in unknown)
        # Another ending often turns a rare form into a listed one, which says nothing of the font.
        in_stems = sum(text[:-_ENDING] != mended[:-_ENDING] for text, mended in mended_words.items())
        if in_stems >= _FEWEST_IN_STEMS and len(mended_words) >= max(_FEWEST_MENDED, _LEAST_SHARE * holders):
            believed |= mended_words
    # Where a swap is at work, a word such as "cot" may as well be "cat", and teaches nothing.
    swaps = {swap for swap, mended_words in mends.items() if mended_words.items() <= believed.items()}
    swaps = {swap for swap in swaps if len(mends[swap]) >= _FEWEST_MENDED}

    def is_certain(word: ReadWord) -> bool:
        if any(is_word((*word.text[:at], rival, *word.text[at + 1 :])) for at, rival in word.doubts):
            return False
        return not swaps or not any(swap in swaps and is_word(other) for swap, other in _swapped(word))

    return [w.text if is_word(w.text) and is_certain(w) else believed.get(w.text) for w in words]


def _drops_a_mark(letter: str, rival: str) -> bool:
    """Word lists often lack marks that a channel writes, such as the dots of ё, so they can't speak against one."""
    return set(unicodedata.normalize("NFD", rival)) < set(unicodedata.normalize("NFD", letter))


def _swapped(word: ReadWord) -> Iterator[tuple[tuple[str, str], Glyphs]]:
    """The word with one kind of letter changed for a rival, at one place or several, the fewest first."""
    places = defaultdict(list)
    for at, (letter, rivals) in enumerate(zip(word.text, word.rivals, strict=True)):
        for rival in set(rivals) - {letter}:
            if not _drops_a_mark(letter, rival):
                places[letter, rival].append(at)
    for swap, every in sorted(places.items()):
        for count in range(1, min(len(every), _MOST_PLACES) + 1):
            for chosen in itertools.combinations(every[:_MOST_PLACES], count):
                yield swap, tuple(swap[1] if at in chosen else letter for at, letter in enumerate(word.text))

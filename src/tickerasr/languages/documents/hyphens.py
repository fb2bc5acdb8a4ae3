"""Words that a line break has cut in two."""

from collections.abc import Iterable, Iterator

import regex

from tickerasr.languages.language import Language
from tickerasr.languages.wordfreq_lists import wordfreq_list

SOFT_HYPHEN = "\u00ad"
_HYPHENS = ("-", "‐", "¬", SOFT_HYPHEN)
_FIRST_HALF = regex.compile(r"(?r)[\p{L}\p{M}]+(?=.$)")
_SECOND_HALF = regex.compile(r"[\p{L}\p{M}]+")
_LONGEST_WORD = 80  # characters
# In "pre- and post-war", the hyphen stands for the rest of the word.
_CONJUNCTIONS = {"and", "or", "und", "oder", "bzw", "en", "of", "och", "og", "eller", "ja", "tai", "és", "vagy"}
_KNOWN = 3e-7  # the frequency of a word that is no mere slip
_COMMON = 1e-5  # the frequency of a word that is no mere syllable


def with_halves_joined(lines: Iterable[str], language: Language | None) -> Iterator[str]:
    """A line that ends in half a word goes on with the next."""
    held: list[str] = []
    for line in lines:
        if held:
            ending = _ending(held[-1], line.lstrip(), language)
            if ending is None:
                yield "".join(held)
                held = []
            else:
                held[-1] = held[-1][:-1] + ending
                line = line.lstrip()
        bare = line.rstrip()
        if bare.endswith(_HYPHENS):
            held.append(bare)
        else:
            yield "".join(held) + line if held else line
            held = []
    if held:
        yield "".join(held)


def _ending(line: str, following: str, language: Language | None) -> str | None:
    """What takes the hyphen's place when the lines are joined. None if they aren't."""
    first = _FIRST_HALF.search(line[-_LONGEST_WORD:])
    second = _SECOND_HALF.match(following)
    if not first or not second or first.end() != len(line[-_LONGEST_WORD:]) - 1:
        return None
    if line.endswith((SOFT_HYPHEN, "¬")):
        return ""
    fold = language.fold if language else str.lower
    halves = fold(first[0]), fold(second[0])
    frequencies = wordfreq_list(language, "best") if language else {}
    whole = frequencies.get("".join(halves), 0.0)
    if halves[1] in _CONJUNCTIONS and whole < _KNOWN:
        return "- "
    is_a_name = second[0][0].isupper() and not first[0].isupper()
    return "-" if is_a_name or _are_words(halves, frequencies, whole) else ""


def _are_words(halves: tuple[str, str], frequencies: dict[str, float], of_the_whole: float) -> bool:
    """As in "well-known". A list also has such a pair without its hyphen, but hardly more often than chance has it."""
    first, second = (frequencies.get(half, 0.0) for half in halves)
    return min(first, second) >= _COMMON and min(map(len, halves)) > 2 and of_the_whole < first * second

"""Words with their frequencies: a language's packaged list, or a user's file."""

import itertools
import re
from collections import Counter
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines
from tickerasr.text.language import Language
from tickerasr.text.normalise import normaliser

_ENTRY = re.compile(r"\s*(\S+)\s+(\d+)\s*")


def wordfreq_list(language: Language, size: str = "small") -> dict[str, float]:
    """The list that the language names, commonest first and as wordfreq has it. Empty if it names none."""
    if not language.wordlist:
        return {}
    import wordfreq  # slow to import, and few commands need it

    if language.wordlist not in wordfreq.available_languages(size):
        raise TickerAsrError(f"{language.path}: wordfreq has no list {language.wordlist!r}. Correct or remove it.")
    return wordfreq.get_frequency_dict(language.wordlist, size)


def packaged_frequencies(language: Language, limit: int | None = None) -> dict[str, float]:
    """The commonest words of that list which are in the language's letters, in its main script."""
    letters = set(language.letters + "'" * (language.apostrophe == "keep"))
    found: dict[str, float] = {}
    size = "small" if limit and limit <= 20_000 else "best"
    for word, share in wordfreq_list(language, size).items():
        if letters.issuperset(word := language.fold(word)):
            found.setdefault(word, share)
            if len(found) == limit:
                break
    return found


def is_word_list(path: Path, language: Language) -> bool:
    """Whether a file has lines of `word count` rather than running text. A heading or a stray line is forgiven."""
    head = list(itertools.islice(filter(str.strip, read_lines(path, language.legacy)), 200))
    return sum(bool(_ENTRY.fullmatch(line)) for line in head) > 0.8 * len(head)


def read_counts(path: Path, language: Language) -> Counter[str]:
    """The words of a `word count` file, or of running text."""
    if not is_word_list(path, language):
        return Counter(word for sentence in normaliser(language).sentences([path]) for word in sentence)
    counts: Counter[str] = Counter()
    for match in filter(None, map(_ENTRY.fullmatch, read_lines(path, language.legacy))):
        if (word := language.fold(match[1])).replace("'", "").isalpha():
            counts[word] += int(match[2])
    return +counts

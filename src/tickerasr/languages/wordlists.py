"""Words with their frequencies: a language's packaged list, or a user's file."""

import itertools
import re
from collections import Counter
from pathlib import Path

from tickerasr.languages.language import Language
from tickerasr.languages.normalise import normaliser
from tickerasr.languages.published.records import published_words
from tickerasr.languages.wordfreq_lists import wordfreq_list
from tickerasr.progress import warn, warn_about
from tickerasr.sheets import read_cells
from tickerasr.timed.kinds import PROSE
from tickerasr.timed.reader import format_of

_ENTRY = re.compile(r"(\S+)\s+(?:(\d{1,3}(?:[,.' ]\d{3})+)|(\d{1,30}(?:[.,]\d+[eE]\+?\d\d?|[.,]0+|[eE]\+?\d\d?)?))")


def packaged_frequencies(language: Language, limit: int | None = None) -> dict[str, float]:
    """The commonest words of that list which are in the language's letters, in its main script."""
    letters = {*language.letters, "'"} if language.apostrophe == "keep" else set(language.letters)
    found: dict[str, float] = {}
    size = "small" if limit and limit <= 20_000 else "best"
    for word, share in wordfreq_list(language, size).items():
        word = language.fold(word)  # which leaves nothing of a lone vowel mark
        if word and letters.issuperset(word):
            found.setdefault(word, share)
            if len(found) == limit:
                break
    return found


def common_words(language: Language, limit: int) -> list[str]:
    """Those of its list, or else the few that are published."""
    listed = packaged_frequencies(language, limit)
    if listed:
        return list(listed)
    words = normaliser(language).words(" ".join(published_words(language.base)))
    return [word for word, _ in Counter(words).most_common(limit) if set(word) <= {*language.letters, "'"}]


def is_word_list(path: Path, language: Language) -> bool:
    """Whether a file has lines of `word count` rather than running text. A heading or a stray line is forgiven."""
    if format_of(path) != PROSE:
        return False
    head = list(itertools.islice(read_cells(path), 200))
    return sum(_entry(cells) is not None for _, cells in head) > 0.8 * len(head)


def _entry(cells: list[str]) -> tuple[str, int] | None:
    """A spreadsheet may group a count's figures, or give it a point or an exponent."""
    match = _ENTRY.fullmatch(" ".join(cells[:2]))
    if not match:
        return None
    return match[1], int(re.sub(r"\D", "", match[2])) if match[2] else round(float(match[3].replace(",", ".")))


def read_counts(path: Path, language: Language) -> Counter[str]:
    """The words of a `word count` file, or of running text."""
    if not is_word_list(path, language):
        return Counter(word for sentence in normaliser(language).sentences([path]) for word in sentence)
    entries = []
    unread = []
    for number, cells in read_cells(path):
        if entry := _entry(cells):
            entries.append(entry)
        elif entries:  # a heading is expected
            unread.append(str(number))
    warn_about(unread, f"lines of {path} are not `word count`, and were passed over")
    if len(entries) > 2 and 0 < entries[-1][1] == sum(count for _, count in entries[:-1]):
        warn(f"{path}: its last row, {entries.pop()[0]}, is the sum of the others, and was passed over as their total.")
    counts: Counter[str] = Counter()
    for written, count in entries:
        word = language.fold(written.replace("’", "'"))
        if word.replace("'", "").isalpha():
            counts[word] += count
    return +counts

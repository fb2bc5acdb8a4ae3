"""Choosing the documents of a folder that belong to a lecture, by its title (Martinez-Villaronga 2013, 4.2.2)."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.languages.documents.reader import DOCUMENT_SUFFIXES, read_document
from tickerasr.languages.language import Language
from tickerasr.languages.normalise import normaliser
from tickerasr.languages.wordlists import packaged_frequencies
from tickerasr.media.folders import files_in
from tickerasr.progress import track, warn

_COMMON_WORDS = 100  # a language's commonest, which identify it and say nothing of a topic
_SATURATION = 1.2  # BM25's k1
_LISTED_WORDS = 20_000
_CAMEL_CASE = re.compile(r"\b[a-z]{2,}(?:[A-Z][a-z]+)+")
_HUMP = re.compile(r"(?=[A-Z])")


def read_sentences(path: Path, language: Language) -> list[list[str]]:
    return list(normaliser(language).spoken(with_names_apart(read_document(path, language), language)))


def with_names_apart(lines: Iterable[str], language: Language) -> Iterator[str]:
    """A name in a program, such as nextDay, is said as the words that it is made of. isiZulu is one word."""
    listed = cache(lambda: packaged_frequencies(language, _LISTED_WORDS))

    def apart(name: re.Match[str]) -> str:
        parts = _HUMP.split(name[0])
        is_made_of_words = all(language.fold(part) in listed() for part in parts)
        return " ".join(parts) if is_made_of_words and language.fold(name[0]) not in listed() else name[0]

    return (_CAMEL_CASE.sub(apart, line) for line in lines)


def related_documents(folder: Path, title: str, language: Language, count: int, *, extended: bool) -> list[Path]:
    return best_documents(files_in(folder, DOCUMENT_SUFFIXES), title, language, count, extended=extended)


def best_documents(paths: Sequence[Path], title: str, language: Language, count: int, *, extended: bool) -> list[Path]:
    """Those in the language that hold the exact title, best first. If `extended`, then those with its words, by BM25.

    Without a title, the first documents in the language are taken.
    """
    common = packaged_frequencies(language, _COMMON_WORDS)
    wanted = _plain(title, language)
    terms = set(wanted) - common.keys()
    found = {}
    exact = set()
    for path in track(paths, "searching documents", len(paths)):
        try:
            words = _plain(" ".join(read_document(path, language)), language)
        except TickerAsrError as error:
            warn(f"skipping {error}")
            continue
        counts = Counter(words)
        if _is_in(language, counts, common):
            found[path] = len(words), {term: counts[term] for term in terms if term in counts}
            exact |= {path} if not wanted or f" {' '.join(wanted)} " in f" {' '.join(words)} " else set()

    average = sum(length for length, _ in found.values()) / max(len(found), 1)
    spread = Counter(term for _, counts in found.values() for term in counts)

    def relevance(path: Path) -> float:
        length, counts = found[path]
        damping = _SATURATION * (0.25 + 0.75 * length / average)
        return sum(math.log(1 + len(found) / spread[term]) * n / (n + damping) for term, n in counts.items())

    chosen = [path for path in found if path in exact or (extended and found[path][1])]
    return sorted(chosen, key=lambda path: (path not in exact, -relevance(path)))[:count]


def _plain(text: str, language: Language) -> list[str]:
    return re.findall(r"[^\W\d_]+", language.fold(text))


def _is_in(language: Language, counts: Counter[str], common: Mapping[str, float]) -> bool:
    """Its letters are the language's, and so are at least half as many of its words as the commonest usually make."""
    total = counts.total()
    letters = set(language.letters)
    native = sum(count for word, count in counts.items() if letters.issuperset(word))
    return native > 0.7 * total and sum(counts[word] for word in common) >= 0.5 * total * sum(common.values())

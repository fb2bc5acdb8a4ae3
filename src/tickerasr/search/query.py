"""Asking the index. A query is always plain text: nothing in it is FTS5's syntax."""

import json
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines
from tickerasr.search.store import Index
from tickerasr.search.terms import indexed_terms, terms_in

KINDS = ("speech", "ticker", "captions", "subtitles", "slides")
_CONTEXT = 8  # words either side in a snippet
_MOST_WORDS = 200

Choices = Sequence[Sequence[str]]  # the phrases, each as terms, that may stand for one word of a query


class Hit(NamedTuple):
    path: Path
    file: int
    kind: str
    time: float  # of the first matching word
    start: float  # of its story
    end: float
    score: float
    snippet: list[tuple[str, bool]]  # words, and whether each matched
    has_all: bool  # of the query's words

    @property
    def text(self) -> str:
        return " ".join(word for word, _ in self.snippet)


def read_translations(path: Path) -> dict[str, list[list[str]]]:
    """Lines of a word or phrase, a tab or "=", and its translations between commas. Two plain words do too."""
    found: dict[str, list[list[str]]] = {}
    for number, line in enumerate(read_lines(path), 1):
        line = line.partition("#")[0].strip()
        if line:
            source, *rest = re.split(r"[\t=,;]" if re.search(r"[\t=,;]", line) else r" +", line)
            targets = list(filter(None, map(terms_in, rest)))
            if not terms_in(source) or not targets:
                raise TickerAsrError(f"{path}:{number}: has no translation. Write `word = translation, translation`.")
            found.setdefault(" ".join(terms_in(source)), []).extend(targets)
    if not found:
        raise TickerAsrError(f"{path}: holds no translations. Write lines of `word = translation, translation`.")
    return found


def translated(terms: Sequence[str], translations: Mapping[str, list[list[str]]]) -> list[Choices]:
    """The longest listed phrase goes first. Every word also stands for itself, as a name must."""
    wanted: list[Choices] = []
    while terms:
        size = next((n for n in range(min(len(terms), 4), 1, -1) if " ".join(terms[:n]) in translations), 1)
        wanted.append([terms[:size], *translations.get(" ".join(terms[:size]), ())])
        terms = terms[size:]
    return wanted


def search(index: Index, wanted: Sequence[Choices], limit: int, *, prefix: bool = False, kind: str = "") -> list[Hit]:
    """The stories with all of the words, by BM25. If there are none, those with any of them."""
    if not wanted or len(wanted) > _MOST_WORDS:
        raise TickerAsrError(f"A query needs from 1 to {_MOST_WORDS} words, and this has {len(wanted)}.")
    wildcard = "*" if prefix else ""
    groups = [" OR ".join(f'"{" ".join(terms)}"{wildcard}' for terms in choices) for choices in wanted]
    rows = []
    for joint in (" AND ", " OR ")[: len(groups)]:
        query = f"""
            SELECT files.path, file, stories.kind, start, end, text, times, score
            FROM (
                SELECT rowid, -bm25(words) AS score FROM words WHERE words MATCH ? {"AND kind = ?" if kind else ""}
                ORDER BY score DESC, rowid LIMIT ?
            ) AS best JOIN stories ON stories.id = best.rowid JOIN files ON files.id = file
            ORDER BY score DESC, stories.id"""
        values = joint.join(f"({group})" for group in groups), *filter(None, [kind]), limit
        rows = index.connection.execute(query, values).fetchall()
        if rows:
            break
    terms = {term for choices in wanted for phrase in choices for term in phrase}
    return [_hit(row, terms, prefix, has_all=joint == " AND ") for row in rows]


def _hit(row: tuple, terms: set[str], prefix: bool, *, has_all: bool) -> Hit:
    path, file, kind, start, end, text, times, score = row
    words = text.split()
    starts = tuple(terms) if prefix else ()
    found = [{term for term in indexed_terms(word) if term in terms or term.startswith(starts)} for word in words]
    # The snippet is around the match that has the most different terms soon after it.
    places = [at for at, each in enumerate(found) if each] or [0]
    at = max(places, key=lambda at: len(set().union(*found[at : at + _CONTEXT + 1])))
    first, last = max(at - _CONTEXT, 0), at + _CONTEXT + 1
    snippet = list(zip(words[first:last], map(bool, found[first:last]), strict=True))
    if first:
        snippet.insert(0, ("…", False))
    if last < len(words):
        snippet.append(("…", False))
    time = float(json.loads(times)[at])
    return Hit(Path(os.fsdecode(path)), file, kind, time, start, end, round(score, 3), snippet, has_all)


def as_kind(name: str) -> str:
    """The reader calls a ticker a crawl. Either word is taken wherever one is asked for."""
    return "ticker" if name == "crawl" else name

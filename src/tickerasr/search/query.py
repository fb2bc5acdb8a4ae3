"""Asking the index. A query is always plain text: nothing in it is FTS5's syntax."""

import json
import os
import re
from collections.abc import Container, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines
from tickerasr.search.store import TRANSLATIONS, Index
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
    speaker: str = ""
    counterpart: str = ""  # its translation, or what it translates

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


class Found(NamedTuple):
    hits: list[Hit]
    total: int


def search(index: Index, wanted: Sequence[Choices], limit: int, *, prefix: bool = False, kind: str = "") -> Found:
    """The stories with all of the words, by BM25. If there are none, those with any of them."""
    terms = {term for choices in wanted for phrase in choices for term in phrase}
    for joint in (" AND ", " OR ")[: max(len(wanted), 1)]:
        for condition, values in of_kind(kind):
            values = [expression(wanted, joint, prefix=prefix), *values]
            query = f"""
                SELECT stories.id, files.path, file, found_as, start, end, text, times, score
                FROM (
                    SELECT rowid, kind AS found_as, -bm25(words) AS score FROM words
                    WHERE words MATCH ? AND {condition} ORDER BY score DESC, rowid LIMIT ?
                ) AS best JOIN stories ON stories.id = best.rowid JOIN files ON files.id = file
                ORDER BY score DESC, stories.id"""
            if rows := index.connection.execute(query, [*values, limit]).fetchall():
                counting = f"SELECT count(*) FROM words WHERE words MATCH ? AND {condition}"
                total = index.connection.execute(counting, values).fetchone()[0] if len(rows) == limit else len(rows)
                return Found([_hit(index, row, terms, prefix, has_all=joint == " AND ") for row in rows], total)
    return Found([], 0)


def expression(wanted: Sequence[Choices], joint: str, *, prefix: bool) -> str:
    """As FTS5 takes it."""
    if not wanted or len(wanted) > _MOST_WORDS:
        raise TickerAsrError(f"A query needs from 1 to {_MOST_WORDS} words, and this has {len(wanted)}.")
    wildcard = "*" if prefix else ""
    groups = (" OR ".join(f'"{" ".join(terms)}"{wildcard}' for terms in choices) for choices in wanted)
    return joint.join(f"({group})" for group in groups)


def of_kind(kind: str) -> list[tuple[str, list[str]]]:
    """Conditions to try in turn. Unasked, translations are searched only if nothing else has a hit."""
    return [("words.kind = ?", [kind])] if kind else [(f"words.kind {sign} ?", [TRANSLATIONS]) for sign in ("!=", "=")]


def _hit(index: Index, row: tuple, terms: set[str], prefix: bool, *, has_all: bool) -> Hit:
    story, path, file, kind, start, end, text, times, score = row
    words = text.split()
    starts = tuple(terms) if prefix else ()
    found = [{term for term in indexed_terms(word) if term in terms or term.startswith(starts)} for word in words]
    # The snippet is around the match that has the most different terms soon after it.
    places = [at for at, each in enumerate(found) if each] or [0]
    at = max(places, key=lambda at: len(set().union(*found[at : at + _CONTEXT + 1])))
    snippet = around(words, range(at, at + 1), [place for place, each in enumerate(found) if each])
    time = float(json.loads(times)[at])
    place = Path(os.fsdecode(path)), file, kind, time, start, end
    return Hit(*place, round(score, 3), snippet, has_all, *index.details(story))


def around(words: Sequence[str], middle: range, matched: Container[int]) -> list[tuple[str, bool]]:
    first, last = max(middle.start - _CONTEXT, 0), min(middle.stop + _CONTEXT, len(words))
    snippet = [(words[at], at in matched) for at in range(first, last)]
    return [*[("…", False)] * (first > 0), *snippet, *[("…", False)] * (last < len(words))]


def as_kind(name: str) -> str:
    """The reader calls a ticker a crawl. Either word is taken wherever one is asked for."""
    return "ticker" if name == "crawl" else name

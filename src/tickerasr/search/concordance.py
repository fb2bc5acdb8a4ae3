"""Every occurrence of a query, in the order of the recordings, each with its context."""

import bisect
import itertools
import json
import os
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import regex

from tickerasr.errors import TickerAsrError
from tickerasr.search.query import Choices, Hit, around, expression, of_kind
from tickerasr.search.store import Index
from tickerasr.search.terms import indexed_terms, terms_in, terms_of
from tickerasr.spacing import IDEOGRAPH

_OPENERS = '"“„«‹([{¿¡—–'
_CLOSERS = '"”“»›)]}.,;!?…—–،؟।。，！？'
_AS_APOSTROPHE = str.maketrans(dict.fromkeys("’‘ʼ`´′", "'"))
_LENGTH_MARK = regex.compile(r"[\p{L}\p{M}]:\p{L}")


@dataclass(frozen=True)
class Query:
    parts: Sequence[str]  # as they were typed. Each is a word, or a whole phrase
    wanted: Sequence[Choices]  # for each of those
    exact: bool = False  # with its marks
    inside: bool = False  # words, and across the spaces between them
    prefix: bool = False

    def occurrences(self, words: Sequence[str]) -> list[range]:
        """Of any of its parts, if a story has them all."""
        if self.inside:
            return list(self._inside(words))
        pairs = zip(self.parts, self.wanted, strict=False) if self.exact else (("", each) for each in self.wanted)
        found = [list(self._exactly(part, words) if part else self._plainly(choices, words)) for part, choices in pairs]
        every = {place for each in found for place in each} if all(found) else ()
        return sorted(every, key=lambda place: (place.start, place.stop))

    def _plainly(self, choices: Choices, words: Sequence[str]) -> Iterator[range]:
        terms = [(term, at) for at, word in enumerate(words) for term in terms_of(word)]
        for phrase in choices:
            yield from self._runs(phrase, terms)
            if len(phrase) == 1:  # as a word with an apostrophe is also found by its longest part
                yield from self._runs(phrase, [(term, at) for at, w in enumerate(words) for term in indexed_terms(w)])

    def _exactly(self, part: str, words: Sequence[str]) -> Iterator[range]:
        units = [(unit, at) for at, word in enumerate(_as_written(words)) for unit in _units(word)]
        return self._runs([unit for word in _as_written(part.split(), is_query=True) for unit in _units(word)], units)

    def _runs(self, phrase: Sequence[str], units: Sequence[tuple[str, int]]) -> Iterator[range]:
        for at in range(len(units) - len(phrase) + 1):
            *others, last = (unit for unit, _ in units[at : at + len(phrase)])
            if others == list(phrase[:-1]) and (last == phrase[-1] or (self.prefix and _opens(last, phrase[-1]))):
                yield range(units[at][1], units[at + len(phrase) - 1][1] + 1)

    def _inside(self, words: Sequence[str]) -> Iterator[range]:
        typed = " ".join(self.parts)
        forms = _as_written(words) if self.exact else ["".join(terms_of(word)) for word in words]
        sought = "".join(_as_written(typed.split(), is_query=True) if self.exact else terms_in(typed))
        ends = list(itertools.accumulate(map(len, forms)))
        for match in regex.finditer(regex.escape(sought) + r"(?![\u0300-\u036f])", "".join(forms)):
            yield range(bisect.bisect(ends, match.start()), bisect.bisect(ends, match.end() - 1) + 1)


def concordance(index: Index, query: Query, kind: str = "") -> list[Hit]:
    if not query.wanted:
        raise TickerAsrError("A query needs a letter or a figure.")
    if query.inside:  # a word with an apostrophe has its terms twice, so those stories are all looked at
        narrowing = "(instr(replace(terms, ' ', ''), ?) OR text GLOB '*[''’ʼ]*')"
        value = "".join(terms_in(" ".join(query.parts)))
    else:
        narrowing, value = "words MATCH ?", expression(query.wanted, " AND ", prefix=query.prefix)
    for condition, values in of_kind(kind):
        rows = index.connection.execute(
            f"""
            SELECT stories.id, files.path, file, words.kind, start, end, text, times
            FROM words JOIN stories ON stories.id = words.rowid JOIN files ON files.id = file
            WHERE {narrowing} AND {condition} ORDER BY files.path, start, stories.id""",
            [value, *values],
        )
        if hits := [hit for row in rows.fetchall() for hit in _hits(index, query, row)]:
            return hits
    return []


def _hits(index: Index, query: Query, row: tuple) -> Iterator[Hit]:
    story, path, file, kind, start, end, text, times = row
    words = text.split()
    for place in query.occurrences(words):
        where = Path(os.fsdecode(path)), file, kind, float(json.loads(times)[place.start]), start, end
        yield Hit(*where, 0.0, around(words, place, place), True, *index.details(story))


def _as_written(words: Sequence[str], *, is_query: bool = False) -> list[str]:
    """Less case and the punctuation around them. A last colon is a length mark where others stand inside words."""
    closers = _CLOSERS if is_query or any(map(_LENGTH_MARK.search, words)) else f"{_CLOSERS}:"
    plain = (unicodedata.normalize("NFC", word.replace("İ", "i").lower()).translate(_AS_APOSTROPHE) for word in words)
    return [word.lstrip(_OPENERS).rstrip(closers) for word in plain]


def _units(word: str) -> list[str]:
    return IDEOGRAPH.sub(r" \g<0> ", word).split()


def _opens(word: str, start: str) -> bool:
    return word.startswith(start) and not unicodedata.combining(word[len(start) :][:1] or " ")

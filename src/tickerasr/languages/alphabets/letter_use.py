"""Which letters a text is written with."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

import regex

from tickerasr.languages.alphabets.unicode_scripts import parts_of, script_of, whole_of
from tickerasr.languages.published.letters import APOSTROPHE_LETTERS

_TAG = regex.compile(r"<.*>|\[.*\]|\+\+.*\+\+")
_AS_APOSTROPHE = str.maketrans(dict.fromkeys("’‘`´′׳" + APOSTROPHE_LETTERS, "'"))
_WORD = regex.compile(r"'?\p{L}[\p{L}\p{M}]*(?:'[\p{L}\p{M}]+)*'?")
_CLOSING_QUOTE = regex.compile(r"[.,!?…]'")
# A letter with accents that Unicode has no one character for, or with the dot that makes another consonant of it.
_MARKED_LETTER = regex.compile(r"\p{L}(?:[\u0300-\u036f]+|\p{InSC=Nukta})")
_LENDING = {"Latn", "Grek", "Cyrl", ""}  # scripts whose alphabets take letters from each other
_LOPSIDED = 2  # times as many apostrophes at one edge of words as at the other, which quotes never give
_MORE_THAN_QUOTES = 0.02  # of the words, with an apostrophe at each edge
_FEWEST_AT_BOTH_EDGES = 20


@dataclass
class LetterUse:
    """Counts, over the words that are in one script."""

    letters: Counter[str] = field(default_factory=Counter)
    marked: Counter[str] = field(default_factory=Counter)  # letters with their combining marks
    words: int = 0
    inner_apostrophes: int = 0
    first_apostrophes: int = 0
    last_apostrophes: int = 0
    closing_quotes: int = 0  # apostrophes after punctuation
    apostrophe_letters: int = 0  # those that Unicode calls letters, wherever they stand

    def apostrophe_edges(self, fewest: float) -> set[str]:
        """Of "start" and "end", where words have apostrophes that can't be quotes."""
        first = self.first_apostrophes
        last = self.last_apostrophes
        if min(first, last) >= max(_FEWEST_AT_BOTH_EDGES, _MORE_THAN_QUOTES * self.words):
            return {"start", "end"}
        # Where one edge has far more, the text has no quotes of this kind, and the other edge's are letters too.
        opens = first >= fewest and first > _LOPSIDED * (last + self.closing_quotes)
        closes = last >= fewest and last > _LOPSIDED * first
        if (opens or closes) and min(first, last) >= max(fewest, _LOPSIDED * self.closing_quotes, 2):
            return {"start", "end"}
        return {"start"} if opens else {"end"} if closes else set()


def tokens_of(lines: Iterable[str]) -> Counter[str]:
    """What stands between spaces."""
    return Counter(token for line in lines for token in unicodedata.normalize("NFC", line).split())


def _composed(token: str) -> str:
    """As the normaliser leaves it, if it has no sign that is a letter."""
    return unicodedata.normalize("NFKC", token.replace("´", "'"))  # NFKC would make a space of that one


def main_script(tokens: Mapping[str, int]) -> str:
    """That of most letters, or nothing if there are none."""
    counts: Counter[str] = Counter()
    for token, count in _without_tags(tokens):
        for script in filter(None, map(script_of, filter(str.isalpha, _composed(token)))):
            counts[script] += count
    return whole_of(max(sorted(counts), key=counts.__getitem__)) if counts else ""


def letter_use(tokens: Mapping[str, int], script: str, respell: Mapping[str, str]) -> LetterUse:
    """A word counts if half of its letters are in the script, so a foreign name in another one doesn't."""
    own = set(parts_of(script))
    allowed = own | (_LENDING if own <= _LENDING else {""})
    table = str.maketrans({typed: letter for typed, letter in respell.items() if len(typed) == 1})
    use = LetterUse()
    for token, count in _without_tags(tokens):
        use.apostrophe_letters += count * sum(map(token.count, APOSTROPHE_LETTERS))
        token = _composed(token).replace("İ", "i").lower().translate(_AS_APOSTROPHE).translate(table)
        use.closing_quotes += count * len(_CLOSING_QUOTE.findall(token))
        for word in _WORD.findall(token):
            scripts = list(filter(None, map(script_of, word)))
            if own.isdisjoint(scripts) or (own <= _LENDING and 2 * sum(map(own.__contains__, scripts)) < len(scripts)):
                continue
            _count(use, word, count, allowed)
    return use


def _count(use: LetterUse, word: str, count: int, scripts: set[str]) -> None:
    use.words += count
    use.inner_apostrophes += count * word.strip("'").count("'")
    use.first_apostrophes += count * word.startswith("'")
    use.last_apostrophes += count * word.endswith("'")
    for letter in word.replace("'", ""):
        if script_of(letter) in scripts:
            use.letters[letter] += count
    for marked in _MARKED_LETTER.findall(word):
        use.marked[marked] += count


def _without_tags(tokens: Mapping[str, int]) -> Iterator[tuple[str, int]]:
    return ((token, count) for token, count in tokens.items() if not _TAG.fullmatch(token))

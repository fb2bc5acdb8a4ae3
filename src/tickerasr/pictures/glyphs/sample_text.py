"""Made-up ticker text: real words at their usual frequencies, with the capitals, numbers and signs of news."""

import itertools
import random
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from tickerasr.languages.alphabets.unicode_scripts import script_of
from tickerasr.languages.language import Language
from tickerasr.languages.published.records import published_words, sample_words
from tickerasr.languages.wordfreq_lists import wordfreq_list
from tickerasr.pictures.glyphs.alphabet import ARROWS, PICTURE
from tickerasr.pictures.glyphs.marks import with_their_marks
from tickerasr.pictures.glyphs.pseudo_words import letters_of, words_like
from tickerasr.pictures.glyphs.writing import NON_JOINER

_WORDS = 40_000
_SHARED_BY = 4  # languages
_FLATTENING = 0.85  # news has more rare words than everyday text
_UNFOLDINGS = {"el": ("σ$", "ς"), "en": (r"^i\b", "I")}  # the lists fold case, and these with it
_QUOTES = ('""', '""', '""', "''", "“”", "«»", "()", "()")
_JOINTS = {
    " ": 850, ", ": 80, ": ": 14, "; ": 4, " - ": 12, " – ": 3, " — ": 2, " & ": 1, ". ": 22, "? ": 1, "! ": 1,
    f" {PICTURE} ": 8, " | ": 1, " +++ ": 1, " *** ": 1,
}  # fmt: skip
_NUMBERS = (
    "N", "N", "N#", "N#", "N#", "N##", "N#0", "20##", "20##", "19##", "N.", "N#.", "20##.", "N,#", "N.#", "N#,##",
    "N#.##", "N,###", "N.###", "N# 000", "N##,000", "N#.000", "N#%", "N,#%", "%N#", "#N:##", "N-#", "N#-N#", "N/N#",
    "$N#", "€N#", "£N#", "N###", "0#.0#.20##", "+N#", "-N",
)  # fmt: skip
_PRICES = ("N#.##", "N##.##", "N,###.##", "N#,###", "#.####", "N#,##", "N.###,##", "$N#.##")


class _WordSource:
    def __init__(self, words: Mapping[str, float], rng: random.Random) -> None:
        self._words = list(words)
        self._rng = rng
        self._totals = list(itertools.accumulate(frequency**_FLATTENING for frequency in words.values()))

    def __call__(self) -> str:
        return self._rng.choices(self._words, cum_weights=self._totals)[0]


def shown_words(language: Language) -> dict[str, float]:
    """The commonest words as they are written, with their apostrophes and extra glyphs."""
    letters = {*language.letters, *language.extra_glyphs, "'", NON_JOINER}
    listed = ((word, share) for word, share in wordfreq_list(language).items() if set(word) <= letters)
    folded, written = _UNFOLDINGS.get(language.wordlist, ("$^", ""))
    return {re.sub(folded, written, word): share for word, share in itertools.islice(listed, _WORDS)}


def usual_words(language: Language, known: Sequence[str] = (), rng: random.Random | None = None) -> dict[str, float]:
    """Its word list, or else words like the `known` and the published ones, or else words of any language."""
    rng = rng or random.Random(0)
    glyphs = letters_of(language)
    made_up = ["".join(rng.choices(glyphs, k=rng.randint(1, 9))) for _ in range(_WORDS)]
    listed = shown_words(language) or words_like([*known, *published_words(language.base)], language)
    if listed:
        return listed
    others = _words_of_all(script_of(language.letters[0]))
    fitting = others if language.guessed_letters else filter(set(glyphs).issuperset, others)
    return dict.fromkeys([*fitting, *made_up[: _WORDS // 8]], 1.0)


def _words_of_all(script: str) -> list[str]:
    """Those of the published samples, as far as several languages have their letters."""
    samples = sample_words(script).values()
    counts = Counter(glyph for words in samples for glyph in set(with_their_marks("".join(words))))
    shared = {glyph for glyph, count in counts.items() if count >= min(_SHARED_BY, len(samples) / 2)}
    return [word for words in samples for word in words if shared.issuperset(with_their_marks(word))]


@cache
def foreign_words() -> list[str]:
    import wordfreq  # slow to import, and a reader that is up to date needs no text

    return [word for word in wordfreq.top_n_list("en", 20_000, "small") if word.isalpha()]


def made_up_lines(language: Language, random_seed: int = 0) -> Iterator[str]:
    rng = random.Random(random_seed)
    return lines_of(usual_words(language, rng=rng), foreign_words(), language, rng)


def lines_of(
    listed: Mapping[str, float], names: Sequence[str], language: Language, rng: random.Random
) -> Iterator[str]:
    """Endless lines in mixed case, of the `listed` words and a few foreign `names`."""
    native = _WordSource(listed, rng)

    def foreign() -> str:
        return rng.choices(names)[0]

    endings = _WordSource({w.rpartition("'")[2]: f for w, f in listed.items() if "'" in w} or {"s": 1}, rng)
    # Where words take endings after an apostrophe, the names in news do so far more often than the word list says.
    inflected = 0.035 if sum("'" in word for word in listed) > 100 else 0
    while True:
        other_script = bool(language.other_script) and rng.random() < 0.5
        own = (lambda: language.in_other_script(native())) if other_script else native
        words = []
        for _ in range(rng.randint(4, 18)):
            kind = rng.random()
            if kind < 0.05:
                word = _number(rng.choice(_NUMBERS), rng)
                word += f"'{endings()}" if kind < 0.004 else f"-{own()[-4:]}" if kind < 0.007 else ""
            elif kind < 0.08:
                word = foreign().capitalize() + (f"'{endings()}" if kind < 0.054 else "")
            elif kind < 0.095:
                word = language.upper(own()[: rng.randint(1, 4)]) if kind < 0.09 else foreign()[:3].upper()
            elif kind < 0.11:
                word = own() + ("/" if kind < 0.097 else "-") + rng.choice((own(), language.capitalise(own())))
            else:
                word = language.capitalise(own()) if kind < 0.22 else own()
                word += f"'{endings()}" if kind < 0.11 + inflected and "'" not in word else ""
            words.append(word)
        yield _punctuated(words, language, rng)


def with_market_figures(line: str, rng: random.Random) -> str:
    """The line, with a price and its change put in between two words."""
    words = line.split()
    change = rng.choice(("", "", "+", "-")) + _number(rng.choice(("#.##%", "#,#%", "N#.##", "#.#")), rng)
    arrow = rng.choice(ARROWS) + rng.choice(("", " "))
    words.insert(rng.randrange(len(words)), f"{_number(rng.choice(_PRICES), rng)} {arrow}{change}")
    return " ".join(words)


def with_initials(line: str, rng: random.Random) -> str:
    """The line, with the first letters of some of its words put in as "U.S." or "p.m." would be."""
    words = line.split()
    letters = [word[0] for word in rng.choices(words, k=rng.choice((1, 2, 2, 2, 3))) if word[0].isalpha()]
    initials = "".join(f"{letter}." for letter in letters)
    words.insert(rng.randrange(len(words)), initials.upper() if rng.random() < 0.8 else initials.lower())
    return " ".join(filter(None, words))


def _number(pattern: str, rng: random.Random) -> str:
    return "".join(str(rng.randint(c == "N", 9)) if c in "N#" else c for c in pattern)


def _punctuated(words: list[str], language: Language, rng: random.Random) -> str:
    words[0] = language.capitalise(words[0])
    if rng.random() < 0.25:
        opening, closing = list(rng.choice((*_QUOTES, language.quotes, language.quotes)))
        first = rng.randrange(len(words))
        last = min(first + rng.choice((0, 0, 1, 2, 9)), len(words) - 1)
        words[first] = opening + rng.choice((words[first], language.capitalise(words[first])))
        words[last] += rng.choice(("", "", "", ",", ".")) + closing
    line = words[0]
    for word in words[1:]:
        joint = rng.choices(list(_JOINTS), list(_JOINTS.values()))[0]
        line += joint + (word if joint.strip() in ("", ",", ";", "-", "–", "—") else language.capitalise(word))
    line += rng.choices((".", "", "?", "!", "...", ":"), (60, 32, 3, 2, 2, 1))[0]
    return line.replace("'", "’") if rng.random() < 0.15 else line

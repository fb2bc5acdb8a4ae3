"""The words that the glyph network's training lines are made of."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from tickerasr.languages.language import Language
from tickerasr.languages.published.records import sample_words
from tickerasr.pictures.glyphs.marks import with_their_marks
from tickerasr.pictures.glyphs.sample_text import usual_words
from tickerasr.pictures.glyphs.scripts import Scripts

_UNUSUAL_WORTH = 12  # a language's share grows by this, times the share of its letters that are beyond a to z


class WordList(NamedTuple):
    code: str
    share: float  # of its writing system's lines
    words: Mapping[str, float]


def word_lists(scripts: Scripts, known: Mapping[str, Sequence[str]]) -> list[WordList]:
    """`known` has words of languages that wordfreq lacks."""
    import wordfreq  # slow to import

    letters = "".join(scripts.alphabets if scripts.writing.is_plain else scripts.alphabets[:1])
    lists = []
    for code, share in scripts.wordlists.items():
        listed = code in wordfreq.available_languages("small")
        marked = (
            "".join(filter(scripts.knows, set("".join(wordfreq.top_n_list(code, 5000, "small"))))) if listed else ""
        )
        own = letters + "".join(filter(str.isalpha, marked)) * scripts.writing.is_plain
        language = Language(scripts.path, code, own, wordlist=code if listed else "", base=code)
        lists.append(WordList(code, share, usual_words(language, known.get(code, ()))))
    for script, share in scripts.samples.items():
        samples = {
            code: Counter(word for word in words if scripts.knows(with_their_marks(word)))
            for code, words in sample_words(script).items()
            if code not in scripts.without_languages
        }
        worths = {code: 1 + _UNUSUAL_WORTH * _unusual_share("".join(words)) for code, words in samples.items() if words}
        lists += [WordList(code, share * worth / sum(worths.values()), samples[code]) for code, worth in worths.items()]
    return lists


def _unusual_share(text: str) -> float:
    return sum(not letter.isascii() for letter in text) / len(text)

"""Where a word's stem ends, by a list of suffixes or by its similar words (Scheytt 1997, section 6.5)."""

import itertools
from collections import Counter
from collections.abc import Collection, Iterable

from tickerasr.languages.language import Language

_SHORTEST_STEM = 3  # letters
_LONGEST_SUFFIX = 5  # of a learnt list
_NUM_SUFFIXES = 60  # the paper's classes use 60
_MAX_DISTANCE = 3


class Stemmer:
    """Chops off the longest of the language's suffixes. If its file lists none, they are learnt from `words`."""

    def __init__(self, language: Language, words: Collection[str]) -> None:
        self._language = language
        self._suffixes = frozenset(language.suffixes.split() or learn_suffixes(words))
        self._lengths = sorted(set(map(len, self._suffixes)), reverse=True)

    def __call__(self, word: str) -> str:
        return self.stems(word)[0]

    def stems(self, word: str) -> list[str]:
        """Every stem that the word might have, from the shortest to the word itself."""
        cuts = [len(word) - n for n in self._lengths if len(word) - n >= _SHORTEST_STEM and word[-n:] in self._suffixes]
        return [*(word[:cut] for cut in cuts if can_cut(word, cut, self._language)), word]


def can_cut(word: str, at: int, language: Language) -> bool:
    """A cut through a digraph would turn one phone into two."""
    return word[at - 1 : at + 1] not in language.digraphs


def learn_suffixes(words: Collection[str]) -> list[str]:
    """The endings that most often follow a stem that takes several other endings too."""
    splits = [
        (word[:cut], word[cut:])
        for word in words
        for cut in range(max(len(word) - _LONGEST_SUFFIX, _SHORTEST_STEM + 1), len(word))
    ]
    # Counting the different next letters tells a stem's end from a place inside it, where one letter always follows.
    branches = Counter(stem for stem, _ in {(stem, suffix[0]) for stem, suffix in splits})
    scores = Counter(suffix for stem, suffix in splits if branches[stem] >= 3)
    return sorted(scores, key=lambda suffix: (-scores[suffix], suffix))[:_NUM_SUFFIXES]


def similarity_stems(words: Iterable[str], language: Language) -> dict[str, str]:
    """Cluster words bottom-up by edit distance. A word's stem is the prefix that its whole cluster shares.

    Only words with a common prefix can share a stem, so only neighbours in sorted order are compared.
    """
    from rapidfuzz.distance import Levenshtein, Prefix  # slow to import, and few language models need it

    ordered = sorted(words)
    distances = [Levenshtein.distance(a, b, score_cutoff=_MAX_DISTANCE) for a, b in itertools.pairwise(ordered)]
    first, last = list(range(len(ordered))), list(range(len(ordered)))  # each is right at a cluster's two ends
    longest = list(map(len, ordered))
    for at in sorted(range(len(distances)), key=distances.__getitem__):
        if distances[at] > _MAX_DISTANCE:
            break
        start = first[at]
        end = last[at + 1]
        length = max(longest[first[at]], longest[at + 1])
        if Prefix.similarity(ordered[start], ordered[end]) >= max(_SHORTEST_STEM, length / 2):
            last[start] = end
            first[end] = start
            longest[start] = length
    stems: dict[str, str] = {}
    start = 0
    while start < len(ordered):
        cluster = ordered[start : last[start] + 1]
        cut = Prefix.similarity(cluster[0], cluster[-1])
        stems |= {word: word[: cut - (not can_cut(word, cut, language))] for word in cluster}
        start += len(cluster)
    return stems

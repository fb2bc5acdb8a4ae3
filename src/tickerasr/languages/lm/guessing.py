"""The diacritics of a word that no training text has."""

import bisect
import itertools
from collections.abc import Collection, Mapping

from tickerasr.languages.lm.estimate import Corpus, estimate
from tickerasr.languages.lm.letter_marks import Example, LetterMarks
from tickerasr.languages.lm.query import load_kenlm

_LETTER_ORDER = 6
_LEARNT_WORDS = 100_000
_BEAM = 16
_NEIGHBOUR_BONUS = 1.0  # log10, for agreeing with the neighbour


class Guesser:
    """It learns from word types, not tokens, because unknown words look like rare ones."""

    def __init__(self, known: Mapping[str, str], names: Collection[str], options: Mapping[str, str]) -> None:
        """`known` has the usual form of each plain word, commonest first. `options` is as for LetterMarks."""
        self._known = known
        self._in_order = sorted(known)
        learnt = dict(itertools.islice(known.items(), _LEARNT_WORDS))
        self._marks = LetterMarks([Example(form, plain, form in names) for plain, form in learnt.items()], options)
        self._forward = load_kenlm(estimate(Corpus.of(learnt.values()), _LETTER_ORDER))
        self._backward = load_kenlm(estimate(Corpus.of(form[::-1] for form in learnt.values()), _LETTER_ORDER))

    def __call__(self, plain: str, is_name: bool) -> str:
        forms = {"": 0.0}
        for letters in self._marks.log_probabilities(plain, is_name):
            longer = {form + letter: score + more for form, score in forms.items() for letter, more in letters.items()}
            forms = dict(sorted(longer.items(), key=lambda item: -item[1])[:_BEAM])
        start = self._neighbours_start(plain)
        return max(forms, key=lambda form: forms[form] + self._fit(form) + _NEIGHBOUR_BONUS * form.startswith(start))

    def _fit(self, form: str) -> float:
        return float(self._forward.score(" ".join(form)) + self._backward.score(" ".join(form[::-1]))) / 2

    def _neighbours_start(self, plain: str) -> str:
        """The start of the nearest known word, short of the last shared letter: endings change the one before them."""
        from rapidfuzz.distance import Levenshtein, Prefix  # slow to import, and few language models need it

        at = bisect.bisect(self._in_order, plain)
        near = [other for other in self._in_order[max(at - 3, 0) : at + 3] if Levenshtein.distance(plain, other) <= 3]
        shared, nearest = max(((Prefix.similarity(plain, other), other) for other in near), default=(0, ""))
        return self._known[nearest][: shared - 1] if shared >= 5 else ""

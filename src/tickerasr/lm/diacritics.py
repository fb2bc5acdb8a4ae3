"""Restoring diacritics from training text alone (Scheytt 1997, section 4.3).

A known word takes its commonest form, and a trigram decides where it has several. An unknown word follows its nearest
known neighbour as far as the two agree, and a letter model does the rest.
"""

import bisect
import itertools
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np
from rapidfuzz.distance import Levenshtein, Prefix

from tickerasr.errors import TickerAsrError
from tickerasr.lm.estimate import Corpus, estimate
from tickerasr.lm.model import BOS, EOS, UNK
from tickerasr.lm.query import load_kenlm
from tickerasr.text.documents import running_text
from tickerasr.text.language import Language
from tickerasr.text.wordlists import is_word_list, read_counts

_UNDECOMPOSED = {"đ": "d", "ı": "i", "ł": "l", "ø": "o"}  # marked letters that Unicode gives no base
_WORD = re.compile(r"(?:[^\W\d_]|[\u0300-\u036f])+")
_ADDRESS = re.compile(r"(?<!\S)\S{0,200}?(?:://|www\.|\w@\w)\S*")
_LETTER_ORDER = 6
_LETTER_WORDS = 100_000
_BEAM = 16
_LEAST_SHARE = 0.01  # a form rarer than this among a word's forms is a slip in the training text
_NEIGHBOUR_BONUS = 1.0  # log10, for agreeing with the neighbour
_MARK_COST = 0.6  # log10. Unknown words are often foreign, and have fewer marks than known ones
_BATCH = 2000  # lines


def bare_letters(language: Language) -> dict[str, str]:
    """Each of the language's marked letters, and what is left of it without the mark."""
    pairs = (
        (letter, _UNDECOMPOSED.get(letter) or unicodedata.normalize("NFD", letter)[0]) for letter in language.letters
    )
    return {letter: base for letter, base in pairs if letter != base}


def lacks_diacritics(text: str, language: Language) -> bool:
    """Whether a text of some length has next to none of the Latin diacritics that its language uses."""
    marked = {letter for letter, base in bare_letters(language).items() if base.isascii()}
    letters = Counter(filter(str.isalpha, text.lower()))
    plain = sum(count for letter, count in letters.items() if letter.isascii())
    return bool(marked) and plain > 200 and sum(letters[letter] for letter in marked) < 0.002 * plain


class Restorer:
    def __init__(self, language: Language, text: Corpus, lists: Sequence[Mapping[str, float]]) -> None:
        """`text` is running text, and each of `lists` has words with their counts."""
        self._language = language
        self._text = text
        self._bare = str.maketrans(bare_letters(language))
        self._options: dict[str, str] = {}
        for letter, base in bare_letters(language).items():
            self._options[base] = self._options.get(base, base) + letter
        self._forms: dict[str, dict[str, float]] = {}
        for counts in (text.counts(), *lists):
            total = sum(counts.values())
            for word, count in counts.items():
                forms = self._forms.setdefault(word.translate(self._bare), {})
                forms[word] = forms.get(word, 0.0) + count / total
        self._keys = sorted(self._forms)
        self._found: dict[str, dict[str, float]] = {}

    @classmethod
    def train(cls, paths: Sequence[Path], language: Language, more: Sequence[Mapping[str, float]] = ()) -> Self:
        listed = [path for path in paths if is_word_list(path, language)]
        lines = (line for path in paths if path not in listed for line in running_text(path, language))
        text = Corpus.of(filter(None, (_WORD.findall(language.fold(line)) for line in lines)))
        restorer = cls(language, text, [*(read_counts(path, language) for path in listed), *more])
        if all(forms.keys() == {key} for key, forms in restorer._forms.items()):
            raise TickerAsrError(
                f"{' '.join(map(str, paths)) or language.path}: has no word with a diacritic of {language.name}. "
                "Train on text that is properly spelled."
            )
        return restorer

    def __call__(self, lines: Iterable[str]) -> Iterator[str]:
        """The lines with diacritics added. None is ever removed, and addresses are left alone."""
        lines = iter(lines)
        while batch := list(itertools.islice(lines, _BATCH)):
            matches = [list(_WORD.finditer(_ADDRESS.sub(lambda m: " " * len(m[0]), line))) for line in batch]
            chosen = self._choose([[self._candidates(match[0]) for match in each] for each in matches])
            for line, found, forms in zip(batch, matches, chosen, strict=True):
                parts = []
                done = 0
                for match, form in zip(found, forms, strict=True):
                    parts += [line[done : match.start()], self._dressed(match[0], form)]
                    done = match.end()
                yield "".join([*parts, line[done:]])

    def _candidates(self, written: str) -> dict[str, float]:
        """The forms that a written word may stand for, likeliest first, with their log probabilities."""
        if written not in self._found:
            # Plain lower-casing, since a bare I may be either of Turkish's two.
            word = self._language.fold(unicodedata.normalize("NFC", written).replace("I", "i"))
            typed = word
            for keys, letter in self._language.typed.items():
                typed = typed.replace(keys, letter)
            known = {form: p for each in {word, typed} for form, p in self._known(each).items()}
            if known:
                ranked = sorted(known.items(), key=lambda item: (-item[1], item[0]))
                self._found[written] = {f: math.log10(p) for f, p in ranked if p >= _LEAST_SHARE * ranked[0][1]}
            else:
                self._found[written] = {self._guess(word) if word.isascii() and len(word) < 60 else word: 0.0}
        return self._found[written]

    def _known(self, word: str) -> dict[str, float]:
        """The known forms that keep the marks which `word` has already."""
        key = word.translate(self._bare)
        forms = self._forms.get(key, {}).items()
        return {f: p for f, p in forms if all(a in (b, plain) for a, b, plain in zip(word, f, key, strict=True))}

    def _guess(self, key: str) -> str:
        if not self._options.keys() & set(key):
            return key
        forward, backward = self._letter_models
        forms = [""]
        for letter in key:
            forms = [form + option for form in forms for option in self._options.get(letter, letter)]
            if len(forms) > _BEAM:
                forms = sorted(forms, key=lambda form: -forward.score(" ".join(form), eos=False))[:_BEAM]
        start = self._neighbours_start(key)
        return max(
            forms,
            key=lambda form: (
                (forward.score(" ".join(form)) + backward.score(" ".join(form[::-1]))) / 2
                + _NEIGHBOUR_BONUS * form.startswith(start)
                - _MARK_COST * sum(not letter.isascii() for letter in form)
            ),
        )

    def _neighbours_start(self, key: str) -> str:
        """The start of the nearest known word, short of the last shared letter: endings change the one before them."""
        at = bisect.bisect(self._keys, key)
        near = [other for other in self._keys[max(at - 3, 0) : at + 3] if Levenshtein.distance(key, other) <= 3]
        shared, nearest = max(((Prefix.similarity(key, other), other) for other in near), default=(0, ""))
        return self._commonest(nearest)[: shared - 1] if shared >= 5 else ""

    def _commonest(self, key: str) -> str:
        return max(self._forms[key], key=self._forms[key].__getitem__)

    @cached_property
    def _letter_models(self) -> tuple[Any, Any]:
        """Of word types, not tokens: unknown words look like rare ones. One reads each way."""
        keys = sorted(self._keys, key=lambda key: -sum(self._forms[key].values()))[:_LETTER_WORDS]
        words = list(map(self._commonest, keys))
        forward, backward = (estimate(Corpus.of(word[::step] for word in words), _LETTER_ORDER) for step in (1, -1))
        return load_kenlm(forward), load_kenlm(backward)

    @cached_property
    def _trigram(self) -> Any:
        return estimate(self._text, 3)

    def _choose(self, lines: list[list[dict[str, float]]]) -> list[list[str]]:
        """Each form's own probability, times how much likelier it makes its neighbours than chance would."""
        chosen = [[next(iter(forms)) for forms in line] for line in lines]
        doubts = [(row, at) for row, line in enumerate(lines) for at, forms in enumerate(line) if len(forms) > 1]
        if not doubts or not self._text.num_words:
            return chosen
        model = self._trigram
        windows = []
        padded = [[-1, BOS, *(model.ids.get(word, UNK) for word in line), EOS, -1] for line in chosen]
        for row, at in doubts:
            ids = padded[row]
            windows += [[*ids[at : at + 2], model.ids.get(form, UNK), *ids[at + 3 : at + 5]] for form in lines[row][at]]
        grams = np.array(windows)
        gains = sum(np.where(grams[:, n + 2] < 0, 0, model.score(grams[:, n : n + 3])) for n in range(3))
        scores = iter((gains - model.score(grams[:, 2:3])).tolist())
        for row, at in doubts:
            totals = {form: own + next(scores) for form, own in lines[row][at].items()}
            chosen[row][at] = max(totals, key=totals.__getitem__)
        return chosen

    def _dressed(self, written: str, form: str) -> str:
        """The written word with the form's marks on its plain letters, in its own case."""
        language = self._language
        rest = written
        result: list[str] = []
        if not all(letter.isascii() or language.fold(letter) in language.letters for letter in written):
            return written
        for letter in form:
            keys = next((k for k, v in language.typed.items() if v == letter and rest.lower().startswith(k)), "")
            length = len(keys) if keys and len(rest) - len(keys) >= len(form) - len(result) - 1 else 1
            if not rest:
                return written
            plain = rest[0].lower() == letter.translate(self._bare)
            result.append((language.upper(letter) if rest[0].isupper() else letter) if plain else rest[0])
            rest = rest[length:]
        return written if rest else "".join(result)

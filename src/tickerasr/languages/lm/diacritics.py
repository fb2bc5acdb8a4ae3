"""Restoring diacritics from training text alone (Scheytt 1997, section 4.3).

A known word takes its commonest form, and a trigram decides where it has several. An unknown word is guessed from
its letters.
"""

import itertools
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.languages.documents.reader import running_text
from tickerasr.languages.language import Language
from tickerasr.languages.lm.estimate import Corpus, estimate
from tickerasr.languages.lm.guessing import Guesser
from tickerasr.languages.lm.model import BOS, EOS, UNK
from tickerasr.languages.wordlists import is_word_list, read_counts

_UNDECOMPOSED = {"đ": "d", "ı": "i", "ł": "l", "ø": "o"}  # marked letters that Unicode gives no base
_WORD = re.compile(r"(?:[^\W\d_]|[\u0300-\u036f])+")
_ADDRESS = re.compile(r"(?<!\S)\S{0,200}?(?:://|www\.|\w@\w)\S*")
_LEAST_SHARE = 0.01  # a form rarer than this among a word's forms is a slip in the training text
_LONGEST_WORD = 60  # letters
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


class Training(NamedTuple):
    """What the training files hold."""

    paths: Sequence[Path]
    text: Corpus
    counts: list[Mapping[str, float]]  # of the words of `text`, and then of each word list
    names: Collection[str]  # the words that mostly have a capital


def read_training(paths: Sequence[Path], language: Language) -> Training:
    """Each file is running text, or a list of words with their counts."""
    capitals: Counter[str] = Counter()  # how much oftener a word is written as a name than not

    def words_of(line: str) -> list[str]:
        for written in _WORD.findall(line)[1:]:
            capitals[language.fold(written)] += 1 if written.istitle() else -1
        return _WORD.findall(language.fold(line))

    listed = [path for path in paths if is_word_list(path, language)]
    lines = (line for path in paths if path not in listed for line in running_text(path, language))
    text = Corpus.of(filter(None, map(words_of, lines)))
    lists = [read_counts(path, language) for path in listed]
    return Training(paths, text, [text.counts(), *lists], set(+capitals))


def require_diacritics(counts: Iterable[Mapping[str, float]], paths: Sequence[Path], language: Language) -> None:
    marked = bare_letters(language).keys()
    if all(marked.isdisjoint(word) for words in counts for word in words):
        raise TickerAsrError(
            f"{' '.join(map(str, paths)) or language.path}: has no word with a diacritic of {language.name}. "
            "Train on text that is properly spelled."
        )


class Restorer:
    def __init__(self, language: Language, training: Training, more: Sequence[Mapping[str, float]] = ()) -> None:
        """Each of `more` has further words with their counts."""
        all_counts = [*training.counts, *more]
        require_diacritics(all_counts, training.paths, language)
        self._names = training.names
        self._language = language
        self._text = training.text
        self._bare = str.maketrans(bare_letters(language))
        self._options: dict[str, str] = {}
        for letter, base in bare_letters(language).items():
            self._options[base] = self._options.get(base, base) + letter
        self._forms: dict[str, dict[str, float]] = {}
        for counts in all_counts:
            total = sum(counts.values())
            for word, count in counts.items():
                forms = self._forms.setdefault(word.translate(self._bare), {})
                forms[word] = forms.get(word, 0.0) + count / total
        self._found: dict[tuple[str, bool], dict[str, float]] = {}

    def __call__(self, lines: Iterable[str]) -> Iterator[str]:
        """The lines with diacritics added. None is ever removed, and addresses are left alone."""
        lines = iter(lines)
        while batch := list(itertools.islice(lines, _BATCH)):
            matches = [list(_WORD.finditer(_ADDRESS.sub(lambda m: " " * len(m[0]), line))) for line in batch]
            candidates = [
                [self._candidates(match[0], at > 0 and match[0].istitle()) for at, match in enumerate(each)]
                for each in matches
            ]
            chosen = self._choose(candidates)
            for line, found, forms in zip(batch, matches, chosen, strict=True):
                parts = []
                done = 0
                for match, form in zip(found, forms, strict=True):
                    parts += [line[done : match.start()], self._dressed(match[0], form)]
                    done = match.end()
                yield "".join([*parts, line[done:]])

    def _candidates(self, written: str, is_name: bool) -> dict[str, float]:
        """The forms that a written word may stand for, likeliest first, with their log probabilities."""
        if (written, is_name) not in self._found:
            # Plain lower-casing, since a bare I may be either of Turkish's two.
            word = self._language.fold(unicodedata.normalize("NFC", written).replace("I", "i"))
            typed = word
            for keys, letter in self._language.typed.items():
                typed = typed.replace(keys, letter)
            known = {form: p for each in {word, typed} for form, p in self._known(each).items()}
            if known:
                ranked = sorted(known.items(), key=lambda item: (-item[1], item[0]))
                forms = {form: math.log10(p) for form, p in ranked if p >= _LEAST_SHARE * ranked[0][1]}
            elif word.isascii() and len(word) < _LONGEST_WORD and self._options.keys() & set(word):
                forms = {self._guesser(word, is_name): 0.0}
            else:
                forms = {word: 0.0}
            self._found[written, is_name] = forms
        return self._found[written, is_name]

    def _known(self, word: str) -> dict[str, float]:
        """The known forms that keep the marks which `word` has already."""
        key = word.translate(self._bare)
        forms = self._forms.get(key, {}).items()
        return {f: p for f, p in forms if all(a in (b, plain) for a, b, plain in zip(word, f, key, strict=True))}

    def _commonest(self, key: str) -> str:
        return max(self._forms[key], key=self._forms[key].__getitem__)

    @cached_property
    def _guesser(self) -> Guesser:
        keys = sorted(self._forms, key=lambda key: (-sum(self._forms[key].values()), key))
        return Guesser({key: self._commonest(key) for key in keys}, self._names, self._options)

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

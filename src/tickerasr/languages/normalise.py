"""Written text to the words that a speaker says."""

import itertools
import re
import unicodedata
from collections.abc import Container, Iterable, Iterator
from functools import lru_cache
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import tidy
from tickerasr.kaldi.formats.lexicon import CONTINUES, UNKNOWN
from tickerasr.languages.capitals import with_foreign_capitals, with_numerals
from tickerasr.languages.documents.reader import running_text
from tickerasr.languages.language import Language
from tickerasr.languages.numbers.forms import with_plain_fractions
from tickerasr.languages.numbers.speller import NumberSpeller
from tickerasr.languages.numbers.words import UNSAID, rewritten
from tickerasr.languages.shielding import Shield
from tickerasr.progress import warn
from tickerasr.spacing import IDEOGRAPH

_APOSTROPHES = re.compile("[’‘ʼ`´′׳]")
_TAG = re.compile(r"(?<!\S)(</?s>|<eps>|<[a-z_]+>|\[[a-z_]+\]|\+\+[a-z_]+\+\+)(?!\S)", re.IGNORECASE)
_NOT_WORDS = {"<s>", "</s>", "<eps>"}
_STRESS_MARKS = re.compile("[\u0300-\u036f]")
# Vowel signs of Indic and other scripts are marks, which \w leaves out.
_MARKS = "".join(c for c in map(chr, range(0x300, 0x2000)) if unicodedata.category(c).startswith("M"))
_SENTENCE_END = re.compile(r"(?:(?<=[.!?…؟۔।])[\"'”»)]*\s+|(?<=[。！？]))(?=\W*(\w))")
_INITIALS = re.compile(r"(?:[^\W\d]\.)+")
_OPENERS = "\"'“„«(["
_DIGIT = re.compile(r"(?![0-9])\d")
_SIGNS = str.maketrans("٫٬٪％－＋／．", ".,%%-+/.")
_ACRONYM_MARK = re.compile('(?<=[א-ת])["״](?=[א-ת]\\b)')
_SAMPLE_SENTENCES = 500  # from which a file's script is judged
_FEWEST_WORDS = 10
_OWN_SHARE = 0.2  # of its words, at least. Figures are spelled in the language, whatever the text's script


class Normaliser:
    def __init__(self, language: Language) -> None:
        self.language = language
        self._word = _word_pattern(language)
        self._shield = Shield(language)
        self._numbers = NumberSpeller(language)
        self._standard = {form: word for word, forms in language.variants.items() for form in forms}
        self._short = {language.fold(short): full for short, full in language.abbreviations.items()}
        self._parts = {part for short in self._short for part in short.split()}
        self._abbreviation = _alternatives(self._short, r"(?<![\w.'-])(?:{})(?:(?<=\.)|(?![\w-]))")
        self._symbol = _alternatives(language.symbols, r"(?<!\S)(?:{0})(?![^\s\d])|(?<=\d)(?:{0})|&(?=\w)")

    def words(self, text: str) -> list[str]:
        """Lower-case words without punctuation. Tags such as <unk> and [noise] pass through."""
        words = []
        for number, part in enumerate(_TAG.split(tidy(text))):
            if number % 2 == 0:
                words += self._plain_words(part)
            elif part.lower() not in _NOT_WORDS:
                words.append(part.lower())
        return [self._standard.get(word, word) for word in words] if self._standard else words

    def words_keeping(self, known: Container[str], text: str) -> list[str]:
        """As `words`, except that what a user's lexicon has, such as "e-mail" or "4x4", stays one word."""
        words: list[str] = []
        for kept, run in itertools.groupby(tidy(text).split(), lambda token: self.language.fold(token) in known):
            part = " ".join(run)
            words += self.language.fold(part).split() if kept else self.words(part)
        return words

    def _plain_words(self, text: str) -> list[str]:
        language = self.language
        text = _APOSTROPHES.sub("'", self._shield.hidden(text))
        if language.numbers.roman:
            text = with_numerals(text)
        text = language.fold(with_foreign_capitals(text, language))
        if not text.isascii():
            text = _DIGIT.sub(lambda digit: str(int(digit[0])), _ACRONYM_MARK.sub("", text)).translate(_SIGNS)
        text = with_plain_fractions(text) if "^" in text or not text.isascii() else text
        text = self._numbers.expand(rewritten(text, language.written))
        text = self._abbreviation.sub(self._in_full, text)
        text = self._symbol.sub(lambda match: f" {language.symbols.get(match[0], '')} ", text)
        text = rewritten(text, language.spoken)
        if not text.isascii():
            text = _STRESS_MARKS.sub(self._own_mark, unicodedata.normalize("NFKC", text))
            text = IDEOGRAPH.sub(r" \g<0> ", language.fold(text))  # each counts as a word
            text = self._numbers.expand(text)  # those that were fractions or superscripts
        words = self._shield.shown(self._word.findall(text))
        if "@" in language.letters and (clash := next((w for w in words if w.endswith(CONTINUES)), None)):
            raise TickerAsrError(
                f"The word {clash} ends in {CONTINUES}, which marks a part of a word here. In your text, write @ as ə."
            )
        if language.apostrophe != "keep" and "'" in text:
            words = " ".join(words).replace("'", "" if language.apostrophe == "drop" else " ").split()
        return [UNKNOWN if UNSAID in word else word for word in words] if UNSAID in text else words

    def _in_full(self, abbreviation: re.Match[str]) -> str:
        words = self._short[abbreviation[0]]
        return f" {words} " if abbreviation[0].endswith(".") else f" {words}"

    def _own_mark(self, mark: re.Match[str]) -> str:
        return mark[0] if mark[0] in self.language.letters or self.language.guessed_letters else ""

    def split_sentences(self, line: str) -> Iterator[str]:
        """Cut after a full stop and before a capital, but not after an initial, an ordinal or an abbreviation."""
        start = 0
        for match in _SENTENCE_END.finditer(line):
            before = line[max(start, match.start() - 12) : match.start()]
            last = self.language.fold(before.rpartition(" ")[2]).lstrip(_OPENERS)
            ordinal = self.language.numbers.ordinal_dot and last[:-1].isdecimal()
            is_short = last in self._parts or _INITIALS.fullmatch(last)
            if line[match.start() - 1] not in ".!?…" or not (match[1].islower() or is_short or ordinal):
                yield line[start : match.end()]
                start = match.end()
        yield line[start:]

    def spoken(self, lines: Iterable[str]) -> Iterator[list[str]]:
        """The spoken words of each sentence. A sentence never runs on to the next line."""
        for line in lines:
            yield from filter(None, map(self.words, self.split_sentences(line)))

    def sentences(self, paths: Iterable[Path]) -> Iterator[list[str]]:
        """As `spoken`, from text files or subtitles."""
        for path in paths:
            sentences = self.spoken(running_text(path, self.language))
            first = list(itertools.islice(sentences, _SAMPLE_SENTENCES))
            if self._is_in_another_script([word for words in first for word in words]):
                warn(f"{path}: hardly any of its words are in the letters of {self.language.name}. Check --lang.")
            yield from first
            yield from sentences

    def _is_in_another_script(self, words: list[str]) -> bool:
        letters = set(self.language.letters)
        if len(words) < _FEWEST_WORDS or self.language.guessed_letters:
            return False
        return sum(word[0] in letters for word in words) < _OWN_SHARE * len(words)


@lru_cache
def normaliser(language: Language) -> Normaliser:
    return Normaliser(language)


def _word_pattern(language: Language) -> re.Pattern[str]:
    marks = _MARKS + "".join(letter for letter in language.letters if unicodedata.category(letter).startswith("M"))
    letter = rf"(?:[^\W_]|[{marks}])"
    start = "'?" if "start" in language.glottal else ""
    end = "'?" if "end" in language.glottal else ""
    return re.compile(rf"{start}{letter}+(?:'[^\W_]{letter}*)*{end}")


def _alternatives(keys: Iterable[str], pattern: str) -> re.Pattern[str]:
    return re.compile(pattern.format("|".join(map(re.escape, sorted(keys, key=len, reverse=True))) or "(?!)"))

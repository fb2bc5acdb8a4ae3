"""Pronunciation lexicons, and Kaldi's dict directory around one."""

import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, Self

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines, write_lines
from tickerasr.progress import warn_about
from tickerasr.sheets import read_cells

UNKNOWN = "<unk>"
CONTINUES = "@@"  # ends a subword that is not its word's last
SILENCE = "SIL"
SPOKEN_NOISE = "SPN"
RESERVED_WORDS = frozenset({"<eps>", "<s>", "</s>", "#0"})
_VARIANT_MARK = re.compile(r"(?<=.)\(\d+\)$")  # as in CMUdict's "read(2)"
_TAG = re.compile(r"<\w+>|\[\w+\]|\+\+\w+\+\+")
_NUMBER = re.compile(r"-?(\d*[.．]|\d+,)?\d+([eE][-+]?\d+)?")
_HEADINGS = ("word", "words", "headword", "orthography", "spelling")
_MOST_TITLES = 2  # lines above a table
_WITH_SILENCE = 4  # numbers on a line


class Pronunciation(NamedTuple):
    phones: tuple[str, ...]
    probability: float = 1.0


Lexicon = dict[str, list[Pronunciation]]


def is_noise(word: str) -> bool:
    """Tags such as <unk> and [cough] stand for sounds, not words."""
    return bool(_TAG.fullmatch(word))


def read_lexicon(path: Path, fold: Callable[[str], str] | None = None) -> Lexicon:
    """Read lines of `word [probability] phones`. `fold` puts each word into the form that transcripts use.

    Three more numbers, which lexiconp_silprob.txt has for the silence around the word, are passed over.
    """
    rows = list(_rows(path))
    firsts = (rest.split()[0] for _, _, rest in rows if rest)
    is_weighted = path.name.startswith("lexiconp") or any(map(_is_fraction, firsts))
    lexicon: Lexicon = {}
    for number, word, rest in rows:
        fields = rest.partition(" # ")[0].split()
        count = _count_numbers(fields) if is_weighted else 0
        if count not in (0, 1, _WITH_SILENCE):
            raise TickerAsrError(f"{path}:{number}: has {count} numbers before its phones. Write one, four or none.")
        probability = float(re.sub("[,．]", ".", fields[0])) if count else 1.0
        phones = fields[count:]
        if not phones:
            raise TickerAsrError(f"{path}:{number}: {word} has no phones. Write `word phone phone ...`.")
        if not 0 < probability <= 1:
            raise TickerAsrError(f"{path}:{number}: the probability must be above 0 and at most 1.")
        odd = next((phone for phone in phones if phone == "<eps>" or re.fullmatch(r"#\d+", phone)), None)
        if odd:
            raise TickerAsrError(f"{path}:{number}: the phone name {odd} is reserved. Rename the phone.")
        if word in RESERVED_WORDS:
            continue
        word = _VARIANT_MARK.sub("", word)
        variants = lexicon.setdefault(fold(word.replace("’", "'")) if fold else word, [])
        if all(known.phones != tuple(phones) for known in variants):
            variants.append(Pronunciation(tuple(phones), probability))
    if not lexicon:
        raise TickerAsrError(f"{path}: holds no pronunciations. Write a line of `word phone phone ...` for each.")
    return lexicon


def _rows(path: Path) -> Iterator[tuple[int, str, str]]:
    """(line number, word, the rest)."""
    rows = list(read_cells(path))
    titles = next((at for at, (_, cells) in enumerate(rows[: _MOST_TITLES + 1]) if len(cells) > 1), 0)
    phrases = [repr(cells[0]) for _, cells in rows[:titles] if not cells[0].startswith(";;;")]
    for at, (number, cells) in enumerate(rows[titles:]):
        cells = [cells[0], *itertools.takewhile(lambda cell: not cell.startswith("# "), cells[1:])]
        word, *fields = " ".join(cells).split()
        is_heading = not at and word.lower() in _HEADINGS and bool(fields) and len(fields[0]) >= len("IPA")
        crowded = [cell for cell in cells[:-1] if not all(map(_NUMBER.fullmatch, cell.split()[1:]))]
        if word.startswith(";;;") or is_heading:
            continue
        if cells[0] in crowded:
            phrases.append(repr(cells[0]))
        elif crowded:
            raise TickerAsrError(f"{path}:{number}: has a column after its phones. Delete that column.")
        else:
            yield number, word, " ".join(fields)
    warn_about(phrases, f"rows of {path} were passed over, as their first column has more than one word")


def _is_fraction(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text)) and not text.isdecimal()


def _count_numbers(fields: list[str]) -> int:
    """How many of a line's first fields are numbers rather than phones, which may be named by whole numbers."""
    numbers = list(itertools.takewhile(_NUMBER.fullmatch, fields))
    if not any(map(_is_fraction, numbers[1:])):
        return min(len(numbers), 1)
    return min(len(numbers), _WITH_SILENCE)


@dataclass(frozen=True)
class Dictionary:
    lexicon: Lexicon
    nonsilence: list[list[str]]  # the phones in one list share a tree root
    silence: list[list[str]] = field(default_factory=lambda: [[SILENCE], [SPOKEN_NOISE]])
    optional_silence: str = SILENCE
    questions: list[list[str]] = field(default_factory=list)

    def write(self, folder: Path) -> None:
        entries = [(word, variant) for word in sorted(self.lexicon) for variant in self.lexicon[word]]
        write_lines(folder / "lexicon.txt", (f"{word} {' '.join(v.phones)}" for word, v in entries))
        if any(variant.probability != 1 for _, variant in entries):
            write_lines(folder / "lexiconp.txt", (f"{w} {v.probability:.6g} {' '.join(v.phones)}" for w, v in entries))
        write_lines(folder / "nonsilence_phones.txt", map(" ".join, self.nonsilence))
        write_lines(folder / "silence_phones.txt", map(" ".join, self.silence))
        write_lines(folder / "optional_silence.txt", [self.optional_silence])
        write_lines(folder / "extra_questions.txt", map(" ".join, self.questions))

    @classmethod
    def read(cls, folder: Path) -> Self:
        def lists(name: str) -> list[list[str]]:
            return [line.split() for line in read_lines(folder / name) if line.strip()]

        path = folder / ("lexiconp.txt" if (folder / "lexiconp.txt").exists() else "lexicon.txt")
        nonsilence, silence = lists("nonsilence_phones.txt"), lists("silence_phones.txt")
        questions = lists("extra_questions.txt") if (folder / "extra_questions.txt").exists() else []
        optional = [phone for line in lists("optional_silence.txt") for phone in line]
        if len(optional) != 1 or not any(optional[0] in line for line in silence):
            raise TickerAsrError(f"{folder / 'optional_silence.txt'}: must name one phone of silence_phones.txt.")
        lexicon = read_lexicon(path)
        listed = {phone for line in nonsilence + silence for phone in line}
        for word, variants in lexicon.items():
            unlisted = {phone for variant in variants for phone in variant.phones} - listed
            if unlisted:
                raise TickerAsrError(f"{path}: {word} has the phone {min(unlisted)}. Add it to nonsilence_phones.txt.")
        unlisted = {phone for line in questions for phone in line} - listed
        if unlisted:
            raise TickerAsrError(f"{folder / 'extra_questions.txt'}: {min(unlisted)} is not a phone. Remove it.")
        return cls(lexicon, nonsilence, silence, optional[0], questions)

"""One word's forms in two dialects, such as ekavian reka and ijekavian rijeka (Scheytt 1997, section 6.5)."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines
from tickerasr.languages.language import Language

_CONTRAST = 3.0  # how many times likelier each form must be in its own dialect than in the other


def propose_variants(own: Mapping[str, int], other: Mapping[str, int], language: Language) -> list[tuple[str, str]]:
    """Pairs of (our form, their form), commonest first, from the word counts of a corpus in each dialect.

    Spelling alone would join nije with ne. Two forms are one word only if each corpus avoids the other's form.
    """
    scale = sum(own.values()) / max(sum(other.values()), 1)
    pairs = {
        pair
        for long in (*own, *other)
        for short in _alternatives(long, language)
        for pair in ((long, short), (short, long))
        if own.get(pair[0], 0) > _CONTRAST * scale * other.get(pair[0], 0)
        and scale * other.get(pair[1], 0) > _CONTRAST * own.get(pair[1], 0)
    }
    chosen: list[tuple[str, str]] = []
    taken: set[str] = set()
    for ours, theirs in sorted(pairs, key=lambda pair: (-own[pair[0]], -other[pair[1]], pair)):
        if not taken & {ours, theirs}:
            chosen.append((ours, theirs))
            taken |= {ours, theirs}
    return chosen


def _alternatives(word: str, language: Language) -> Iterator[str]:
    for written, spoken in language.alternations.items():
        for match in re.finditer(f"(?<=.){re.escape(written)}", word):
            other = word[: match.start()] + spoken + word[match.end() :]
            if len(other) > 2:
                yield other


def variant_lines(pairs: Iterable[tuple[str, str]], own: Mapping[str, int], other: Mapping[str, int]) -> list[str]:
    heading = "# The word to write, then its other forms. The counts are of each in its own text."
    return [heading, *(f"{ours} {theirs}  # {own[ours]} {other[theirs]}" for ours, theirs in pairs)]


def read_variants(path: Path, language: Language) -> dict[str, list[str]]:
    """Lines of a word and then its other forms. A # starts a comment."""
    variants: dict[str, list[str]] = {}
    lines: dict[str, int] = {}
    for number, line in enumerate(read_lines(path), 1):
        forms = list(dict.fromkeys(language.fold(line.partition("#")[0]).split()))
        if len(forms) == 1:
            raise TickerAsrError(f"{path}:{number}: {forms[0]} has no other form. Write `word form form ...`.")
        for form in forms:
            if not language.pronounce(form):
                raise TickerAsrError(f"{path}:{number}: {form} is not in the letters of {language.name}. Correct it.")
            if lines.setdefault(form, number) != number:
                raise TickerAsrError(f"{path}:{number}: {form} is on line {lines[form]} too. Join the two lines.")
        if forms:
            variants[forms[0]] = forms[1:]
    return variants


def language_with(variants: Mapping[str, list[str]], language: Language) -> list[str]:
    """The lines of a language file that is `language` with these variants."""
    if language.variants:
        raise TickerAsrError(f"{language.path}: has variants already. Start from the plain language.")
    rows = (" = ".join(json.dumps(part, ensure_ascii=False) for part in row) for row in variants.items())
    return [*read_lines(language.path), "", "[variants]", *rows]

"""A dictionary for a vocabulary: pronunciations from spelling, or from the user's lexicon."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines
from tickerasr.kaldi.formats.lexicon import (
    CONTINUES,
    SILENCE,
    SPOKEN_NOISE,
    UNKNOWN,
    Dictionary,
    Lexicon,
    Pronunciation,
    is_noise,
)
from tickerasr.languages.language import Language

_OTHER_WORD = 0.1  # the probability of a pronunciation that is really another word's
_STRESS = re.compile(r"(?<=\D)\d$")


def make_dictionary(
    words: Iterable[str],
    language: Language,
    given: Lexicon | None = None,
    noises: Iterable[str] = (),
    also_said: Mapping[str, Sequence[str]] = {},
) -> tuple[Dictionary, list[str]]:
    """The dictionary, and the words that got no pronunciation.

    Spelling fills the gaps in a `given` lexicon only if that uses the language's letters as its phones.
    Each of the `noises`, such as [breath], gets a phone of its own. `also_said` has other words that stand for a word.
    """
    given = {word: variants for word, variants in (given or {}).items() if not is_noise(word)}
    used = {phone for variants in given.values() for variant in variants for phone in variant.phones}
    silent = [SILENCE, SPOKEN_NOISE]
    lexicon = {UNKNOWN: [Pronunciation((SPOKEN_NOISE,))]}
    for noise in sorted(set(noises) - {UNKNOWN}):
        silent.append("NSN-" + noise.strip("<>[]+").upper())
        lexicon[noise] = [Pronunciation((silent[-1],))]
    spelling = used <= {*language.phones, *silent}
    missing = []
    for word in sorted(set(words) - set(lexicon)):
        if word.endswith(CONTINUES) and not spelling:
            raise TickerAsrError("Subwords need letters for phones. Set --pronunciations=spelling, or --units=words.")
        chances = dict.fromkeys(also_said.get(word, ()), _OTHER_WORD)
        chances |= dict.fromkeys(language.variants.get(word, ()), 1.0)
        found: dict[tuple[str, ...], float] = {}
        for form, chance in {word: 1.0, **chances}.items():
            for phones, probability in given.get(form) or (from_spelling(form, language) if spelling else []):
                found.setdefault(phones, chance * probability)
        if found:
            lexicon[word] = [Pronunciation(*item) for item in found.items()]
        else:
            missing.append(word)
    # Phones that differ only in a stress digit, as CMUdict's do, share a tree root and are asked about by stress.
    roots: dict[str, list[str]] = {}
    stresses: dict[str, list[str]] = {}
    for phone in language.phones if spelling else sorted(used - set(silent)):
        roots.setdefault(_STRESS.sub("", phone), []).append(phone)
        stresses.setdefault(phone[len(_STRESS.sub("", phone)) :], []).append(phone)
    questions = [silent, *(stresses.values() if len(stresses) > 1 else ())]
    silence = [[phone] for phone in dict.fromkeys(silent)]
    return Dictionary(lexicon, list(roots.values()), silence, SILENCE, questions), missing


def from_spelling(word: str, language: Language) -> list[Pronunciation]:
    if word.endswith(CONTINUES):
        phones = language.pronounce(word.removesuffix(CONTINUES))
        return [Pronunciation(phones)] if phones else []
    return [Pronunciation(*item) for item in language.pronunciations(word).items()]


def read_phone_classes(path: Path, dictionary: Dictionary) -> list[list[str]]:
    known = {phone for line in dictionary.silence + dictionary.nonsilence for phone in line}
    classes = []
    for number, line in enumerate(read_lines(path), 1):
        phones = line.partition("#")[0].split()
        unknown = set(phones) - known
        if unknown:
            raise TickerAsrError(f"{path}:{number}: {min(unknown)} is not a phone. Use: {' '.join(sorted(known))}.")
        classes += [phones] if phones else []
    return classes

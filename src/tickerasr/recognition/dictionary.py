"""A dictionary for a vocabulary: pronunciations from spelling, or from the user's lexicon."""

import re
from collections.abc import Iterable
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines
from tickerasr.formats.lexicon import CONTINUES, SILENCE, SPOKEN_NOISE, UNKNOWN, Dictionary, Lexicon, Pronunciation
from tickerasr.text.language import Language

_TAG = re.compile(r"<\w+>|\[\w+\]|\+\+\w+\+\+")
_STRESS = re.compile(r"(?<=\D)\d$")


def is_noise(word: str) -> bool:
    """Tags such as <unk> and [cough] stand for sounds, not words."""
    return bool(_TAG.fullmatch(word))


def make_dictionary(
    words: Iterable[str], language: Language, given: Lexicon | None = None, noises: Iterable[str] = ()
) -> tuple[Dictionary, list[str]]:
    """The dictionary, and the words that got no pronunciation.

    Spelling fills the gaps in a `given` lexicon only if that uses the language's letters as its phones.
    Each of the `noises`, such as [breath], gets a phone of its own.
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
        if word in given:
            lexicon[word] = given[word]
        elif spelling and (phones := language.pronounce(word.removesuffix(CONTINUES))):
            lexicon[word] = [Pronunciation(phones)]
        else:
            missing.append(word)
    # Phones that differ only in a stress digit, as CMUdict's do, share a tree root and are asked about by stress.
    roots: dict[str, list[str]] = {}
    stresses: dict[str, list[str]] = {}
    for phone in language.phones if spelling else sorted(used - set(silent)):
        roots.setdefault(_STRESS.sub("", phone), []).append(phone)
        stresses.setdefault(phone[len(_STRESS.sub("", phone)) :], []).append(phone)
    questions = [silent, *(stresses.values() if len(stresses) > 1 else ())]
    return Dictionary(
        lexicon, list(roots.values()), [[phone] for phone in dict.fromkeys(silent)], SILENCE, questions
    ), missing


def read_phone_classes(path: Path, dictionary: Dictionary, language: Language) -> list[list[str]]:
    known = {phone for line in dictionary.silence + dictionary.nonsilence for phone in line}
    classes = []
    for number, line in enumerate(read_lines(path, language.legacy), 1):
        phones = line.partition("#")[0].split()
        if unknown := set(phones) - known:
            raise TickerAsrError(f"{path}:{number}: {min(unknown)} is not a phone. Use: {' '.join(sorted(known))}.")
        classes += [phones] if phones else []
    return classes

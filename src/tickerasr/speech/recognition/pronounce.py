"""Pronunciations for new words, in the phones of a lexicon or of a model that is already trained."""

import importlib.metadata
import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from pathlib import Path

from anyascii import anyascii

from tickerasr.kaldi.formats.lexicon import RESERVED_WORDS, Dictionary, Lexicon, Pronunciation, is_noise
from tickerasr.languages.alphabets.sounds import rough_sounds
from tickerasr.languages.language import Language
from tickerasr.media.espeak import has_voice, ipa
from tickerasr.progress import say
from tickerasr.speech.recognition.analogy import Analogy, Symbols, phone_error
from tickerasr.speech.recognition.dictionary import from_spelling
from tickerasr.speech.recognition.ideographs import HAN, has_readings, readings

_PAIRS = """aɪ AY, aʊ AW, eɪ EY, oʊ OW, əʊ OW, ɔɪ OY, tʃ CH, dʒ JH, ɜː ER, ɚ ER, ɜ ER, ɑ AA, æ AE, a AE, ʌ AH,
ə AH, ɐ AH, ɔ AO, o AO, ɒ AA, ɛ EH, e EH, ɪ IH, ᵻ IH, i IY, ʊ UH, u UW, b B, d D, ð DH, f F, ɡ G, h HH, k K, x K,
l L, ɬ L, m M, n N, ŋ NG, p P, ɹ R, r R, s S, ʃ SH, t T, ɾ T, ʔ T, θ TH, v V, w W, j Y, z Z, ʒ ZH"""
_ARPABET = dict(pair.split() for pair in _PAIRS.split(","))
_SOUND = re.compile("|".join(sorted(_ARPABET, key=len, reverse=True)))
_ARPABET_SOUNDS = {"AA": "a", "EH": "e", "IY": "i", "AO": "o", "UW": "u", "HH": "h", "JH": "dzh"}
# What to say for a sound that a model has no phone for.
_STAND_INS = {
    "sh": "s", "zh": "z", "ch": "t s", "dzh": "d z", "ts": "t s", "kh": "h", "h": "kh", "c": "k", "q": "k", "x": "k s",
    "w": "u", "y": "i", "j": "i", "v": "b", "f": "p", "z": "s",
}  # fmt: skip
_LATIN = re.compile(r"[\x00-\u024f]+")
_ANALOGY_WORDS = 4000  # of a lexicon, that new words are modelled on
_WORST_ANALOGY = 0.3  # of the phones wrong; a worse guess would do more harm than a missing word


def english_lexicon(words: Iterable[str], given: Lexicon) -> Lexicon:
    """`given`, with the other words from CMUdict or else espeak-ng, in ARPAbet without stress.

    The placeholder entry, which no text can hold, keeps the phone set the same whatever the words.
    """
    phones = sorted(set(_ARPABET.values()))
    wanted = [word for word in words if word not in given and not is_noise(word)]
    return _arpabet(wanted, phones) | given | {" ": [Pronunciation(tuple(phones))]}


def extend_dictionary(
    dictionary: Dictionary, words: Iterable[str], language: Language, given: Lexicon | None = None, guess: bool = True
) -> Dictionary:
    """The dictionary of these words alone, with the same phones. Words that no source can pronounce are left out.

    The sources are `given`, the dictionary itself, and then `in_phones_of` it.
    """
    phones = {phone for line in dictionary.nonsilence for phone in line}
    words = set(words)
    lexicon = {word: found for word, found in dictionary.lexicon.items() if word in words or is_noise(word)}
    lexicon |= _within({word: found for word, found in (given or {}).items() if word in words}, phones)
    new = sorted(word for word in words - lexicon.keys() - RESERVED_WORDS if not is_noise(word))
    return replace(dictionary, lexicon=lexicon | in_phones_of(dictionary.lexicon, phones, new, language, guess))


def in_phones_of(known: Lexicon, phones: set[str], words: list[str], language: Language, guess: bool = True) -> Lexicon:
    """From the letters, CMUdict or espeak-ng if the `phones` are theirs, and else by analogy with the `known` words."""
    if phones <= set(language.phones):
        forms = {word: [word, *language.variants.get(word, ())] for word in words}
        spelt = {word: [way for form in each for way in from_spelling(form, language)] for word, each in forms.items()}
        return _within(spelt, phones)
    if _is_arpabet(phones):
        found = _within(_arpabet(words, phones), phones)
    else:
        said = sounds_of(words, language) if language.voice else []
        found = _within({word: [Pronunciation(tuple(each))] for word, each in zip(words, said, strict=False)}, phones)
    rest = [word for word in words if word not in found and language.pronounce(word) and not HAN.search(word)]
    return found | (_within(_by_analogy(known, rest, language), phones) if rest and guess else {})


def sounds_of(words: list[str], language: Language) -> list[list[str]]:
    """espeak-ng's, without the marks with which it turns to another language, and those for a lost stress.

    It has no true reading of an ideograph. For Japanese it would say "Chinese letter".
    """
    if has_readings(language.voice):
        return [next(iter(readings(word, language.voice)), []) for word in words]
    return [
        [] if HAN.search(word) else [sound.strip("-") for sound in sounds if sound.strip("-") and "(" not in sound]
        for word, sounds in zip(words, ipa(words, language.voice), strict=True)
    ]


def _by_analogy(known: Lexicon, words: list[str], language: Language) -> Lexicon:
    """From the letters or from espeak-ng's phones, whichever predicts the known words better."""
    sources: list[Callable[[list[str]], list[Symbols]]] = [lambda each: list(map(language.pronounce, each))]
    if has_voice(language.voice):
        sources.append(lambda each: list(map(tuple, ipa(each, language.voice))))
    listed = sorted(word for word in known if not is_noise(word) and language.pronounce(word))
    models = listed[:: len(listed) // _ANALOGY_WORDS + 1]
    targets = [known[word][0].phones for word in models]
    paired = [list(zip(source(models), targets, strict=True)) for source in sources]
    errors = list(map(phone_error, paired))
    best = errors.index(min(errors))
    if errors[best] > _WORST_ANALOGY:
        return {}
    say(f"{len(words)} words are pronounced by analogy, which gets {errors[best]:.0%} of the lexicon's phones wrong.")
    analogy = Analogy(paired[best])
    return {word: [Pronunciation(analogy(each))] for word, each in zip(words, sources[best](words), strict=True)}


def sounded_dictionary(dictionary: Dictionary, words: Iterable[str], language: Language) -> Dictionary:
    """As `extend_dictionary`, but in another language's model, letters go to the phones that sound like them."""
    words = set(words)
    phones = [phone for line in dictionary.nonsilence for phone in line]
    is_arpabet = _is_arpabet(phones)
    foreign = is_arpabet and not language.voice.startswith("en")
    listed = words & dictionary.lexicon.keys() if foreign else words
    extended = extend_dictionary(dictionary, listed, language, guess=False)
    by_sound: dict[tuple[str, ...], str] = {}
    for phone in sorted(phones):
        name = phone.rstrip("012")
        sounds = [_ARPABET_SOUNDS.get(name.upper(), name.lower())] if is_arpabet else rough_sounds(name)
        by_sound.setdefault(tuple(sounds), phone)

    def nearest(sound: str) -> list[str]:
        if (sound,) in by_sound:
            return [by_sound[(sound,)]]
        return [by_sound[(other,)] for other in _STAND_INS.get(sound, "").split() if (other,) in by_sound]

    def sounded(letter: str) -> list[str]:
        return [letter] if letter in phones else [phone for sound in rough_sounds(letter) for phone in nearest(sound)]

    lexicon = dict(extended.lexicon)
    for word in sorted(words - lexicon.keys() - RESERVED_WORDS):
        said = tuple(phone for letter in language.pronounce(word) for phone in sounded(letter))
        if said and not is_noise(word):
            lexicon[word] = [Pronunciation(said)]
    return replace(extended, lexicon=lexicon)


def _is_arpabet(phones: Iterable[str]) -> bool:
    return {phone.rstrip("012").upper() for phone in phones} <= {*_ARPABET.values(), "AX", "AXR", "IX", "DX"}


def _within(lexicon: Lexicon, phones: set[str]) -> Lexicon:
    usable = {word: [v for v in found if v.phones and phones.issuperset(v.phones)] for word, found in lexicon.items()}
    return {word: found for word, found in usable.items() if found}


def cmudict_lines() -> list[str]:
    """The dictionary is under a BSD licence. Its package's code is under the GPL, and is not imported."""
    path = importlib.metadata.distribution("cmudict").locate_file("cmudict/data/cmudict.dict")
    return Path(str(path)).read_text(encoding="utf-8").splitlines()


def _arpabet(words: list[str], phones: Collection[str]) -> Lexicon:
    """In the model's own spelling of ARPAbet, which may be lower case and may have stress digits."""
    spoken: dict[str, list[list[str]]] = {word: [] for word in words}
    for line in cmudict_lines() if words else ():
        word, _, rest = line.partition(" ")
        word = word.partition("(")[0]
        if word in spoken:
            spoken[word].append(rest.partition("#")[0].split())
    unlisted = [word for word, found in spoken.items() if not found and _LATIN.fullmatch(word)]
    said = ipa(list(map(anyascii, unlisted)), "en-us") if unlisted else []
    for word, sounds in zip(unlisted, said, strict=True):
        spoken[word].append([_ARPABET[sound] for each in sounds for sound in _SOUND.findall(each)])
    names = {phone.upper(): phone for phone in phones}

    def named(phone: str) -> str:
        return next((names[name] for name in (phone, phone.rstrip("012"), f"{phone}1") if name in names), phone)

    variants = {
        word: dict.fromkeys(tuple(map(named, each)) for each in found if each) for word, found in spoken.items()
    }
    return {word: list(map(Pronunciation, found)) for word, found in variants.items() if found}

"""Choosing where a new recogniser's pronunciations come from, and so what its phones are."""

import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.lexicon import CONTINUES, SILENCE, SPOKEN_NOISE, Lexicon, Pronunciation, is_noise
from tickerasr.languages.language import Language
from tickerasr.languages.wordlists import common_words
from tickerasr.media.espeak import has_voice
from tickerasr.settings import Settings, setting
from tickerasr.speech.recognition.analogy import phone_error
from tickerasr.speech.recognition.dictionary import from_spelling
from tickerasr.speech.recognition.ideographs import has_readings, phones_of, readings
from tickerasr.speech.recognition.pronounce import english_lexicon, in_phones_of, sounds_of

_SPELT_AS_SAID = ("es", "hr", "ro", "ru", "sr", "tr")  # voices for which the test below need not be run
_COMMON_WORDS = 2000  # that show a voice's phones, and how well the letters give them
_MOST_LETTER_ERROR = 0.25  # of espeak-ng's phones that one sound for each letter gets wrong
_OTHER_READING = 0.3
_RAREST_PHONE = 5  # times among the common words


@dataclass(frozen=True)
class DictOptions(Settings):
    conf = "dict"
    pronunciations: str = setting("auto", choices=("auto", "spelling", "espeak", "cmudict"))


def source_for(language: Language) -> str:
    """What `auto` stands for."""
    if language.voice.startswith("en"):
        return "cmudict"
    # The vowels that an abjad leaves out are often guessed wrongly, and triphones of its letters absorb them.
    if language.voice in _SPELT_AS_SAID or language.is_right_to_left or not has_voice(language.voice):
        return "spelling"
    if has_readings(language.voice) or language.has_many_letters or language.inherent_vowel:
        return "espeak"  # which knows where an abugida's vowel is silent, and says the numbers that CLDR lacks
    words = common_words(language, _COMMON_WORDS)
    pairs = [
        (language.pronounce(word), tuple(sound[0] for sound in sounds))  # without length and other marks
        for word, sounds in zip(words, sounds_of(words, language), strict=True)
        if sounds  # a voice is silent where it lacks its dictionary, or reads another script
    ]
    return "spelling" if not pairs or phone_error(pairs, [(0, 0)]) <= _MOST_LETTER_ERROR else "espeak"


def lexicon_for(words: Iterable[str], language: Language, given: Lexicon | None, source: str) -> Lexicon | None:
    """`given` and the other words, with the same phones whatever the words. None leaves all to their spelling."""
    whole = {word for word in words if not is_noise(word) and not word.endswith(CONTINUES)}
    if source == "cmudict":
        return english_lexicon(whole, given or {})
    if given:
        spoken = {word: variants for word, variants in given.items() if not is_noise(word)}
        phones = {phone for each in spoken.values() for variant in each for phone in variant.phones}
        phones -= {SILENCE, SPOKEN_NOISE}
        if phones <= set(language.phones):
            return given
        return given | in_phones_of(spoken, phones, sorted(whole - given.keys()), language)
    return _espeak_lexicon(sorted(whole), language) if source == "espeak" else _respelt_lexicon(whole, language) or None


def _respelt_lexicon(words: Iterable[str], language: Language) -> Lexicon:
    """Of the words that were not normalised, and have a variant of a letter or an optional mark."""
    standard = {word: language.fold(word.replace("’", "'")) for word in words if word == language.lower(word)}
    found = {word: from_spelling(form, language) for word, form in standard.items() if form != word and language.base}
    return {word: ways for word, ways in found.items() if ways}


def _lexicon_of_readings(words: list[str], language: Language) -> Lexicon:
    """A character's second reading is the less likely."""
    found = {word: readings(word, language.voice) for word in words}
    lexicon = {
        word: [Pronunciation(tuple(way), _OTHER_READING if at else 1.0) for at, way in enumerate(ways)]
        for word, ways in found.items()
        if ways
    }
    return lexicon | {" ": [Pronunciation(phones_of(language.voice))]}


def _espeak_lexicon(words: list[str], language: Language) -> Lexicon:
    """The placeholder entry, which no text can hold, has every phone."""
    if not language.voice:
        raise TickerAsrError(f"{language.path}: names no `voice`. Add one, or set --pronunciations=spelling.")
    if has_readings(language.voice):
        return _lexicon_of_readings(words, language)
    letters = language.letters
    common = common_words(language, _COMMON_WORDS) or [a + b + a for a in letters for b in letters]
    counts = Counter(sound for sounds in sounds_of(common, language) for sound in sounds)
    phones = {sound for sound, count in counts.items() if count >= _RAREST_PHONE}

    def nearest(sound: str) -> list[str]:
        parts = [sound] if sound in phones else unicodedata.normalize("NFD", sound)
        return [part for part in parts if part in phones]

    said = (tuple(phone for sound in sounds for phone in nearest(sound)) for sounds in sounds_of(words, language))
    lexicon = {word: [Pronunciation(each)] for word, each in zip(words, said, strict=True) if each}
    return lexicon | {" ": [Pronunciation(tuple(sorted(phones)))]}

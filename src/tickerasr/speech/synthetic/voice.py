"""The synthetic voice that reads a language's text aloud: its own, or one borrowed through the letters' sounds."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tickerasr.languages.alphabets.sounds import rough_sounds
from tickerasr.languages.language import Language
from tickerasr.media.espeak import has_voice, ipa, synthesise
from tickerasr.speech.synthetic.dtw import FRAME_SHIFT, frames_of

_WORDS_A_MINUTE = 150
_NAMED_LETTER = 6  # phonemes; a voice that gives more for a doubled letter is saying the letter's name
_FOREIGN = "(en)"  # among the phonemes, when a voice hands a letter to the English one
# Voices that read as they spell, and how each spells the sounds that plain letters don't give it.
# They differ in what they make of c, j, x and y, so the recordings decide among them.
_DONORS = {
    "hr": {"sh": "š", "zh": "ž", "ch": "č", "dzh": "dž", "ts": "c", "kh": "h", "y": "j"},
    "tr": {"sh": "ş", "zh": "j", "ch": "ç", "dzh": "c", "kh": "h"},
    "sw": {"zh": "sh", "dzh": "j", "kh": "h"},
    "es": {"sh": "ch", "zh": "y", "dzh": "y", "kh": "j", "h": "j", "z": "s"},
}


class Reading(NamedTuple):
    frames: np.ndarray
    word_starts: dict[int, int]  # a word's number -> its first frame. A word that runs into the last has none


@dataclass(frozen=True)
class Voice:
    name: str
    language: Language
    borrowed: bool = False

    def read(self, words: Sequence[str]) -> Reading:
        spelled = [self._respelled(word) for word in words] if self.borrowed else words
        speech = synthesise(" ".join(spelled), self.name, _WORDS_A_MINUTE)
        frames = frames_of([speech.samples])
        places = itertools.accumulate((len(word) + 1 for word in spelled[:-1]), initial=0)
        starts = {at: speech.word_starts[place] for at, place in enumerate(places) if place in speech.word_starts}
        return Reading(frames, {at: min(round(start / FRAME_SHIFT), len(frames) - 1) for at, start in starts.items()})

    def _respelled(self, word: str) -> str:
        spellings = _DONORS[self.name]
        letters = "".join(self.language.pronounce(word)).replace("'", "") or word
        return "".join(
            letter if letter.isascii() else "".join(spellings.get(sound, sound) for sound in rough_sounds(letter))
            for letter in letters
        )


def voices_for(language: Language) -> list[Voice]:
    """The language's own voice if it has one that reads its alphabet, and otherwise all that it could borrow."""
    if has_voice(language.voice):
        said = ipa([2 * letter for letter in language.letters], language.voice)
        unreadable = sum(not 0 < len(phonemes) <= _NAMED_LETTER or _FOREIGN in phonemes for phonemes in said)
        if unreadable < len(language.letters) / 2:
            return [Voice(language.voice, language)]
    return [Voice(name, language, borrowed=True) for name in _DONORS]

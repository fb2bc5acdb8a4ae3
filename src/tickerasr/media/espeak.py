"""The espeak-ng library, which speaks and pronounces."""

import ctypes
import os
import tempfile
from functools import lru_cache
from typing import Any, NamedTuple

import espeakng_loader
import numpy as np
import scipy

from tickerasr.errors import TickerAsrError
from tickerasr.media.audio import RATE

# Constants of espeak-ng's speak_lib.h.
_UTF8 = 1
_SYNCHRONOUS = 2
_DONT_EXIT = 0x8000
_IPA = 2
_BY_CHARACTER = 1
_SPEED = 1
_PITCH = 3
_LIST_END = 0
_WORD = 1


class _Event(ctypes.Structure):
    _fields_ = (
        ("kind", ctypes.c_int),
        ("message", ctypes.c_uint),
        ("character", ctypes.c_int),  # counted from 1
        ("length", ctypes.c_int),
        ("milliseconds", ctypes.c_int),
        ("sample", ctypes.c_int),
        ("user_data", ctypes.c_void_p),
        ("id", ctypes.c_int64),
    )


_Callback = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.POINTER(ctypes.c_short), ctypes.c_int, ctypes.POINTER(_Event))


class Speech(NamedTuple):
    samples: np.ndarray  # at RATE, with no silence at either end
    word_starts: dict[int, float]  # a word's place in the text -> seconds. Words that run into the last are missing


class Espeak(NamedTuple):
    library: ctypes.CDLL
    rate: int
    folder: tempfile.TemporaryDirectory


def espeak(voice: str) -> Espeak:
    """The library, set to a voice such as tr or en-us+f2."""
    if _started().library.espeak_SetVoiceByName(voice.encode()):
        raise TickerAsrError(f"espeak-ng has no voice {voice!r}. Correct `voice` in the language file.")
    return _started()


def has_voice(voice: str) -> bool:
    return bool(voice) and not _started().library.espeak_SetVoiceByName(voice.encode())


def synthesise(text: str, voice: str, speed: int, pitch: int = 50, seed: int = 0) -> Speech:
    """`speed` is in words a minute."""
    library, rate, _ = espeak(voice)
    blocks = [np.zeros(0, np.int16)]
    starts: dict[int, float] = {}

    @_Callback
    def collect(samples: Any, count: int, events: Any) -> int:
        if count > 0:
            blocks.append(np.ctypeslib.as_array(samples, (count,)).copy())
        at = 0
        while events[at].kind != _LIST_END:
            if events[at].kind == _WORD:
                starts.setdefault(events[at].character - 1, events[at].milliseconds / 1000)
            at += 1
        return 0

    library.espeak_SetSynthCallback(collect)
    library.espeak_ng_SetRandSeed(seed)
    library.espeak_SetParameter(_SPEED, speed, 0)
    library.espeak_SetParameter(_PITCH, pitch, 0)
    data = text.encode()
    library.espeak_Synth(data, ctypes.c_size_t(len(data) + 1), 0, _BY_CHARACTER, 0, _UTF8, None, None)
    whole = np.concatenate(blocks)
    samples = np.trim_zeros(whole).astype(np.float32)
    if not len(samples):
        return Speech(samples, {})
    lead = float(np.flatnonzero(whole)[0]) / rate
    word_starts = {place: max(seconds - lead, 0.0) for place, seconds in starts.items()}
    return Speech(np.asarray(scipy.signal.resample_poly(samples, RATE, rate)), word_starts)


def ipa(words: list[str], voice: str) -> list[list[str]]:
    """Each word's phonemes, without stress marks."""
    library = espeak(voice).library
    found = []
    library.espeak_TextToPhonemes.restype = ctypes.c_char_p
    for word in words:
        text = ctypes.c_char_p(word.encode())
        said = library.espeak_TextToPhonemes(ctypes.pointer(text), _UTF8, _IPA | ord(" ") << 8) or b""
        found.append(said.decode(errors="replace").replace("ˈ", "").replace("ˌ", "").split())
    return found


def restart() -> None:
    """How it says a sentence depends a little on what it has said before, and only unloading it ends that."""
    if _started.cache_info().currsize:
        library, _, folder = _started()
        _started.cache_clear()
        library.espeak_Terminate()
        ctypes.CDLL(None).dlclose(ctypes.c_void_p(library._handle))
        folder.cleanup()


@lru_cache
def _started() -> Espeak:
    library = ctypes.CDLL(espeakng_loader.get_library_path())
    # espeak-ng cuts its data path at 160 bytes, so it gets a short link to the real one.
    folder = tempfile.TemporaryDirectory()
    os.symlink(espeakng_loader.get_data_path(), os.path.join(folder.name, "espeak-ng-data"))
    rate = library.espeak_Initialize(_SYNCHRONOUS, 0, os.fsencode(folder.name), _DONT_EXIT)
    if rate <= 0:
        raise TickerAsrError("espeak-ng could not start. Reinstall the espeakng-loader package.")
    return Espeak(library, rate, folder)

"""The espeak-ng library, which speaks and pronounces."""

import ctypes
import os
import tempfile
from functools import lru_cache
from typing import NamedTuple

import espeakng_loader

from tickerasr.errors import TickerAsrError

UTF8 = 1
_SYNCHRONOUS, _DONT_EXIT, _IPA = 2, 0x8000, 2


class Espeak(NamedTuple):
    library: ctypes.CDLL
    rate: int
    folder: tempfile.TemporaryDirectory


def espeak(voice: str) -> Espeak:
    """The library, set to a voice such as tr or en-us+f2."""
    if _started().library.espeak_SetVoiceByName(voice.encode()):
        raise TickerAsrError(f"espeak-ng has no voice {voice!r}. Correct `voice` in the language file.")
    return _started()


def ipa(words: list[str], voice: str) -> list[list[str]]:
    """Each word's phonemes, without stress marks."""
    library, found = espeak(voice).library, []
    library.espeak_TextToPhonemes.restype = ctypes.c_char_p
    for word in words:
        text = ctypes.c_char_p(word.encode())
        said = library.espeak_TextToPhonemes(ctypes.pointer(text), UTF8, _IPA | ord(" ") << 8) or b""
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

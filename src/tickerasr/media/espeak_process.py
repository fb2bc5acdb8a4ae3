"""The process that holds the espeak-ng library, which is under the GPL. `media.espeak` starts it and asks it."""

import ctypes
import os
from typing import Any

import espeakng_loader

from tickerasr.work.jobs.serve import serve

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


class _Espeak:
    def __init__(self) -> None:
        # It cuts its data path at 160 bytes, so it gets a short one.
        os.chdir(os.path.dirname(espeakng_loader.get_data_path()))
        self._load()

    def _load(self) -> None:
        self._library = ctypes.CDLL(espeakng_loader.get_library_path())
        self._library.espeak_TextToPhonemes.restype = ctypes.c_char_p
        self._rate = self._library.espeak_Initialize(_SYNCHRONOUS, 0, b".", _DONT_EXIT)
        if self._rate <= 0:
            raise SystemExit("espeak-ng found no data.")

    def restart(self) -> None:
        self._library.espeak_Terminate()
        ctypes.CDLL(None).dlclose(ctypes.c_void_p(self._library._handle))
        self._load()

    def set_voice(self, voice: str) -> bool:
        return not self._library.espeak_SetVoiceByName(voice.encode())

    def synthesise(self, text: str, speed: int, pitch: int, random_seed: int) -> tuple[int, bytes, dict[int, float]]:
        """The sample rate, 16-bit samples, and when the word at each place of the text starts."""
        blocks: list[bytes] = []
        starts: dict[int, float] = {}

        @_Callback
        def collect(samples: Any, count: int, events: Any) -> int:
            if count > 0:
                blocks.append(ctypes.string_at(samples, 2 * count))
            at = 0
            while events[at].kind != _LIST_END:
                if events[at].kind == _WORD:
                    starts.setdefault(events[at].character - 1, events[at].milliseconds / 1000)
                at += 1
            return 0

        library = self._library
        library.espeak_SetSynthCallback(collect)
        library.espeak_ng_SetRandSeed(random_seed)
        library.espeak_SetParameter(_SPEED, speed, 0)
        library.espeak_SetParameter(_PITCH, pitch, 0)
        data = text.encode()
        library.espeak_Synth(data, ctypes.c_size_t(len(data) + 1), 0, _BY_CHARACTER, 0, _UTF8, None, None)
        return self._rate, b"".join(blocks), starts

    def ipa(self, words: list[str]) -> list[str]:
        found = []
        for word in words:
            text = ctypes.c_char_p(word.encode())
            said = self._library.espeak_TextToPhonemes(ctypes.pointer(text), _UTF8, _IPA | ord(" ") << 8) or b""
            found.append(said.decode(errors="replace"))
        return found


if __name__ == "__main__":
    espeak = _Espeak()
    serve(lambda request: getattr(espeak, request[0])(*request[1:]))

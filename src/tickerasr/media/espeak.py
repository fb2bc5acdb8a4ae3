"""Speaking and pronouncing with espeak-ng, which runs as a process of its own."""

import os
import sys
import threading
from typing import Any, NamedTuple

import numpy as np
import scipy

from tickerasr.errors import TickerAsrError, WorkerError
from tickerasr.media.audio import RATE
from tickerasr.work.jobs.child import Child, ChildFailed

_COMMAND = (sys.executable, "-P", "-m", "tickerasr.media.espeak_process")
_LONGEST = 1800  # seconds for an answer
_children: dict[int, Child] = {}  # by the process that asks, since a fork must not share its parent's
_turn = threading.RLock()


class Speech(NamedTuple):
    samples: np.ndarray  # at RATE, with no silence at either end
    word_starts: dict[int, float]  # a word's place in the text -> seconds. Words that run into the last are missing


def has_voice(voice: str) -> bool:
    """A voice is such as tr or en-us+f2."""
    return bool(voice) and bool(_ask("set_voice", voice))


def synthesise(text: str, voice: str, speed: int, pitch: int = 50, random_seed: int = 0) -> Speech:
    """`speed` is in words a minute."""
    rate, sound, starts = _ask_in(voice, "synthesise", text, int(speed), int(pitch), int(random_seed))
    whole = np.frombuffer(sound, np.int16)
    samples = np.trim_zeros(whole).astype(np.float32)
    if not len(samples):
        return Speech(samples, {})
    lead = float(np.flatnonzero(whole)[0]) / rate
    word_starts = {place: max(seconds - lead, 0.0) for place, seconds in starts.items()}
    return Speech(np.asarray(scipy.signal.resample_poly(samples, RATE, rate)), word_starts)


def ipa(words: list[str], voice: str) -> list[list[str]]:
    """Each word's phonemes, without stress marks."""
    return [said.replace("ˈ", "").replace("ˌ", "").split() for said in _ask_in(voice, "ipa", words)]


def restart() -> None:
    """How it says a sentence depends a little on what it has said before, and only unloading it ends that."""
    if os.getpid() in _children:
        _ask("restart")


def _ask_in(voice: str, *request: object) -> Any:
    with _turn:
        if not _ask("set_voice", voice):
            raise TickerAsrError(f"espeak-ng has no voice {voice!r}. Correct `voice` in the language file.")
        return _ask(*request)


def _ask(*request: object) -> Any:
    with _turn:
        child = _children.get(os.getpid())
        if child is None or not child.alive:
            child = _children[os.getpid()] = Child(_COMMAND)
        try:
            return child.ask(request, _LONGEST)
        except ChildFailed as error:
            raise WorkerError(f"espeak-ng {error}. Reinstall the espeakng-loader package.") from None

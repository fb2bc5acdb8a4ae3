"""One sitting of a review: the clips that the page has, answered or not. The answers' file is the only record."""

import io
import itertools
import threading
import wave
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from tickerasr.files import tidy
from tickerasr.harvest.review.answers import (
    CORRECTED,
    RIGHT,
    SPEECH,
    UNUSABLE,
    VERDICTS,
    Answer,
    Clip,
    Sounds,
    answers_path,
    append,
    latest,
    read_history,
)
from tickerasr.harvest.review.changes import mark
from tickerasr.harvest.review.copies import keep_copies, synchronise
from tickerasr.harvest.review.corrections import corrected
from tickerasr.harvest.review.figures import measured
from tickerasr.harvest.review.overlaps import Settled, settle
from tickerasr.harvest.review.samples import ROUND, draft_of, is_open, pools
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.languages.language import Language
from tickerasr.languages.normalise import normaliser
from tickerasr.media.audio import RATE, read_audio
from tickerasr.spacing import is_right_to_left

_MOMENT = 0.001  # seconds


class OutdatedError(Exception):
    """The page shows a clip as it was before another page's answer."""


class Review:
    def __init__(self, work: Path, language: Language, key: str) -> None:
        self._path = answers_path(work)
        self._language = language
        self._key = key
        self._to_words = normaliser(language).words
        self._sounds = Sounds.of(work)
        harvest = DataDir.read(work / "data" / "harvested", need=("text", "wav.scp"))
        self._harvested = harvest.by_recording()
        self._pools = pools(work, harvest, self._sounds.paths)
        self._handed: list[Clip] = []  # a clip's number is its place here
        self._numbers: dict[tuple, int] = {}
        self._lock = threading.RLock()
        synchronise(work, self._sounds, key)
        done = Counter(answer.clip.sample for answer in latest(self._history()))
        self._rounds = max(1, *(-(-done[sample] // size) for sample, size in ROUND.items()))
        if all(clip["verdict"] for clip in self.clips()):
            self.add_round()

    def add_round(self) -> None:
        with self._lock:
            if all(clip["verdict"] for clip in self.clips()):  # or another page has begun it
                self._rounds += 1
                self.clips()  # finding the speech takes seconds, which the page would spend blank

    def clips(self) -> list[dict[str, Any]]:
        """Round by round: those that have been answered, in any sitting, and those that are left of the last round."""
        with self._lock:
            settled = {each.answer.clip.place: each for each in settle(self._history(), self._to_words)}
            answers = [each.answer for each in settled.values()]
            for answer in answers:
                self._number(answer.clip)
            ranked = []
            for part, (sample, size) in enumerate(ROUND.items()):
                own = [c for c in self._handed if c.sample == sample and (c.place in settled or is_open(c, answers))]
                fresh = (c for c in self._pools[sample] if c.recording in self._sounds.paths and is_open(c, answers))
                fresh = (clip for clip in fresh if clip.place not in self._numbers)
                for clip in itertools.islice(fresh, max(self._rounds * size - len(own), 0)):
                    own.append(self._handed[self._number(clip)])
                ranked += [((at // size, part, at), clip) for at, clip in enumerate(own)]
            standing = [each.answer for each in settled.values() if not each.overruled_by]
            return [self._described(clip, settled.get(clip.place), standing) for _, clip in sorted(ranked)]

    def _history(self) -> list[Answer]:
        return self._sounds.located(read_history(self._path), self._key)

    def _number(self, clip: Clip) -> int:
        if clip.place not in self._numbers:
            self._numbers[clip.place] = len(self._handed)
            self._handed.append(clip)
        return self._numbers[clip.place]

    def _described(self, clip: Clip, settled: Settled | None, standing: Sequence[Answer]) -> dict[str, Any]:
        near = [answer for answer in standing if answer.clip.shares_sound(clip)]
        first = text = clip.shown
        verdict = version = ""
        deciding = None  # another clip, whose answer is the one that counts here
        if settled:
            answer = settled.answer
            first, text = answer.clip.shown, answer.text or answer.clip.shown
            verdict, version = answer.verdict, mark(answer)
            deciding = settled.overruled_by or next((each for each in near if self._retypes(each, answer)), None)
        elif clip.sample == SPEECH:
            own = corrected(self._harvested.get(clip.recording, ()), near, self._to_words)
            first = text = version = draft_of(clip.span, own)
        return {
            "number": self._numbers[clip.place],
            "sample": clip.sample,
            "first": first,
            "text": text,
            "verdict": verdict,
            "version": version if settled or text != clip.shown else "",
            "deciding": deciding and self._numbers[deciding.clip.place],
            "rtl": is_right_to_left(text) if text else self._language.is_right_to_left,
        }

    def _retypes(self, other: Answer, answer: Answer) -> bool:
        """Whether a clip of the test set has other words for the sound of a clip of the harvest."""
        if other.clip.sample != SPEECH or answer.clip.sample == SPEECH or answer.verdict == UNUSABLE:
            return False
        own, its = (f" {' '.join(self._to_words(each.text))} " for each in (answer, other))
        return own not in its

    def sound(self, number: int) -> bytes:
        clip = self._handed[number]
        content = io.BytesIO()
        with wave.open(content, "wb") as sound:
            sound.setparams((1, 2, RATE, 0, "NONE", ""))
            sound.writeframes(read_audio(self._sounds.paths[clip.recording], RATE, *clip.span).tobytes())
        return content.getvalue()

    def answer(self, number: object, verdict: object, text: object, version: object) -> None:
        """`right` confirms the text that the page shows. Raises ValueError, with what to tell the listener."""
        if type(number) is not int or not 0 <= number < len(self._handed) or verdict not in VERDICTS:
            raise ValueError("This is no answer to a clip. Load the page again.")
        typed = " ".join(tidy(text).split()).encode(errors="replace").decode() if isinstance(text, str) else ""
        with self._lock:
            clips = {each["number"]: each for each in self.clips()}
            if number not in clips or clips[number]["version"] != (version or ""):
                raise OutdatedError(
                    "Not saved: an answer in another window has changed this clip. It is shown as it is now."
                )
            said = typed if verdict == CORRECTED else clips[number]["text"]
            if verdict != UNUSABLE and not self._to_words(said):
                raise ValueError("Type what is said. If nothing is, call the clip unusable.")
            # The other part may have asked about the very same sound.
            clip = self._handed[number]
            same = [
                at for at in clips if clips[at]["verdict"] and self._handed[at].is_same_sound(clip) and at != number
            ]
            # A clock that was put back must not make this answer the older one.
            after = max((each.time for each in read_history(self._path)), default=0) + _MOMENT
            answers = []
            for at in (*same, number):
                own = replace(self._handed[at], shown=clips[at]["first"])
                kind = UNUSABLE if verdict == UNUSABLE else RIGHT if said == own.shown else CORRECTED
                answer = Answer.about(own, kind, said, self._sounds.paths[own.recording])
                answers.append(replace(answer, time=round(max(answer.time, after), 3), language=self._key))
            append(answers, self._path)
            keep_copies(answers, self._key)

    def result(self) -> str:
        with self._lock:
            return str(measured(latest(self._history()), self._to_words) or "")

"""A listener's answers, in WORK/review/answers.jsonl. They are about stretches of sound, so they outlast a harvest."""

import hashlib
import json
import os
import time
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from tickerasr.audio.speech import Span
from tickerasr.errors import TickerAsrError
from tickerasr.media.audio import RATE, read_audio, wav_length
from tickerasr.progress import warn

FORMAT = 1
HARVEST = "harvest"  # this and the next are the two samples
SPEECH = "speech"
RIGHT = "right"
CORRECTED = "corrected"
UNUSABLE = "unusable"
VERDICTS = (RIGHT, CORRECTED, UNUSABLE)


@dataclass(frozen=True)
class Clip:
    sample: str
    recording: str
    start: float
    end: float
    shown: str  # the text that the listener was given

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)


@dataclass(frozen=True)
class Answer:
    clip: Clip
    verdict: str
    text: str  # what is said, as it was typed
    length: int  # of the recording, in samples. With the next, it finds the recording again under another name
    sound: str  # a digest of the clip's samples

    @classmethod
    def about(cls, clip: Clip, verdict: str, text: str, sound: Path) -> "Answer":
        return cls(
            clip, verdict, clip.shown if verdict == RIGHT else text, wav_length(sound), _digest(sound, clip.span)
        )


def answers_path(work: Path) -> Path:
    return work / "review" / "answers.jsonl"


def save(answer: Answer, path: Path) -> None:
    """On the disk when this returns. It starts a line of its own, whatever a crash left at the file's end."""
    record = {"format": FORMAT, "time": round(time.time()), **asdict(answer)}
    path.parent.mkdir(parents=True, exist_ok=True)
    with open(path, "a+b") as stream:
        stream.seek(max(stream.tell() - 1, 0))
        opening = b"" if stream.read(1) in (b"", b"\n") else b"\n"
        stream.write(opening + json.dumps(record, ensure_ascii=False).encode() + b"\n")
        stream.flush()
        os.fsync(stream.fileno())


def read_answers(path: Path) -> list[Answer]:
    """The last that was given for each clip."""
    answers = {}
    for number, line in enumerate(path.read_bytes().splitlines() if path.exists() else (), 1):
        try:
            record = json.loads(line)
            if record["format"] > FORMAT:
                raise TickerAsrError(f"{path}: was written by a newer tickerasr. Upgrade to use it.")
            answer = Answer(Clip(**record["clip"]), *(record[key] for key in ("verdict", "text", "length", "sound")))
            answers[answer.clip.sample, answer.length, answer.clip.span, answer.sound] = answer
        except (ValueError, KeyError, TypeError):
            if line.strip():
                warn(f"{path}:{number}: is no whole answer, and was passed over. Delete the line.")
    return list(answers.values())


def located(answers: Iterable[Answer], sounds: Mapping[str, Path]) -> list[Answer]:
    """Those whose sound is among these, each with the name that its recording has now."""
    by_length: dict[int, list[str]] = {}
    for name, sound in sounds.items():
        by_length.setdefault(wav_length(sound), []).append(name)
    found = []
    for answer in answers:
        clip = answer.clip
        names = sorted(by_length.get(answer.length, []), key=lambda name: name != clip.recording)
        now = next((name for name in names if _digest(sounds[name], clip.span) == answer.sound), None)
        if now is not None:
            found.append(replace(answer, clip=replace(clip, recording=now)))
    return found


def sounds_of(work: Path) -> dict[str, Path]:
    return {path.parent.name: path for path in sorted(work.absolute().glob("audio/[!.]*/sound.wav"))}


def _digest(sound: Path, span: Span) -> str:
    return hashlib.sha256(read_audio(sound, RATE, *span).tobytes()).hexdigest()[:24]

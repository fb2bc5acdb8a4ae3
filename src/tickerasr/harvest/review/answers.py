"""A listener's answers, in WORK/review/answers.jsonl. They are about stretches of sound, so they outlast a harvest."""

import hashlib
import json
import os
import time
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import write_bytes
from tickerasr.kaldi.formats.datadir import has_speech
from tickerasr.languages.language import Language, load_language
from tickerasr.media.audio import RATE, read_audio, wav_length
from tickerasr.progress import warn
from tickerasr.timed.spans import Span

FORMAT = 1
HARVEST = "harvest"  # this and the next are the two samples
SPEECH = "speech"
RIGHT = "right"
CORRECTED = "corrected"
UNUSABLE = "unusable"
VERDICTS = (RIGHT, CORRECTED, UNUSABLE)
TOUCHING = 0.15  # seconds that two utterances may share, in their margins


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

    @property
    def place(self) -> tuple[str, str, Span]:
        return self.sample, self.recording, self.span

    def shares_sound(self, other: "Clip") -> bool:
        return self.recording == other.recording and self.span.overlap(other.span) > TOUCHING

    def is_same_sound(self, other: "Clip") -> bool:
        apart = max(abs(self.start - other.start), abs(self.end - other.end))
        return self.recording == other.recording and apart <= TOUCHING


@dataclass(frozen=True)
class Answer:
    clip: Clip
    verdict: str
    text: str  # what is said, as it was typed
    length: int  # of the recording, in samples. With the next, it finds the recording again under another name
    sound: str  # a digest of the clip's samples
    time: float = 0.0  # seconds since 1970
    language: str = ""  # from `language_key`. A line that has none is in the language of its work directory

    @classmethod
    def about(cls, clip: Clip, verdict: str, text: str, sound: Path) -> "Answer":
        said = clip.shown if verdict == RIGHT else text
        return cls(clip, verdict, said, wav_length(sound), _digest(sound, clip.span), round(time.time(), 3))

    @property
    def subject(self) -> tuple[str, int, Span, str]:
        """The same for all the answers to one clip, whatever its recording was called."""
        return self.clip.sample, self.length, self.clip.span, self.sound


def language_key(language: Language, code: str = "") -> str:
    """A file that only adjusts a language is that language. A model keeps the `code` apart from the file."""
    return load_language(language.base).code if language.base else code or language.code


def answers_path(work: Path) -> Path:
    return work / "review" / "answers.jsonl"


def reviewed_set(work: Path) -> Path | None:
    """The test set that the listener has typed out, if any. One whose answers have been deleted doesn't count."""
    is_reviewed = answers_path(work).is_file() and answers_path(work).stat().st_size > 0
    return work / "data" / "reviewed" if is_reviewed and has_speech(work / "data" / "reviewed") else None


def append(answers: Iterable[Answer], path: Path) -> None:
    """On the disk when this returns. They start a line of their own, whatever a crash left at the file's end."""
    lines = [json.dumps({"format": FORMAT, **asdict(answer)}, ensure_ascii=False) + "\n" for answer in answers]
    if not lines:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.exists() and (content := _as_utf8(path)) != path.read_bytes():
        write_bytes(path, content)
    with open(path, "a+b") as stream:
        stream.seek(max(stream.tell() - 1, 0))
        opening = b"" if stream.read(1) in (b"", b"\n") else b"\n"
        stream.write(opening + "".join(lines).encode())
        stream.flush()
        os.fsync(stream.fileno())


def read_history(path: Path) -> list[Answer]:
    """Every answer, the oldest first, with those that were changed later."""
    answers = []
    for number, line in enumerate(_as_utf8(path).splitlines() if path.exists() else (), 1):
        try:
            record = json.loads(line)
            if record["format"] > FORMAT:
                raise TickerAsrError(f"{path}: was written by a newer tickerasr. Upgrade to use it.")
            answers.append(_answer(record))
        except (ValueError, KeyError, TypeError) as error:
            if isinstance(error, UnicodeError) and line.rstrip().endswith(b"}"):  # and so no crash cut it
                raise TickerAsrError(f"{path}:{number}: isn't UTF-8. Save the file again as UTF-8.") from None
            if line.strip():
                warn(f"{path}:{number}: is no whole answer, and was passed over. Mend or delete the line.")
    return sorted(answers, key=lambda answer: answer.time)


def _as_utf8(path: Path) -> bytes:
    """JSON may be in any of Unicode's encodings, and an editor may have saved it in another."""
    content = path.read_bytes()
    encoding = json.detect_encoding(content)
    is_blank = not any(content[:4])  # as a power cut leaves a new file
    return content if is_blank or encoding.startswith("utf-8") else content.decode(encoding, "replace").encode()


def _answer(record: dict) -> Answer:
    clip = Clip(**record["clip"])
    verdict, text, length, sound = (record[key] for key in ("verdict", "text", "length", "sound"))
    language = record.get("language", "")
    has_texts = all(isinstance(each, str) for each in (clip.recording, clip.shown, text, sound, language))
    if not has_texts or verdict not in VERDICTS or clip.sample not in (HARVEST, SPEECH):
        raise ValueError
    if not 0 <= clip.start < clip.end < length:
        raise ValueError
    return Answer(clip, verdict, text, int(length), sound, float(record.get("time", 0)), language)


def latest(history: Iterable[Answer]) -> list[Answer]:
    """The last that was given for each clip, in the order in which the clips were first answered."""
    return list({answer.subject: answer for answer in history}.values())


def read_answers(path: Path) -> list[Answer]:
    return latest(read_history(path))


class Sounds:
    """A run's recordings, in which answers find their clips."""

    def __init__(self, paths: Mapping[str, Path]) -> None:
        self.paths = paths
        self.by_length: dict[int, list[str]] = {}
        for name, sound in paths.items():
            self.by_length.setdefault(wav_length(sound), []).append(name)
        self._digests: dict[tuple[str, Span], str] = {}

    @classmethod
    def of(cls, work: Path) -> "Sounds":
        return cls({path.parent.name: path for path in sorted(work.absolute().glob("audio/[!.]*/sound.wav"))})

    def located(self, answers: Iterable[Answer], language: str) -> list[Answer]:
        """Those in this language whose sound is here, each with the name that its recording has now."""
        names = ((answer, self._name(answer)) for answer in answers if answer.language in ("", language))
        return [replace(answer, clip=replace(answer.clip, recording=name)) for answer, name in names if name]

    def _name(self, answer: Answer) -> str | None:
        span = answer.clip.span
        for name in sorted(self.by_length.get(answer.length, []), key=lambda name: name != answer.clip.recording):
            if (name, span) not in self._digests:
                self._digests[name, span] = _digest(self.paths[name], span)
            if self._digests[name, span] == answer.sound:
                return name
        return None


def _digest(sound: Path, span: Span) -> str:
    return hashlib.sha256(read_audio(sound, RATE, *span).tobytes()).hexdigest()[:24]

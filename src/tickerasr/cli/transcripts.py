"""Where a transcript goes, and in what form."""

import argparse
import contextlib
import hashlib
import itertools
import json
import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from tickerasr.cli.script import Parser
from tickerasr.errors import TickerAsrError
from tickerasr.files import write_lines
from tickerasr.kaldi.formats.ids import file_ids, fitting_name
from tickerasr.progress import say
from tickerasr.speech.recognition.transcribe import Transcript
from tickerasr.timed import words as timed
from tickerasr.timed.annotations.layout import Phones, Turn, as_eaf, as_textgrid, turns_of, utterances_of
from tickerasr.timed.annotations.transcription import is_a_name
from tickerasr.timed.words import Phone, Word
from tickerasr.work.outputs.locks import locked
from tickerasr.work.outputs.single import check_file, is_our_output, may_replace, origins_of, writing_file

_SUFFIXES = {"text": ".txt", "textgrid": ".TextGrid"} | {
    form: f".{form}" for form in ("eaf", "srt", "vtt", "ctm", "rttm", "json")
}
_SAMPLE = 1 << 20  # bytes, from the middle of a recording
_FORMS = {suffix.lower(): form for form, suffix in _SUFFIXES.items()}


def add_output_options(parser: Parser, default: str) -> None:
    explained = f"json is one object a line (default: by the name of --out, else {default})"
    parser.add_argument("--format", choices=_SUFFIXES, help=explained)
    explained = "a file such as talk.srt, or a folder that gets a file for each recording (default: standard output)"
    parser.add_argument("--out", type=Path, metavar="FILE|DIR", help=explained)
    parser.overwrite()


@dataclass(frozen=True)
class Output:
    form: str
    place: Path | None
    is_file: bool
    stems: Mapping[str, Path]  # of the files in a folder, by the recordings' ids
    recordings: Mapping[str, Path]
    overwrites: bool

    @classmethod
    def of(
        cls, args: argparse.Namespace, default: str, recordings: Sequence[Path], folders: Sequence[Path] = ()
    ) -> Self:
        """In a folder, a file is named as its recording is, so that players find it.

        Recordings that were found in `folders` keep their places within those.
        """
        named = args.out and len(recordings) == 1 and not args.out.is_dir() and _FORMS.get(args.out.suffix.lower())
        if args.out and not named and args.out.is_file():
            raise TickerAsrError(f"{args.out}: is a file, and --out needs a folder here. Choose another name.")
        paths = file_ids(recordings)
        places = {name: _within(path, folders).parent / path.stem for name, path in paths.items()}
        uses = Counter(str(place).casefold() for place in places.values())
        stems = {name: at if uses[str(at).casefold()] == 1 else at.parent / name for name, at in places.items()}
        return cls(args.format or named or default, args.out, bool(named), stems, paths, args.overwrite)

    def write(self, name: str, lines: Iterable[str]) -> None:
        if not self.place:
            print("".join(f"{line}\n" for line in lines), end="", flush=True)
            return
        usual = self._named(name)
        # Under one lock, two commands can't both choose the same free name.
        with contextlib.nullcontext() if self.is_file else locked(usual):
            path = self.path_for(name)
            with writing_file(path, _origin(self.recordings[name]), overwrite=self.overwrites):
                write_lines(path, lines)
        if path != usual:
            whose = "is of another recording" if is_our_output(usual) else "may be somebody's work"
            say(f"wrote {path}, as {usual.name} {whose}")
        elif not self.is_file:
            say(f"wrote {path}")

    def lines(
        self,
        name: str,
        transcript: Transcript,
        phones: Mapping[Word, Sequence[Phone]] = {},
        turns: Sequence[Turn] = (),
        *,
        is_draft: bool,
        **more: Any,
    ) -> Iterable[str]:
        """JSON and the tiers have room for each word's `phones`, and JSON for `more`. `turns` are its utterances."""
        words = transcript.words
        if self.form == "text":
            return [f"{name} {transcript.text}".rstrip()]
        if self.form == "ctm":
            return timed.ctm_lines(name, words)
        if self.form == "rttm":
            return timed.rttm_lines(name, utterances_of(words))
        if self.form == "json":
            records = [_record(word, phones) for word in words]
            record = {"id": name, "duration": transcript.duration, "text": transcript.text, "words": records}
            return [json.dumps(record | more, ensure_ascii=False)]
        if self.form == "srt":
            return timed.srt_lines(timed.cues(transcript.segments))
        if self.form == "vtt":
            speakers = {word.start: word.speaker for word in words}
            is_worth_naming = len(set(speakers.values())) > 1 or any(map(is_a_name, speakers.values()))
            return timed.vtt_lines(timed.cues(transcript.segments), speakers if is_worth_naming else {})
        turns = turns or turns_of(words, transcript.duration)
        if self.form == "textgrid":
            return as_textgrid(turns, phones, transcript.duration, is_draft=is_draft)
        recording = self.recordings[name]
        return as_eaf(
            turns, phones, recording, self._named(name).parent if self.place else recording.parent, is_draft=is_draft
        )

    def path_for(self, name: str) -> Path:
        """One that may be written.

        Beside somebody's own NAME.srt, ours is NAME.auto.srt. Beside ours of another recording, it is NAME-2.srt.
        """
        origin = _origin(self.recordings[name])
        if self.is_file or self.overwrites:
            check_file(self._named(name), origin, overwrite=self.overwrites)
            return self._named(name)
        for number in itertools.count(1):
            ending = f"-{number}" if number > 1 else ""
            path = self._named(name, ending)
            if not may_replace(path, origin) and not is_our_output(path):
                path = self._named(name, f"{ending}.auto")
            if not may_replace(path, origin) and not is_our_output(path):
                break
            # Earlier releases didn't note what a transcript was of.
            if not path.is_file() or not path.stat().st_size or origin in origins_of(path):
                break
        check_file(path, origin, overwrite=False)
        return path

    def _named(self, name: str, ending: str = "") -> Path:
        assert self.place is not None
        if self.is_file:
            return self.place
        stem = self.stems[name]
        return self.place / stem.parent / fitting_name(stem.name, ending + _SUFFIXES[self.form])


def _within(recording: Path, folders: Sequence[Path]) -> Path:
    """Of several folders, each keeps its own name."""
    folder = next((each for each in folders if recording.is_relative_to(each)), None)
    if not folder or ".." in recording.relative_to(folder).parts:
        return Path(recording.name)
    return Path(folder.resolve().name if len(folders) > 1 else "", recording.relative_to(folder))


def _origin(recording: Path) -> str:
    """Its place and its content: a recorder gives each day's first file the same name."""
    try:
        status = recording.stat()
        with open(recording if recording.is_file() else os.devnull, "rb") as stream:
            stream.seek(status.st_size // 2)
            sample = stream.read(_SAMPLE)
    except OSError:  # whoever reads it says why
        return "unreadable"
    return hashlib.sha256(ascii([os.path.realpath(recording), status.st_size]).encode() + sample).hexdigest()[:32]


def _record(word: Word, phones: Phones) -> dict[str, Any]:
    record = {"text": word.text, "start": word.start, "end": word.end, "confidence": word.confidence}
    record |= {"speaker": word.speaker} if word.speaker else {}
    return record | ({"phones": [phone._asdict() for phone in phones[word]]} if word in phones else {})

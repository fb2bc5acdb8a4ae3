"""Where a transcript goes, and in what form."""

import argparse
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from tickerasr.cli.script import Parser
from tickerasr.files import write_lines
from tickerasr.formats import timed
from tickerasr.formats.timed import Phone, Word
from tickerasr.progress import say
from tickerasr.recognition.transcribe import Transcript

_SUFFIXES = {"text": ".txt", "ctm": ".ctm", "json": ".json", "srt": ".srt", "vtt": ".vtt", "textgrid": ".TextGrid"}
_FORMS = {suffix.lower(): form for form, suffix in _SUFFIXES.items()}


def add_output_options(parser: Parser, default: str) -> None:
    explained = f"json is one object a line (default: by the name of --out, else {default})"
    parser.add_argument("--format", choices=_SUFFIXES, help=explained)
    explained = "a file such as talk.srt, or a folder that gets a file for each recording (default: standard output)"
    parser.add_argument("--out", type=Path, metavar="FILE|DIR", help=explained)


@dataclass(frozen=True)
class Output:
    form: str
    place: Path | None
    is_file: bool

    @classmethod
    def of(cls, args: argparse.Namespace, default: str, recordings: int) -> Self:
        named = args.out and recordings == 1 and not args.out.is_dir() and _FORMS.get(args.out.suffix.lower())
        return cls(args.format or named or default, args.out, bool(named))

    def write(self, name: str, lines: Iterable[str]) -> None:
        if self.place:
            write_lines(self.path_for(name), lines)
            if not self.is_file:
                say(f"wrote {self.path_for(name)}")
        else:
            print("".join(f"{line}\n" for line in lines), end="", flush=True)

    def path_for(self, name: str) -> Path:
        assert self.place is not None
        return self.place if self.is_file else self.place / f"{name}{_SUFFIXES[self.form]}"


def transcript_lines(
    name: str, transcript: Transcript, form: str, phones: Mapping[Word, Sequence[Phone]] = {}, **more: Any
) -> Iterable[str]:
    """JSON and TextGrid have room for each word's `phones`, and JSON for `more`."""
    if form == "text":
        return [f"{name} {transcript.text}".rstrip()]
    if form == "ctm":
        return timed.ctm_lines(name, transcript.words)
    if form == "textgrid":
        every_phone = [phone for word in transcript.words for phone in phones.get(word, ())]
        return timed.textgrid_lines(transcript.words, transcript.duration, every_phone)
    if form == "json":
        words = [_record(word, phones) for word in transcript.words]
        record = {"id": name, "duration": transcript.duration, "text": transcript.text, "words": words}
        return [json.dumps(record | more, ensure_ascii=False)]
    return (timed.srt_lines if form == "srt" else timed.vtt_lines)(timed.cues(transcript.segments))


def _record(word: Word, phones: Mapping[Word, Sequence[Phone]]) -> dict[str, Any]:
    record = {"text": word.text, "start": word.start, "end": word.end, "confidence": word.confidence}
    return record | ({"phones": [phone._asdict() for phone in phones[word]]} if word in phones else {})

"""Where a transcript goes, and in what form."""

import argparse
import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from tickerasr.cli.script import Parser, refuse_to_replace
from tickerasr.files import write_lines
from tickerasr.formats import timed
from tickerasr.formats.ids import file_ids, fitting_name
from tickerasr.formats.timed import Phone, Word
from tickerasr.outputs import may_replace, remember_output
from tickerasr.progress import say
from tickerasr.recognition.transcribe import Transcript

_SUFFIXES = {"text": ".txt", "ctm": ".ctm", "json": ".json", "srt": ".srt", "vtt": ".vtt", "textgrid": ".TextGrid"}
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
    stems: Mapping[str, str]  # of the files in a folder, by the recordings' ids
    overwrites: bool

    @classmethod
    def of(cls, args: argparse.Namespace, default: str, recordings: Sequence[Path]) -> Self:
        """In a folder, a file is named as its recording is, so that players find it."""
        named = args.out and len(recordings) == 1 and not args.out.is_dir() and _FORMS.get(args.out.suffix.lower())
        paths = file_ids(recordings)
        uses = Counter(path.stem.casefold() for path in paths.values())
        stems = {name: path.stem if uses[path.stem.casefold()] == 1 else name for name, path in paths.items()}
        return cls(args.format or named or default, args.out, bool(named), stems, args.overwrite)

    def write(self, name: str, lines: Iterable[str]) -> None:
        if not self.place:
            print("".join(f"{line}\n" for line in lines), end="", flush=True)
            return
        path = self.path_for(name)
        write_lines(path, lines)
        remember_output(path)
        if not self.is_file:
            is_beside = path.name != fitting_name(self.stems[name], path.suffix)
            say(f"wrote {path}" + ", as the file of the usual name may be somebody's work" * is_beside)

    def path_for(self, name: str) -> Path:
        """One that may be written. Beside somebody's own NAME.srt, ours is NAME.auto.srt."""
        assert self.place is not None
        path = self.place if self.is_file else self.place / fitting_name(self.stems[name], _SUFFIXES[self.form])
        if self.overwrites or may_replace(path):
            return path
        other = path.with_name(fitting_name(path.stem, f".auto{path.suffix}"))
        if self.is_file or not may_replace(other):
            refuse_to_replace(path if self.is_file else other)
        return other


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

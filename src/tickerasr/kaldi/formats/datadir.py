"""Kaldi data directories. Reading forgives order and spacing; writing is strictly what Kaldi validates."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

from tickerasr.errors import TickerAsrError
from tickerasr.files import tidy
from tickerasr.kaldi.formats.tables import read_rows, write_table
from tickerasr.timed.spans import Span
from tickerasr.work.outputs.moved import relocated

CORE_FILES = ("utt2spk", "text", "wav.scp", "segments", "utt2dur", "utt2weight")
_OPTIONAL_FILES = ("utt2conf", "reco2file_and_channel")
_SIDES = {"A": 0, "B": 1, "1": 0, "2": 1}  # the channels of reco2file_and_channel


def has_speech(folder: Path) -> bool:
    """A step that finds nothing leaves a directory with no utterances."""
    return (folder / "utt2spk").is_file() and (folder / "utt2spk").stat().st_size > 0


def core_files(folder: Path) -> list[Path]:
    """The files that define a data directory, which its features don't."""
    present = [folder / name for name in _OPTIONAL_FILES if (folder / name).exists()]
    return [*(folder / name for name in CORE_FILES), *present]


def is_command(entry: str) -> bool:
    """Whether an entry of wav.scp is a shell pipeline."""
    return entry.rstrip().endswith("|")


@dataclass(frozen=True, slots=True)
class Utterance:
    id: str
    speaker: str
    recording: str
    start: float = 0.0
    end: float | None = None  # None: to the end of the recording
    text: str | None = None
    features: str | None = None  # path:offset
    num_frames: int = 0
    weight: float = 1.0  # how much it counts in training
    confidence: float | None = None  # of a harvested utterance: the probability that its text is what is said
    channel: int | None = None  # of its recording, from 0. None: the mix of all

    @property
    def words(self) -> list[str]:
        return (self.text or "").split()

    @property
    def duration(self) -> float:
        return 0.0 if self.end is None else self.end - self.start

    @property
    def span(self) -> Span:
        return Span(self.start, self.start + self.duration)

    def described(self, problem: str) -> str:
        """The rest of this utterance's line in a list of what was dropped."""
        return f"{self.recording} {self.start:.2f} {self.span.end:.2f} {problem} | {self.text or ''}"


@dataclass(frozen=True)
class DataDir:
    utterances: list[Utterance]
    recordings: dict[str, str] = field(default_factory=dict)  # wav.scp
    cmvn: dict[str, str] = field(default_factory=dict)  # cmvn.scp

    def __iter__(self) -> Iterator[Utterance]:
        return iter(self.utterances)

    def __len__(self) -> int:
        return len(self.utterances)

    @property
    def duration(self) -> float:
        return sum(u.duration for u in self)

    def summary(self) -> str:
        words = sum(len(u.words) for u in self)
        return f"{len(self)} utterances, {words} words, {self.duration / 60:.1f} minutes"

    def by_speaker(self) -> dict[str, list[Utterance]]:
        return _grouped(self.utterances, "speaker")

    def by_recording(self) -> dict[str, list[Utterance]]:
        return _grouped(self.utterances, "recording")

    def subset(self, utterances: Iterable[Utterance]) -> "DataDir":
        kept = list(utterances)
        return DataDir(
            kept,
            {u.recording: self.recordings[u.recording] for u in kept if u.recording in self.recordings},
            {u.speaker: self.cmvn[u.speaker] for u in kept if u.speaker in self.cmvn},
        )

    def split(self, count: int) -> list["DataDir"]:
        """At most `count` parts of like size. A speaker is divided only if they would overfill a part."""
        weight = {u.id: u.num_frames or u.duration * 100 or 1 for u in self}
        share = sum(weight.values()) / max(count, 1)
        parts: dict[int, list[Utterance]] = {}
        done = 0.0
        for utterances in self.by_speaker().values():
            whole = sum(weight[u.id] for u in utterances) <= share
            for unit in [utterances] if whole else [[u] for u in utterances]:
                size = sum(weight[u.id] for u in unit)
                parts.setdefault(int((done + size / 2) / share), []).extend(unit)
                done += size
        return [self.subset(part) for part in parts.values()]

    @classmethod
    def read(cls, folder: Path, *, need: Sequence[str] = ()) -> Self:
        """Read a directory that has at least the files in `need`, each with a line for every utterance."""
        for name in ("utt2spk", *need):
            if not (folder / name).is_file():
                remedy = "Run steps/make_mfcc.py on it." if name == "feats.scp" else "See docs/formats.md."
                raise TickerAsrError(f"{folder}: is not a whole data directory, as it has no {name}. {remedy}")
        names = (*CORE_FILES, *_OPTIONAL_FILES, "feats.scp", "utt2num_frames", "cmvn.scp")
        tables = {name: _Table(folder / name) for name in names}
        utterances = [_utterance(key, tables, need) for key in sorted(tables["utt2spk"].rows)]
        if not utterances:
            raise TickerAsrError(f"{folder / 'utt2spk'}: lists no utterances. Add lines of `utterance speaker`.")
        cmvn = {key: _located(folder, place) for key, place in tables["cmvn.scp"].rows.items()}
        utterances = [replace(u, features=_located(folder, u.features)) if u.features else u for u in utterances]
        return cls(utterances, tables["wav.scp"].rows, cmvn)

    @classmethod
    def read_if_any(cls, folder: Path) -> Self:
        """Empty if its step found nothing, or has not run."""
        return cls.read(folder) if (folder / "utt2spk").exists() else cls([])

    def write(self, folder: Path) -> None:
        speakers = {name: " ".join(sorted(u.id for u in group)) for name, group in self.by_speaker().items()}
        write_table(folder / "utt2spk", {u.id: u.speaker for u in self})
        write_table(folder / "spk2utt", speakers)
        if self.recordings:
            write_table(folder / "wav.scp", {u.recording: self.recordings[u.recording] for u in self})
        if any(u.id != u.recording or u.start or u.channel is not None for u in self):
            write_table(folder / "segments", {u.id: _segment(u) for u in self})
        if all(u.end is not None for u in self):
            write_table(folder / "utt2dur", {u.id: f"{u.duration:.3f}" for u in self})
        if any(u.text is not None for u in self):
            write_table(folder / "text", {u.id: u.text or "" for u in self})
        if any(u.weight != 1 for u in self):
            write_table(folder / "utt2weight", {u.id: u.weight for u in self})
        if any(u.confidence is not None for u in self):
            # What was transcribed rather than harvested is taken at its word.
            write_table(folder / "utt2conf", {u.id: 1.0 if u.confidence is None else u.confidence for u in self})
        if all(u.features for u in self):
            self.write_features(folder)

    def write_features(self, folder: Path) -> None:
        write_table(folder / "feats.scp", {u.id: u.features for u in self})
        write_table(folder / "utt2num_frames", {u.id: u.num_frames for u in self})
        if self.cmvn:
            write_table(folder / "cmvn.scp", self.cmvn)


def words_in(folders: Iterable[Path]) -> set[str]:
    """Those of the transcripts of these data directories."""
    return {word for folder in folders for utterance in DataDir.read(folder) for word in utterance.words}


def _segment(utterance: Utterance) -> str:
    end = -1 if utterance.end is None else round(utterance.end, 3)
    channel = "" if utterance.channel is None else f" {utterance.channel}"
    return f"{utterance.recording} {utterance.start:.3f} {end}{channel}"


def _grouped(utterances: Iterable[Utterance], attribute: str) -> dict[str, list[Utterance]]:
    groups: dict[str, list[Utterance]] = {}
    for utterance in utterances:
        groups.setdefault(getattr(utterance, attribute), []).append(utterance)
    return groups


def _located(folder: Path, location: str) -> str:
    """Prefer an archive of the same name inside the directory, so that a moved or copied directory still opens."""
    path, _, offset = location.rpartition(":")
    inside = folder / "data" / Path(path).name
    return f"{inside.absolute()}:{offset}" if inside.is_file() else location


class _Table:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.exists = path.is_file()
        self.rows: dict[str, str] = {}
        self.lines: dict[str, int] = {}
        for number, key, rest in read_rows(path, verbatim=path.suffix == ".scp") if self.exists else ():
            key = tidy(key)
            if self.rows.setdefault(key, rest) != rest:
                raise TickerAsrError(f"{path}:{number}: {key} is also on line {self.lines[key]}. Keep one of the two.")
            self.lines[key] = number
        if self.rows and path.suffix == ".scp":
            self.rows = relocated(self.rows, path.parent)

    def refuse(self, key: str, problem: str) -> TickerAsrError:
        return TickerAsrError(f"{self.path}:{self.lines[key]}: {problem}")

    def require(self, key: str) -> str:
        if key not in self.rows:
            raise TickerAsrError(
                f"{self.path}: has no line for {key}. Add one, or let utils/fix_data_dir.py drop what is incomplete."
            )
        return self.rows[key]

    def number(self, key: str, text: str) -> float:
        try:
            value = float(text)
            if math.isfinite(value):
                return value
        except ValueError:
            pass
        raise self.refuse(key, f"{text!r} is not a number. Write it as in 12.5.")


def _utterance(key: str, tables: dict[str, _Table], need: Sequence[str]) -> Utterance:
    speaker = tables["utt2spk"].rows[key]
    if len(speaker.split()) != 1:
        raise tables["utt2spk"].refuse(key, "expected `utterance speaker`. Ids may hold no spaces.")
    recording = key
    start = 0.0
    end = -1.0
    segments = tables["segments"]
    if segments.exists:
        fields = segments.require(key).split()
        if len(fields) not in (3, 4):
            raise segments.refuse(key, "expected `utterance recording start end`.")
        recording = fields[0]
        start = segments.number(key, fields[1])
        end = segments.number(key, fields[2])
        if start < 0 or (end <= start and end != -1):
            raise segments.refuse(key, "it must end after it starts. Correct it, or run utils/fix_data_dir.py.")
    elif key in tables["utt2dur"].rows:
        durations = tables["utt2dur"]
        end = durations.number(key, durations.rows[key])
    for name in need:
        # A missing feature line means that the utterance was too short to have any.
        if name != "feats.scp":
            tables[name].require(recording if name == "wav.scp" else key)
    frames = tables["utt2num_frames"]
    weights = tables["utt2weight"]
    weight = weights.number(key, weights.rows[key]) if key in weights.rows else 1.0
    if weight <= 0:
        raise weights.refuse(key, "a weight must be above 0. To leave an utterance out, remove it from utt2spk.")
    confidences = tables["utt2conf"]
    confidence = confidences.number(key, confidences.rows[key]) if key in confidences.rows else None
    return Utterance(
        key, speaker, recording, start, end if end > 0 else None,
        tables["text"].rows.get(key), tables["feats.scp"].rows.get(key),
        int(frames.number(key, frames.rows[key])) if key in frames.rows else 0, weight, confidence,
        _channel(key, recording, tables),
    )  # fmt: skip


def _channel(key: str, recording: str, tables: dict[str, _Table]) -> int | None:
    segments = tables["segments"]
    for field_text in segments.rows.get(key, "").split()[3:]:
        if not field_text.isdecimal() and field_text not in _SIDES:
            raise segments.refuse(key, f"{field_text!r} is not a channel. Write 0 for the first, or 1 for the second.")
        return int(field_text) if field_text.isdecimal() else _SIDES[field_text]
    sides = tables["reco2file_and_channel"]
    if recording not in sides.rows:
        return None
    fields = sides.rows[recording].split()
    if len(fields) != 2 or fields[1] not in _SIDES:
        raise sides.refuse(recording, "expected `recording file A` or `recording file B`.")
    return _SIDES[fields[1]]

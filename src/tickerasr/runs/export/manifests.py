"""The lists of clips that Lhotse, NeMo and Hugging Face datasets read. Their paths are from the export's folder."""

import json
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from tickerasr.files import write_bytes, write_lines
from tickerasr.media.audio import RATE
from tickerasr.runs.export.clips import Clip
from tickerasr.runs.export.parquet import parquet_bytes

_DATE = re.compile(r"\d{4}-\d\d-\d\d(?:[T ][\d:.Z+-]+)?")


class Split(NamedTuple):
    name: str
    clips: Sequence[Clip]
    language: str  # its tag, if that is known
    has_dates: bool = False  # in any split of the export


def has_dates(clips: Iterable[Clip]) -> bool:
    """Among the names or the texts. From JSON, datasets would load such a column as timestamps."""
    return any(isinstance(value, str) and _DATE.fullmatch(value) for clip in clips for value in _row(clip).values())


def _details(clip: Clip) -> dict[str, Any]:
    """What no toolkit has a field for."""
    utterance = clip.utterance
    confidence = {} if utterance.confidence is None else {"confidence": utterance.confidence}
    source = {"source": utterance.recording, "source_start": utterance.start}
    translations = {f"translation_{at}" if at > 1 else "translation": t for at, t in enumerate(clip.translations, 1)}
    return {"shown_text": clip.shown, "machine_written": clip.is_machine_written} | source | confidence | translations


def _row(clip: Clip) -> dict[str, Any]:
    utterance = clip.utterance
    named = {"id": utterance.id, "duration": clip.duration, "text": utterance.text, "speaker": clip.speaker}
    return named | _details(clip)


def _write(path: Path, rows: Iterable[dict[str, Any]]) -> None:
    write_lines(path, (json.dumps(row, ensure_ascii=False) for row in rows))


def _lhotse(split: Split, out: Path) -> None:
    cuts: list[dict[str, Any]] = []
    for clip in split.clips:
        utterance = clip.utterance
        whole = {"id": utterance.id, "start": 0.0, "duration": clip.duration, "channel": 0}
        recording = {
            "id": utterance.id,
            "sources": [{"type": "file", "channels": [0], "source": clip.path.as_posix()}],
            "sampling_rate": RATE,
            "num_samples": clip.num_samples,
            "duration": clip.duration,
            "channel_ids": [0],
        }
        supervision = whole | {
            "recording_id": utterance.id,
            "text": utterance.text,
            "language": split.language or None,
            "speaker": clip.speaker,
            "custom": _details(clip),
        }
        cuts.append(whole | {"supervisions": [supervision], "recording": recording, "type": "MonoCut"})
    _write(out / f"recordings_{split.name}.jsonl.gz", (cut["recording"] for cut in cuts))
    _write(out / f"supervisions_{split.name}.jsonl.gz", (cut["supervisions"][0] for cut in cuts))
    _write(out / f"cuts_{split.name}.jsonl.gz", cuts)


def _nemo(split: Split, out: Path) -> None:
    language = {"lang": split.language} if split.language else {}
    rows = ({"audio_filepath": clip.path.as_posix()} | _row(clip) | language for clip in split.clips)
    _write(out / f"{split.name}_manifest.json", rows)


def _huggingface(split: Split, out: Path) -> None:
    rows = [{"file_name": clip.path.name} | _row(clip) for clip in split.clips]
    if split.has_dates:
        write_bytes(out / split.name / "metadata.parquet", parquet_bytes(rows))
    else:
        _write(out / split.name / "metadata.jsonl", rows)


WRITERS: dict[str, Callable[[Split, Path], None]] = {"lhotse": _lhotse, "nemo": _nemo, "huggingface": _huggingface}

"""Holding a data directory to Kaldi's own rules, which are stricter than our reading; and repairing one."""

import shutil
from collections.abc import Iterator
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_bytes, tidy
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.ids import in_speaker_order
from tickerasr.kaldi.formats.lexicon import RESERVED_WORDS
from tickerasr.kaldi.formats.tables import read_rows, write_table
from tickerasr.progress import warn

_BY_UTTERANCE = (
    "utt2spk",
    "text",
    "segments",
    "feats.scp",
    "utt2dur",
    "utt2num_frames",
    "utt2weight",
    "utt2conf",
    "utt2lang",
    "utt2uniq",
)
_BY_SPEAKER = ("spk2utt", "cmvn.scp", "spk2gender")
_BY_RECORDING = ("wav.scp", "reco2dur", "reco2file_and_channel")
_FIX = "Run utils/fix_data_dir.py."


def problems(folder: Path) -> Iterator[str]:
    """Each fault with its file, line and remedy. Only the first of a kind in a file is given."""
    tables = {}
    for name in (name for name in (*_BY_UTTERANCE, *_BY_SPEAKER, *_BY_RECORDING) if (folder / name).exists()):
        yield from _form_problems(folder / name)
        tables[name] = list(read_rows(folder / name, verbatim=True))
    try:
        data = DataDir.read(folder)
    except TickerAsrError as error:
        yield str(error)
        return
    yield from (f"{folder / name}: is missing. {_FIX}" for name in ("spk2utt",) if name not in tables)
    wanted = {key: {u.id for u in data} for key in _BY_UTTERANCE} | {key: set(data.by_speaker()) for key in _BY_SPEAKER}
    for name, rows in tables.items():
        keys = wanted.get(name) or set(data.by_recording())
        extra = next(((number, key) for number, key, _ in rows if key not in keys), None)
        if extra:
            yield f"{folder / name}:{extra[0]}: {extra[1]} belongs to no utterance of utt2spk. {_FIX}"
        lacking = keys - {key for _, key, _ in rows}
        if lacking:
            yield f"{folder / name}: has no line for {min(lacking)}. Add one, or run utils/fix_data_dir.py."
    for number, key, rest in tables.get("spk2utt", ()):
        if key in wanted["spk2utt"] and rest.split() != [u.id for u in data if u.speaker == key]:
            yield f"{folder / 'spk2utt'}:{number}: disagrees with utt2spk. {_FIX}"
            break
    if any(a.speaker > b.speaker for a, b in zip(data, data.utterances[1:], strict=False)):
        yield f"{folder / 'utt2spk'}: sorts differently by speaker. {_FIX}"
    row = next((row for row in tables.get("text", ()) if RESERVED_WORDS & set(row[2].split())), None)
    if row:
        yield f"{folder / 'text'}:{row[0]}: holds a reserved word such as <s> or #0. Remove it."
    row = next((row for row in tables.get("segments", ()) if row[2].split()[2:3] == ["-1"]), None)
    if row:
        yield f"{folder / 'segments'}:{row[0]}: ends at -1. Give the time, as utils/import_data.py does."


def _form_problems(path: Path) -> Iterator[str]:
    data = read_bytes(path)
    lines = data.split(b"\n")
    if lines.pop():
        yield f"{path}:{len(lines) + 1}: has no final newline. {_FIX}"
    for number, line in enumerate(lines, 1):
        text = line.decode(errors="replace")
        if (
            not text.strip()
            or "\r" in text
            or "\ufffd" in text
            or (path.suffix != ".scp" and tidy(text) != text)
            or text[0] == "\ufeff"
        ):
            yield f"{path}:{number}: is blank, or isn't plain UTF-8 with Unix line ends. {_FIX}"
            return
    keys = [line.split()[0] for line in lines]
    late = next((at for at in range(1, len(keys)) if keys[at] <= keys[at - 1]), None)
    if late:
        yield f"{path}:{late + 1}: is repeated or out of order. {_FIX}"


def fix(folder: Path) -> tuple[int, int, Path]:
    """Sort, re-encode and keep what every file has. Returns the utterances after and before, and the backup."""
    names = [name for name in (*_BY_UTTERANCE, *_BY_SPEAKER, *_BY_RECORDING) if (folder / name).exists()]
    if "utt2spk" not in names:
        raise TickerAsrError(f"{folder}: has no utt2spk. Write one, with a line of `utterance speaker` for each.")
    tables: dict[str, dict[str, str]] = {name: {} for name in names}
    for name in names:
        for _, key, rest in read_rows(folder / name, verbatim=name.endswith(".scp")):
            tables[name].setdefault(tidy(key), rest)
    recordings = {key: (tables.get("segments", {}).get(key, "").split() or [key])[0] for key in tables["utt2spk"]}
    kept = [
        key
        for key in sorted(tables["utt2spk"])
        if all(key in tables[name] for name in ("text", "segments", "feats.scp") if name in tables)
        and recordings[key] in tables.get("wav.scp", recordings.values())
        and _has_length(tables.get("segments", {}).get(key))
    ]
    if not kept:
        raise TickerAsrError(f"{folder}: no utterance is in all of its files, so nothing was changed. Check their ids.")
    numbers = [int(path.name) for path in folder.glob(".backup/*") if path.name.isdecimal()]
    backup = folder / ".backup" / str(max(numbers, default=0) + 1)
    backup.mkdir(parents=True)
    for name in names:
        shutil.copy2(folder / name, backup / name)
    speakers = {key: tables["utt2spk"][key] for key in kept}
    new_ids, new_speakers = in_speaker_order(speakers)
    if any(key != new for key, new in new_ids.items()):
        write_table(backup / "renamed", new_ids)
        warn(f"{folder}: Kaldi needs ids that sort as their speakers do. {backup / 'renamed'} lists the new ones.")
    new_recordings = {recordings[key]: recordings[key] for key in kept} if "segments" in tables else new_ids
    tables["utt2spk"] = {key: new_speakers[speaker] for key, speaker in speakers.items()}
    groups: dict[str, list[str]] = {}
    for key in kept:
        groups.setdefault(speakers[key], []).append(new_ids[key])
    tables["spk2utt"] = {speaker: " ".join(keys) for speaker, keys in groups.items()}
    for name, table in tables.items():
        keys = new_ids if name in _BY_UTTERANCE else new_speakers if name in _BY_SPEAKER else new_recordings
        write_table(folder / name, {new: table[key] for key, new in keys.items() if key in table})
    return len(kept), len(recordings), backup


def _has_length(segment: str | None) -> bool:
    try:
        start, end = map(float, (segment or "x 0 1").split()[1:3])
    except ValueError:
        return False
    return end > start >= 0 or end == -1

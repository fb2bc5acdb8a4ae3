"""A folder of recordings with their annotation files, wherever a data directory is asked for."""

from pathlib import Path
from typing import NamedTuple

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.ids import make_ids
from tickerasr.languages.language import Language
from tickerasr.media.folders import files_in
from tickerasr.media.recordings import recordings_in
from tickerasr.media.subtitles.annotated import Listener, annotations_of
from tickerasr.media.subtitles.choosing import annotation_files
from tickerasr.progress import Remark, tell_by_kind
from tickerasr.timed.annotations.files import ANNOTATION_SUFFIXES
from tickerasr.timed.annotations.transcription import Transcribed, as_utterances


class AnnotatedFolder(NamedTuple):
    data: DataDir  # with the text as it is written, less the transcriber's marks
    entries: dict[str, Transcribed]  # by utterance
    annotators: list[str]
    files: list[Path]


def is_annotated_folder(folder: Path) -> bool:
    return folder.is_dir() and not (folder / "utt2spk").exists() and bool(files_in(folder, ANNOTATION_SUFFIXES))


def read_annotated_folder(folder: Path, language: Language, listener: Listener | None) -> AnnotatedFolder:
    """Drafts that nobody has corrected are left out. A recording whose files name no speaker is one speaker's."""
    recordings = recordings_in(folder).paths
    found: list[tuple[str, Transcribed]] = []
    annotators: list[str] = []
    files: list[Path] = []
    remarks = []
    for name, path in recordings.items():
        own = annotation_files(path, language)
        annotated = annotations_of(path, own, language, listener=listener)
        found += [(name, entry) for entry in as_utterances(annotated.entries) if entry.span.duration > 0]
        annotators += annotated.annotators
        files += own
        remarks += [Remark(str(path), f"{path}: {note}") for note in annotated.notes]
        remarks += [Remark(str(path), f"warning: {path}: {warning}") for warning in annotated.warnings]
    strays = (path for path in files_in(folder, ANNOTATION_SUFFIXES) if path.absolute() not in files)
    tell_by_kind(remarks + [Remark(str(path), f"warning: {path}: no recording was found for it.") for path in strays])
    if not found:
        raise TickerAsrError(
            f"{folder}: has no transcribed speech. Put each ELAN file or TextGrid beside its recording, under its name."
        )
    names = list(dict.fromkeys(entry.speaker or name for name, entry in found))
    speakers = dict(zip(names, make_ids(names), strict=True))
    utterances, entries = [], {}
    for number, (name, entry) in enumerate(found, 1):
        speaker = speakers[entry.speaker or name]
        key = f"{speaker}-{name}-{number:06d}"
        utterances.append(Utterance(key, speaker, name, *entry.span, entry.text))
        entries[key] = entry
    sounds = {name: str(recordings[name].absolute()) for name, _ in found}
    data = DataDir(sorted(utterances, key=lambda utterance: utterance.id), sounds)
    return AnnotatedFolder(data, entries, list(dict.fromkeys(annotators)), files)

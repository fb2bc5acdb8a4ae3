"""A corpus as clips: a sound file for each utterance, in a folder for each split."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.ids import make_ids
from tickerasr.kaldi.formats.tables import read_table
from tickerasr.languages.language import Language
from tickerasr.languages.normalise import normaliser
from tickerasr.media.audio import RATE, write_wav
from tickerasr.progress import track
from tickerasr.runs.export.annotations import Annotations
from tickerasr.runs.export.machine_text import by_a_machine
from tickerasr.runs.export.shown import ShownText
from tickerasr.speech.audio.features import sounds

SPLITS = ("train", "dev", "test")
_OVERSHOOT = 0.5  # seconds by which a segment may pass the end of its recording, as in Kaldi


class Clip(NamedTuple):
    utterance: Utterance
    split: str
    path: Path  # within the export
    num_samples: int
    shown: str  # empty if it isn't known
    is_machine_written: bool
    speaker: str
    translations: tuple[str, ...] = ()  # as many as any clip of the export has, some perhaps empty

    @property
    def duration(self) -> float:
        return self.num_samples / RATE


def splits_of(data: DataDir, folder: Path) -> dict[str, str]:
    """Each utterance's split: the folder's own name, or that of the directory beside it that has the utterance."""
    if folder.name in SPLITS:
        return {utterance.id: folder.name for utterance in data}
    beside = (folder.with_name(split) / "utt2spk" for split in SPLITS)
    listed = {key: path.parent.name for path in beside if path.is_file() for key in read_table(path)}
    return {utterance.id: listed.get(utterance.id, "train") for utterance in data}


def write_clips(
    data: DataDir,
    splits: Mapping[str, str],
    stories: DataDir,
    annotations: Annotations,
    language: Language | None,
    work: Path,
    out: Path,
) -> Iterator[Clip]:
    """`splits` gives each utterance's folder, `stories` has the text as it was shown, and `work` is its run, if any."""
    machines = {utterance.id for utterance in by_a_machine(data, work)}
    ids = [utterance.id for utterance in data]
    file_names = dict(zip(ids, make_ids(ids, prefixes=False), strict=True))
    shown = {name: ShownText(own, normaliser(language)) for name, own in stories.by_recording().items() if language}
    most = max((len(each.translations) for each in annotations.details.values()), default=0)
    for utterance, samples in track(sounds(data, RATE), "clips", len(data)):
        if not len(samples) or len(samples) / RATE < utterance.duration - _OVERSHOOT:
            raise TickerAsrError(
                f"{data.recordings[utterance.recording]}: ends before {utterance.id} does. "
                "Restore the recording, or correct the segments file."
            )
        split = splits[utterance.id]
        path = Path(split) / f"{file_names[utterance.id]}.wav"
        write_wav(out / path, [samples])
        speaker, text, translations = annotations.details.get(utterance.id, ("", "", ()))
        if not text and utterance.recording in shown:
            text = shown[utterance.recording].of(utterance)
        details = utterance.id in machines, speaker or utterance.speaker, (*translations, *[""] * most)[:most]
        yield Clip(utterance, split, path, len(samples), text, *details)

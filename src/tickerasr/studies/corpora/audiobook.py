"""The Mići Princ corpus: 79 minutes of The Little Prince, read in Chakavian Croatian."""

import statistics
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, write_lines
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.ids import make_ids
from tickerasr.media.audio import RATE, read_audio, write_wav
from tickerasr.work.step import Step

_TRANSCRIPT = "consolidated_transcript_0.json"
# Chapters 13, 15 and 21 have readers who are in no other chapter.
_HELD_OUT = {"test": ("MP_05", "MP_13", "MP_15", "MP_21"), "dev": ("MP_08", "MP_17", "MP_24")}
_LONGEST_GAP = 1.0  # seconds


class Clip(NamedTuple):
    utterance: Utterance
    samples: np.ndarray  # with the gap before it


def prepare_audiobook(corpus: Path, out: Path) -> None:
    """recordings/ has each chapter, joined from its clips with silence for the gaps, and book.txt, which has no times
    and no chapter marks. truth is the clips' data directory, and train, dev and test divide it by whole chapters."""
    if not (corpus / _TRANSCRIPT).is_file():
        raise TickerAsrError(f"{corpus}: has no {_TRANSCRIPT}, so it isn't Mići Princ. Give the corpus's folder.")
    out = out.absolute()
    step = Step(out, [corpus / _TRANSCRIPT, corpus / "MP.mp3"], [out, _HELD_OUT], method="prepare_audiobook")
    if step.is_current():
        return

    chapters = read_json(corpus / _TRANSCRIPT)
    utterances: list[Utterance] = []
    with step.building() as draft:
        for name, listed in chapters.items():
            clips = list(_clips_of(name, listed, corpus / "MP.mp3"))
            write_wav(draft / "recordings" / f"{name}.wav", (clip.samples for clip in clips))
            utterances += [clip.utterance for clip in clips]
        truth = DataDir(utterances, {name: str(out / "recordings" / f"{name}.wav") for name in chapters})
        paragraphs = (" ".join(clip.text or "" for clip in own) for own in truth.by_recording().values())
        write_lines(draft / "recordings" / "book.txt", (f"{paragraph}\n" for paragraph in paragraphs))
        truth.write(draft / "truth")
        parts = {name: part for part, names in _HELD_OUT.items() for name in names}
        for part in ("train", *_HELD_OUT):
            truth.subset(clip for clip in truth if parts.get(clip.recording, "train") == part).write(draft / part)


def _clips_of(chapter: str, listed: Mapping[str, Any], folder: Path) -> Iterator[Clip]:
    clock = 0.0
    last_end = 0.0
    for number, name in enumerate(sorted(listed, key=_times_in)):
        words = listed[name]["words"]
        start, end = _times_in(name)
        gap = np.zeros(round(RATE * min(max(start - last_end, 0), _LONGEST_GAP)), np.int16)
        samples = read_audio(folder / name)
        begins = clock + len(gap) / RATE
        clock = begins + len(samples) / RATE
        last_end = end
        reader = make_ids([statistics.mode(word["speaker"] for word in words)])[0]
        text = " ".join(word["word"] for word in words)
        utterance = Utterance(f"{reader}-{chapter}-{number:02d}", reader, chapter, begins, round(clock, 3), text)
        yield Clip(utterance, np.concatenate([gap, samples]))


def _times_in(name: str) -> tuple[float, float]:
    """Of a clip in its chapter, from a name such as MP_04_68.64-78.63.mp3."""
    start, end = name.removesuffix(".mp3").rpartition("_")[2].split("-")
    return float(start), float(end)

"""Carnegie Mellon University's AN4: spelled names, addresses and numbers."""

import re
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.media.folders import AUDIO_SUFFIXES, files_in
from tickerasr.work.step import Step

_LINE = re.compile(r"(.*)\((\w+)-(\w+)-(\w+)\)\s*")  # words (prompt-speaker-microphone)


def prepare_an4(corpus: Path, out: Path) -> None:
    """The data directories train and test."""
    sounds = {path.stem: path.absolute() for path in files_in(corpus / "wav", AUDIO_SUFFIXES)}
    for part in ("train", "test"):
        listing = corpus / "etc" / f"an4_{part}.transcription"
        step = Step(out / part, [listing], sounds, method="prepare_an4")
        if not step.is_current():
            with step.building() as draft:
                _read(listing, sounds).write(draft)


def _read(listing: Path, sounds: dict[str, Path]) -> DataDir:
    utterances = []
    recordings = {}
    for number, line in enumerate(read_lines(listing), 1):
        if not line.strip():
            continue
        match = _LINE.fullmatch(line)
        stem = "-".join(match.groups()[1:]) if match else ""
        if not match or stem not in sounds:
            raise TickerAsrError(f"{listing}:{number}: names no file under wav/. Get a whole copy of AN4.")
        name = f"{match[3]}-{match[2]}-{match[4]}"
        utterances.append(Utterance(name, match[3], name, text=" ".join(re.sub("</?s>", "", match[1]).split())))
        recordings[name] = str(sounds[stem])
    return DataDir(utterances, recordings)

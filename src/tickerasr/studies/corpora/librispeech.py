"""LibriSpeech (Panayotov, Chen, Povey and Khudanpur): English audiobooks."""

import os
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.tables import read_table
from tickerasr.work.step import Step

FIRST_TEST_SPEAKER = 1100
_FOLDERS = {"train": "train-*", "dev": "dev-clean", "test": "test-clean"}
_PER_SPEAKER = 15  # utterances of each development and test speaker


def prepare_librispeech(corpus: Path, out: Path) -> None:
    """The data directories train, dev and test, from folders named train-* and test-clean at any depth.

    The development set is dev-clean if that is there, and else the first speakers of test-clean.
    """
    walk = os.walk(corpus.absolute(), followlinks=True)
    listings = sorted(Path(folder, name) for folder, _, names in walk for name in names if name.endswith(".trans.txt"))
    parts = {part: [path for path in listings if path.parents[2].match(f"{name}*")] for part, name in _FOLDERS.items()}
    if not parts["dev"]:
        parts["dev"] = [path for path in parts["test"] if int(path.name.partition("-")[0]) < FIRST_TEST_SPEAKER]
        parts["test"] = [path for path in parts["test"] if path not in parts["dev"]]
    for part, own in parts.items():
        if not own:
            raise TickerAsrError(f"{corpus}: has no {part} speakers. Unpack {_FOLDERS[part]} in it.")
        limit = 0 if part == "train" else _PER_SPEAKER
        step = Step(out / part, own, [own, limit], method="prepare_librispeech")
        if not step.is_current():
            with step.building() as draft:
                _thinned(read_listings(own), limit).write(draft)


def read_listings(listings: list[Path]) -> DataDir:
    utterances = []
    recordings = {}
    for listing in listings:
        for name, text in read_table(listing).items():
            utterances.append(Utterance(name, name.partition("-")[0], name, text=text))
            recordings[name] = str(listing.with_name(f"{name}.flac"))
    return DataDir(utterances, recordings)


def _thinned(data: DataDir, limit: int) -> DataDir:
    """Evenly spread utterances of each speaker."""
    kept = []
    for group in data.by_speaker().values():
        count = min(limit or len(group), len(group))
        kept += [group[at * len(group) // count] for at in range(count)]
    return data.subset(kept)

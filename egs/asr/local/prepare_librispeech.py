#!/usr/bin/env python3
"""Make the data directories OUT/train, OUT/dev and OUT/test of LibriSpeech (Panayotov, Chen, Povey and Khudanpur).

CORPUS has, at any depth, one or more folders named train-* and one named test-clean. The development set is
dev-clean if that is there, and else the speakers of test-clean who are numbered under 1100.

example: local/prepare_librispeech.py ~/LibriSpeech work/corpus
"""

import os
from pathlib import Path

from tickerasr.cli.script import Parser, run
from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.tables import read_table
from tickerasr.work.step import Step

_FIRST_TEST_SPEAKER = 1100
_FOLDERS = {"train": "train-*", "dev": "dev-clean", "test": "test-clean"}


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("corpus", "out")
    parser.add_argument(
        "--per-speaker", type=int, default=15, help="utterances of each development and test speaker; 0 takes all"
    )
    args = parser.parse_args()
    walk = os.walk(args.corpus.absolute(), followlinks=True)
    listings = sorted(Path(folder, name) for folder, _, names in walk for name in names if name.endswith(".trans.txt"))
    parts = {part: [path for path in listings if path.parents[2].match(f"{name}*")] for part, name in _FOLDERS.items()}
    if not parts["dev"]:
        parts["dev"] = [path for path in parts["test"] if int(path.name.partition("-")[0]) < _FIRST_TEST_SPEAKER]
        parts["test"] = [path for path in parts["test"] if path not in parts["dev"]]
    for part, own in parts.items():
        if not own:
            raise TickerAsrError(f"{args.corpus}: has no {part} speakers. Unpack {_FOLDERS[part]} in it.")
        limit = 0 if part == "train" else args.per_speaker
        step = Step(args.out / part, own, [own, limit])
        if not step.is_current():
            with step.building() as draft:
                _thinned(_read(own), limit).write(draft)


def _read(listings: list[Path]) -> DataDir:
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


if __name__ == "__main__":
    run(main)

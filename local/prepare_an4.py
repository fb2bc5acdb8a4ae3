#!/usr/bin/env python3
"""Make the data directories OUT/train and OUT/test of Carnegie Mellon University's AN4 corpus.

example: local/prepare_an4.py ~/an4 work/corpus
"""

import re
from pathlib import Path

from tickerasr.cli.script import Parser, run
from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.media.folders import AUDIO_SUFFIXES, files_in
from tickerasr.work.step import Step

_LINE = re.compile(r"(.*)\((\w+)-(\w+)-(\w+)\)\s*")  # words (prompt-speaker-microphone)


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("an4", "out")
    args = parser.parse_args()
    sounds = {path.stem: path.absolute() for path in files_in(args.an4 / "wav", AUDIO_SUFFIXES)}
    for part in ("train", "test"):
        listing = args.an4 / "etc" / f"an4_{part}.transcription"
        step = Step(args.out / part, [listing], sounds)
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


if __name__ == "__main__":
    run(main)

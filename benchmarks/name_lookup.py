#!/usr/bin/env python3
"""The time that `tickerasr spell` takes to look a name up in a long list, and how often the right one comes first.

The list has the spelled sequences of DATA, among CMUdict's words, many of which are surnames.

example: benchmarks/name_lookup.py work/spelling/model work/spelling/data/test
"""

import random
import time

from tickerasr.cli.script import Parser, run
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.runs.report.tables import table
from tickerasr.speech.audio.features import sounds
from tickerasr.speech.recognition.pronounce import cmudict_lines
from tickerasr.speech.spelling.names import NameList
from tickerasr.speech.spelling.speller import Speller
from tickerasr.studies.spoken_letters.folds import is_spelled

_NAMES = 100_000


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("model", "data")
    args = parser.parse_args()
    speller = Speller.read(args.model)
    data = DataDir.read(args.data, need=("text", "wav.scp"))
    spelled = data.subset(filter(is_spelled, data))
    said = {"".join(whole.words) for whole in spelled}
    others = sorted(set(filter(str.isalpha, (line.split()[0] for line in cmudict_lines()))) - said)
    names = sorted([*said, *random.Random(0).sample(others, _NAMES - len(said))])
    started = time.process_time()
    listed = NameList(names, speller)
    preparing = time.process_time() - started
    seconds = []
    read_right = found = 0
    for whole, samples in sounds(spelled, speller.features.rate):
        features = speller.features(samples)
        letters = speller.letters(features)
        started = time.process_time()
        (best,) = listed.matches(features, letters, 1)
        seconds.append(time.process_time() - started)
        read_right += letters == list(whole.words)
        found += best.name == "".join(whole.words)
    header = ["sequences", "every letter right", "first in the list", "preparing it, s", "slowest look-up, s"]
    print(table(header, [[len(seconds), read_right, found, preparing, max(seconds)]]))


if __name__ == "__main__":
    run(main)
